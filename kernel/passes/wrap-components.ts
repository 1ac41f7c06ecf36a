// A loop over a cell's components that uses their numbers can be collapsed too, if it works those out from a counter that runs on.
//   for j { for c < k { a[j, c] := f(c) } }  →  for j { for e < k { c = e mod k; a[j, e] := f(c) } }
import { integers } from "../ir/bounds";
import { and, binary, constant, levelParameter, numberIn, read, unary } from "../ir/build";
import type { Expr, Loop, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { isLoop, withBodies } from "../ir/walk";
import { cellStepsOf, spanning } from "./collapse";
import { simplified } from "./simplify";
import { planVector } from "./vectorise";

/** A longer loop fills vectors as it is. */
const MOST_COMPONENTS = 15;

export function wrapComponents(program: Program): void {
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.map(old => {
      const outer = withBodies(old, visit);
      const inner = isLoop(outer) && !outer.border ? outer.body.at(-1) : undefined;
      return (isLoop(outer) && inner && isLoop(inner) && withWrapping(program, outer, inner)) || outer;
    });
  program.body = visit(program.body);
}

/** For a loop that counts from 0. */
function lengthOf(program: Program, loop: Loop): Expr | undefined {
  if (loop.kind === "overall") return loop.triplet ? undefined : levelParameter(program, loop.level, "extent");
  return Object.is(numberIn(loop.first), 0) && loop.test === "<" ? loop.limit : undefined;
}

function withWrapping(program: Program, outer: Loop, inner: Loop): Statement | undefined {
  const length = lengthOf(program, inner);
  const hasCells = program.references.some(({ written, subscripts }) => written && subscripts.length > 2);
  if (length === undefined || !hasCells || cellStepsOf(program, outer, inner) !== undefined) return undefined;
  const like = ({ name, bounds }: Variable): Variable => ({ ...program.variable(name, "number"), bounds });
  const [cell, component] = [outer.counter, inner.counter].map(like);
  const element: Variable = { ...program.variable("element", "number"), bounds: integers(0, 2 ** 40) };
  const runningOn = (statements: readonly Statement[]): Statement[] =>
    statements.map(statement => {
      const last = "access" in statement && statement.access.offsets.length > 1 && statement.access.offsets.at(-1);
      if (!last || last.kind !== "read" || last.variable !== inner.counter) return withBodies(statement, runningOn);
      return {
        ...statement,
        access: { ...statement.access, offsets: statement.access.offsets.with(-1, read(element)) },
      };
    });
  const renamed = new Map([
    [outer.counter, read(cell)],
    [inner.counter, read(component)],
  ]);
  const body = [...outer.body.slice(0, -1), { ...inner, counter: element, body: runningOn(inner.body) }];
  const copied = simplified(program, body, undefined, renamed);
  const copy = copied.at(-1);
  if (copy === undefined || !isLoop(copy) || copy.counter !== element) return undefined;

  const inverse = binary("/", constant(1), binary("max", length, constant(1)));
  const cells = unary("floor", binary("*", binary("+", read(element), constant(0.5)), inverse));
  const value = binary("-", read(element), binary("*", length, cells));
  const wrapping: Loop = { ...copy, component, body: [{ kind: "assign", variable: component, value }, ...copy.body] };
  const wrapped: Loop = { ...outer, counter: cell, body: [...copied.slice(0, -1), wrapping] };
  const steps = cellStepsOf(program, wrapped, wrapping);
  if (steps === undefined || Array.isArray(planVector(program, wrapping))) return undefined;
  program.applied.add("wrapComponents");
  const condition = and(binary("<=", length, constant(MOST_COMPONENTS)), spanning(steps, length));
  return { kind: "if", condition, yes: [wrapped], no: [outer] };
}
