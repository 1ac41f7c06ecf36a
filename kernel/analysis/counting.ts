// Counting loops in integer terms.
import { binary, constant, numberIn, unary } from "../ir/build";
import { boundsOf } from "../ir/bounds";
import type { Expr, Loop } from "../ir/nodes";
import type { Program } from "../ir/program";

export type Count = Loop & { kind: "count" };

export const rises = (loop: Count): boolean => loop.test.startsWith("<");

/** The last integer that passes the loop's test. */
export function lastOf(loop: Count): Expr {
  const { test, limit } = loop;
  const whole = boundsOf(limit).integer ? limit : unary(test === "<" || test === ">=" ? "ceil" : "floor", limit);
  return test.length === 2 ? whole : binary(rises(loop) ? "-" : "+", whole, constant(1));
}

/** Whether integer arithmetic visits the very values that the source's loop does. */
export function countsExactly(loop: Count): boolean {
  const step = boundsOf(loop.step);
  const last = lastOf(loop);
  return (
    boundsOf(loop.first).integer &&
    step.integer &&
    step.low >= 1 &&
    boundsOf(binary(rises(loop) ? "+" : "-", last, loop.step)).integer
  );
}

/** Whether each iteration is one further along than the last, in a dense kernel. */
export function stepsByOne(program: Program, loop: Loop): boolean {
  if (loop.kind === "count") return rises(loop) && numberIn(loop.step) === 1;
  return program.levels[loop.level].pace === 1 && (loop.triplet === undefined || numberIn(loop.triplet.step) === 1);
}
