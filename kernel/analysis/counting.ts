// Counting loops in integer terms.
import { binary, constant, levelParameter, numberIn, unary } from "../ir/build";
import { boundsOf } from "../ir/bounds";
import type { Expr, Loop } from "../ir/nodes";
import type { Program } from "../ir/program";
import { keyOf } from "../ir/walk";

export type Count = Loop & { kind: "count" };

export const rises = (loop: Count): boolean => loop.test.startsWith("<");

/** The last integer that passes the loop's test. */
export function lastOf(loop: Count): Expr {
  const { test, limit } = loop;
  const whole = boundsOf(limit).integer ? limit : unary(test === "<" || test === ">=" ? "ceil" : "floor", limit);
  return test.length === 2 ? whole : binary(rises(loop) ? "-" : "+", whole, constant(1));
}

/** The first and last counters that a rising loop can have. */
export function endsOf(program: Program, loop: Loop): [first: Expr, last: Expr] {
  if (loop.kind === "count") return [loop.first, lastOf(loop)];
  if (loop.triplet !== undefined) return [loop.triplet.first, loop.triplet.last];
  return [levelParameter(program, loop.level, "lowest"), levelParameter(program, loop.level, "highest")];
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

/**
 * How much further along each iteration is than the last, in a dense kernel; NaN if that is not known. A triplet's step
 * other than 1 holds only for a level whose `indexStep` is 1.
 */
export function stepOf(program: Program, loop: Loop): number {
  if (loop.kind === "count") return (rises(loop) ? 1 : -1) * (numberIn(loop.step) ?? NaN);
  const { pace } = program.levels[loop.level];
  // An `at` whose index moves.
  if (loop.triplet !== undefined && keyOf(loop.triplet.first) === keyOf(loop.triplet.last)) return 0;
  const step = loop.triplet === undefined ? pace : (numberIn(loop.triplet.step) ?? NaN);
  return loop.triplet === undefined || pace === 1 || step === -1 ? step : NaN;
}

/** How many times as far as `stepOf` says a location moves along one dimension of a reference. */
export function paceRatioOf({ references, levels }: Program, reference: number, d: number): number {
  const { pace, subscripts } = references[reference];
  return pace === undefined || d < subscripts.length - 1 ? 1 : pace / levels[subscripts[d].level!].pace;
}

export const stepsByOne = (program: Program, loop: Loop): boolean => stepOf(program, loop) === 1;

/** How many points of its level each iteration of a loop with lanes passes. */
export const pointsPerIteration = (loop: Loop & { kind: "overall" }): number =>
  loop.triplet === undefined ? 1 : Math.abs(numberIn(loop.triplet.step)!);
