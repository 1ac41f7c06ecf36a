// An element that a loop accumulates into, or only reads, is loaded before the loop and stored after it.
//   for k { c[i] := c[i] + t }  →  x := c[i]; for k { x := x + t }; c[i] := x
import { keyOfAccess, mayCoincide } from "../analysis/dependence";
import { Region } from "../analysis/region";
import { ELEMENT_BOUNDS } from "../ir/bounds";
import { binary, constant, read, unary } from "../ir/build";
import type { Access, Expr, Loop, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, escapes, isLoop, withBodies } from "../ir/walk";

/** What an element holds once a value is stored in it. */
const CONVERSIONS: Readonly<Record<string, (value: Expr) => Expr>> = {
  float64: value => value,
  float32: value => unary("fround", value),
  int32: value => binary("|", value, constant(0)),
  uint32: value => binary(">>>", value, constant(0)),
};

export function keepInRegisters(program: Program): void {
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap(outer => {
      const statement = withBodies(outer, visit);
      return isLoop(statement) ? promote(program, statement) : statement;
    });
  program.body = visit(program.body);
}

function promote(program: Program, loop: Loop): Statement[] {
  const region = new Region(program, loop);
  // With no way to fail, an access that every iteration makes has been proved in range, even for no iterations.
  if (region.statements.some(({ kind }) => kind === "fail") || escapes(loop.body)) return [loop];
  const all = accessesIn(loop.body).map(({ kind, access }) => ({ kind, access, key: keyOfAccess(access) }));
  const before: Statement[] = [];
  const after: Statement[] = [];
  const replacements = new Map<string, (statement: Statement & { kind: "load" | "store" }) => Statement>();

  for (const statement of loop.body) {
    if (
      statement.kind !== "load" ||
      region.dimensionsOn(statement.access.reference).length > 0 ||
      !statement.access.offsets.every(offset => region.isInvariant(offset))
    )
      continue;
    const key = keyOfAccess(statement.access);
    const access: Access = {
      ...statement.access,
      offsets: statement.access.offsets.map(offset => region.outside(offset)),
    };
    const isStored = all.some(other => other.key === key && other.kind === "store");
    const convert = CONVERSIONS[access.dtype];
    const disturbs = (other: (typeof all)[number]): boolean =>
      other.key !== key && (isStored || other.kind === "store") && mayCoincide(program, access, other.access, region);
    if (replacements.has(key) || (isStored && convert === undefined) || all.some(disturbs)) continue;

    const { name, type } = statement.variable;
    const [first, last, held] = [false, false, true].map(mutable => ({
      ...program.variable(name, type, mutable),
      bounds: ELEMENT_BOUNDS[access.dtype],
    }));
    before.push({ kind: "load", variable: first, access });
    if (isStored) {
      before.push({ kind: "declare", variable: held }, { kind: "assign", variable: held, value: read(first) });
      after.push({ kind: "assign", variable: last, value: read(held) }, { kind: "store", access, value: read(last) });
    }
    replacements.set(key, use =>
      use.kind === "load"
        ? { kind: "assign", variable: use.variable, value: read(isStored ? held : first) }
        : { kind: "assign", variable: held, value: convert(use.value) },
    );
    program.applied.add("keepInRegisters");
  }
  const replace = (statements: readonly Statement[]): Statement[] =>
    statements.map(statement =>
      "access" in statement
        ? (replacements.get(keyOfAccess(statement.access))?.(statement) ?? statement)
        : withBodies(statement, replace),
    );
  return replacements.size === 0 ? [loop] : [...before, withBodies(loop, replace), ...after];
}
