// A short inner loop, as over a cell's components, cannot fill a vector. Where the cells lie end to end, it runs on through all
// that the loop around it has left. The iterations keep their order.
//   for j { for c < 3 { a[j, c] } }  →  for c < 3 n { a[0, c] }
import { stepsByOne } from "../analysis/counting";
import { independenceOf, isReadOnly } from "../analysis/dependence";
import { Region } from "../analysis/region";
import { and, binary, constant, dimensionParameter } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import { linearOf } from "../ir/linear";
import type { Access, CellStep, Expr, Loop, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, escapes, expressionsOf, flatten, isLoop, iterates, keyOf, readsAny, valuesOf } from "../ir/walk";

export function collapse(program: Program): void {
  for (const outer of flatten(program.body).filter(isLoop)) {
    const inner = outer.body.at(-1);
    if (outer.wide !== undefined || inner === undefined || !isLoop(inner) || inner.wide?.kind !== "vector") continue;
    const steps = isStencilOnRows(inner) ? undefined : cellStepsOf(program, outer, inner);
    if (steps === undefined) continue;
    inner.absorbs = { counter: outer.counter, steps };
    program.applied.add("collapse");
  }
}

/** Such a loop is likely to be long, and to gain more from jamming. */
function isStencilOnRows(loop: Loop): boolean {
  const isFixed = loop.kind === "count" && loop.limit.kind === "constant";
  const isShifted = (offset: Expr): boolean => linearOf(offset).constant !== 0;
  return accessesIn(loop.body).some(({ access: { offsets } }) =>
    offsets.slice(offsets.length === 2 && !isFixed ? 0 : -1).some(isShifted),
  );
}

/** Undefined unless the counters only pick the last two subscripts of arrays. `inner` ends the body of `outer`. */
export function cellStepsOf(program: Program, outer: Loop, inner: Loop): CellStep[] | undefined {
  const statements = flatten(inner.body);
  const before = outer.body.slice(0, -1);
  if (!stepsByOne(program, outer) || !stepsByOne(program, inner) || escapes(inner.body)) return undefined;
  if (statements.some(statement => iterates(statement) || statement.kind === "fail")) return undefined;

  const indices = new Set([outer.counter, inner.counter]);
  const isIndex = (expr: Expr): boolean => readsAny(expr, variable => indices.has(variable));
  const isIndexArithmetic = (statement: Statement): statement is Statement & { kind: "assign" } =>
    statement.kind === "assign" && statement.variable.definition !== undefined && isIndex(statement.value);
  for (const statement of [...before, ...statements]) {
    if (statement.kind === "assign" && statement.variable === inner.component) continue;
    if (isIndexArithmetic(statement)) indices.add(statement.variable);
    else if (before.includes(statement) || valuesOf(statement).some(isIndex)) return undefined;
  }
  const region = new Region(program, outer);
  const independence = independenceOf(region);
  if (!expressionsOf(inner).every(bound => region.isInvariant(bound))) return undefined;
  if ("conflict" in independence || independence.conditions.length > 0) return undefined;

  const steps = new Map<string, CellStep>();
  for (const { access } of accessesIn(inner.body)) {
    const movers = access.offsets.map((_, d) => moverOf(program, access, d, [outer, inner], isIndex));
    if (movers.every(mover => mover === undefined) && isReadOnly(program, access)) continue;
    if (program.references[access.reference].pace !== undefined) return undefined;
    const [component, cell] = [movers.pop(), movers.pop()];
    if (component !== inner.counter || cell !== outer.counter || movers.some(mover => mover !== undefined))
      return undefined;
    if (!access.offsets.every(offset => isIndex(offset) || region.isInvariant(offset))) return undefined;
    const name = outer.kind === "count" ? "stride" : "perStep";
    const bytes = dimensionParameter(program, access.reference, movers.length, name);
    steps.set(keyOf(bytes), { bytes, elementBytes: ELEMENT_BYTES[access.dtype] });
  }
  return steps.size === 0 ? undefined : [...steps.values()];
}

/** Whether so many elements span each of the steps. */
export const spanning = (steps: readonly CellStep[], count: Expr): Expr =>
  steps.map(({ bytes, elementBytes }) => binary("===", bytes, binary("*", count, constant(elementBytes)))).reduce(and);

/** The counter that moves a subscript by one in each iteration. Undefined if none moves it, and null if they do so in another way. */
function moverOf(
  program: Program,
  { reference, offsets }: Access,
  d: number,
  loops: readonly Loop[],
  isIndex: (expr: Expr) => boolean,
): Variable | undefined | null {
  const { level } = program.references[reference].subscripts[d];
  const own = loops.find(loop => loop.kind === "overall" && loop.level === level);
  if (!isIndex(offsets[d])) return own?.counter;
  const { terms } = linearOf(offsets[d]);
  const counted = loops.find(
    ({ kind, counter }) =>
      kind === "count" && terms.some(({ atom }) => atom.kind === "read" && atom.variable === counter),
  );
  const isPlain = terms.length === 1 && terms[0].coefficient === 1 && own === undefined;
  return isPlain && counted !== undefined ? counted.counter : null;
}
