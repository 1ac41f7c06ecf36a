// A sum waits for each of its additions. Two rows whose sums have bounds of their own, as in a sparse matrix, are added side by
// side for as long as both last.
//   for i { for k in row(i) { s += … } }  →  for i by 2 { for t < both { s0 += …; s1 += … }; the rest of each }
import { lastOf, stepsByOne } from "../analysis/counting";
import type { Count } from "../analysis/counting";
import { independenceOf } from "../analysis/dependence";
import { costOf } from "../analysis/lane-cost";
import { varyingParts } from "../analysis/lanes";
import { Region } from "../analysis/region";
import { Replicator } from "../analysis/replicator";
import { carriedBy } from "../analysis/serial";
import { boundsOf, integers } from "../ir/bounds";
import { TRUE, and, binary, constant, levelParameter, not, plus, read } from "../ir/build";
import type { Expr, Loop, Statement, Variable, WideBody } from "../ir/nodes";
import type { Program } from "../ir/program";
import { declaredIn, escapes, expressionsOf, flatten, isLoop, iterates, withBodies } from "../ir/walk";
import { withoutChecks } from "./hoist-checks";
import { simplified, variableFor } from "./simplify";
import { widenLoops } from "./unroll-and-jam";

const ROWS = 2;
/** The most in a sum's loop, once its tests are hoisted, for its time to go to waiting. */
const MOST_IN_A_SUM = 14;
/** A term that takes more operations is better worked out in lanes. */
const MOST_WORK = 3;
const MOST_STATEMENTS = 80;

export const jamRagged = (program: Program): void => widenLoops(program.body, loop => planJam(program, loop));

const has = (statements: readonly Statement[], kind: Statement["kind"]): boolean =>
  flatten(statements).some(statement => statement.kind === kind);

function planJam(program: Program, original: Loop): WideBody | undefined {
  const statements = flatten(original.body);
  const [only, ...others] = statements.filter(iterates);
  if (only?.kind !== "count" || others.length > 0 || !original.body.includes(only) || only.border) return undefined;
  if (gainsFromLanes(program, only)) return undefined;
  if (![original, only].every(each => stepsByOne(program, each) && !escapes(each.body))) return undefined;
  if (statements.length > MOST_STATEMENTS || has(statements, "random") || carriedBy(original).length > 0)
    return undefined;

  const { loop, requires } = withoutChecks(program, original);
  const region = new Region(program, loop);
  const position = loop.body.findIndex(isLoop);
  const [before, inner, after] = [loop.body.slice(0, position), loop.body[position], loop.body.slice(position + 1)];
  if (inner?.kind !== "count" || expressionsOf(inner).every(bound => region.isInvariant(bound))) return undefined;
  // Adding to a first counter of -0 would lose its sign.
  if (boundsOf(inner.first).negativeZero) return undefined;
  const unchecked = withoutChecks(program, inner);
  const sum = unchecked.loop as Count;
  const independence = independenceOf(region);
  if ("conflict" in independence || !waitsForDoubles(sum)) return undefined;
  // Until a row has stored something, the loop's own body can start it again, and fail where it should.
  const mayRetreat = unchecked.requires.length > 0 || has([...before, sum], "fail");
  if ((mayRetreat && has([...before, sum], "store")) || has(after, "fail")) return undefined;

  const test: Statement = {
    kind: "if",
    condition: not(unchecked.requires.reduce(and, TRUE)),
    yes: [{ kind: "retreat" }],
    no: [],
  };
  const replicator = new Replicator(region, declaredIn([...before, sum, ...after]), 1);
  const rowsOf = (part: readonly Statement[]): Statement[][] =>
    Array.from({ length: ROWS }, (_, row) => retreating(part).map(statement => replicator.copy(statement, row)));
  const body = [
    ...rowsOf(unchecked.requires.length === 0 ? before : [...before, test]).flat(),
    ...sideBySide(program, rowsOf([sum]).flat() as Count[]),
    ...rowsOf(after).flat(),
  ];
  // The next row is written as a shift, which holds only where each iteration moves one element.
  if (loop.kind === "overall")
    requires.push(binary("===", levelParameter(program, loop.level, "contiguous"), constant(1)));
  program.applied.add("jamRagged");
  return { kind: "unrolled", requires: [...requires, ...independence.conditions], width: ROWS, prelude: [], body };
}

function gainsFromLanes(program: Program, { wide }: Count): boolean {
  if (wide?.kind !== "vector") return false;
  const { work } = costOf(program, varyingParts(flatten(wide.body), wide.lanes.varying), wide.lanes.shape);
  return work > MOST_WORK || (wide.trigger ?? wide.integerSums) !== undefined;
}

/** Integers are added in one cycle, so there is no wait to fill. */
const waitsForDoubles = (loop: Count): boolean =>
  flatten(loop.body).length <= MOST_IN_A_SUM && carriedBy(loop).some(total => !boundsOf(read(total)).integer);

const retreating = (statements: readonly Statement[]): Statement[] =>
  statements.map(statement => (statement.kind === "fail" ? { kind: "retreat" } : withBodies(statement, retreating)));

function sideBySide(program: Program, loops: readonly Count[]): Statement[] {
  const shortest = loops.map(loop => binary("-", lastOf(loop), loop.first)).reduce((a, b) => binary("min", a, b));
  const length = binary("max", plus(shortest, constant(1)), constant(0));
  const shared = variableFor(program, "shared", length);
  const counter: Variable = { ...program.variable("term", "number"), bounds: integers(0, boundsOf(length).high) };
  const body = loops.flatMap(({ first, counter: own, body: terms }) => {
    const value: Expr = { ...binary("+", first, read(counter)), bounds: own.bounds };
    return simplified(program, terms, undefined, new Map([[own, value]]));
  });
  return [
    { kind: "assign", variable: shared, value: length },
    { ...loops[0], counter, first: constant(0), test: "<", limit: read(shared), body },
    ...loops.map(loop => ({ ...loop, first: binary("+", loop.first, read(shared)) })),
  ];
}
