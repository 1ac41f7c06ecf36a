// Tests once, before a loop, the subscripts whose least and greatest values can be worked out there.
//   for k < n { if (!within(k, 0, high)) fail; … }  →  given n - 1 <= high: for k < n { … }
import type { Fault } from "../../runtime/compiled/variant";
import { Region } from "../analysis/region";
import { TRUE, and, not } from "../ir/build";
import type { Expr, Loop, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { expressionsOf, flatten, forEachPart, isLoop, keyOf } from "../ir/walk";
import { hoistedFrom } from "./hoist-invariants";
import { simplified } from "./simplify";

/** One subscript may be in range only once another is known to be. */
const MOST_ROUNDS = 3;

/** The loop without the tests that `requires` makes needless, among those that `wanted` accepts. Its variables are new. */
export function withoutChecks(
  program: Program,
  original: Loop,
  wanted: (test: Expr) => boolean = () => true,
): { loop: Loop; requires: Expr[] } {
  const requires = new Map<string, Expr>();
  let loop: Loop = { ...original, wide: undefined };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const region = new Region(program, loop);
    const settled = new Set<Expr>();
    // A border is where subscripts are expected to leave their ranges.
    const inBorders = new Set(flatten(region.statements.filter(statement => isLoop(statement) && statement.border)));
    for (const expr of region.statements.filter(statement => !inBorders.has(statement)).flatMap(expressionsOf)) {
      forEachPart(expr, part => {
        const conditions = part.kind === "within" && wanted(part) ? region.conditionsFor(part) : undefined;
        if (conditions !== undefined) settled.add(part);
        for (const condition of conditions ?? []) requires.set(keyOf(condition), condition);
      });
    }
    if (settled.size === 0 && round > 0) break;
    loop = { ...loop, body: simplified(program, loop.body, expr => (settled.has(expr) ? TRUE : undefined)) };
    if (settled.size === 0) break;
  }
  return { loop, requires: [...requires.values()] };
}

function hoistToEntry(program: Program, kind: "retry" | "resume", wanted?: (test: Expr) => boolean): void {
  const start = program.body.findIndex(isLoop);
  const requires: Expr[] = [];
  // The outermost loop may have been split, and the one test must come before all its parts.
  const loops = program.body.slice(Math.max(start, 0)).flatMap((statement): readonly Statement[] => {
    if (!isLoop(statement) || statement.border) return [statement];
    const checked = withoutChecks(program, statement, wanted);
    requires.push(...checked.requires);
    return hoistedFrom(program, [checked.loop]);
  });
  if (start < 0) return;
  const fault: Fault = { kind, ...(program.body[start] as Loop).place, values: [] };
  const failure = (): Statement => ({ kind: "fail", fault: program.faults.push(fault) - 1, values: [] });
  const test: Statement[] =
    requires.length === 0 ? [] : [{ kind: "if", condition: not(requires.reduce(and, TRUE)), yes: [failure()], no: [] }];
  if (requires.length > 0) program.applied.add("hoistChecks");
  program.body = [...program.body.slice(0, start), ...test, ...loops];
}

/** Those of the whole nest. If the test fails, nothing has been done yet, and a cautious kernel runs instead. */
export const hoistChecks = (program: Program): void => hoistToEntry(program, "retry");

/** Those that would hand the nest to the library, which can always take it from the start. */
export function hoistResumes(program: Program): void {
  const tests = new Set<Expr>();
  for (const statement of flatten(program.body)) {
    const [first] = statement.kind === "if" ? statement.yes : [];
    if (statement.kind === "if" && first?.kind === "fail" && program.faults[first.fault].kind === "resume")
      forEachPart(statement.condition, part => tests.add(part));
  }
  if (tests.size > 0) hoistToEntry(program, "resume", test => tests.has(test));
}
