// Checks on arrays that pair off element by element. Every process makes them alike, without communication.
import { show } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import type { Range } from "./range";

export function checkShape(
  operation: string,
  what: string,
  actual: readonly number[],
  expected: readonly number[],
): void {
  if (actual.length === expected.length && actual.every((extent, d) => extent === expected[d])) return;
  throw collectiveErrors.SHAPE_MISMATCH({ operation, what, actual: show(actual), expected: show(expected) });
}

/** Sequential dimensions of one extent count as aligned: every holder has all of both. */
export const aligned = (a: Range, b: Range): boolean =>
  a.dimension === undefined && b.dimension === undefined ? a.extent === b.extent : a.alignedWith(b);

interface Ranged {
  readonly ranges: readonly Range[];
}

/** For arrays of one rank. */
export function checkAligned(
  operation: string,
  firstName: string,
  first: Ranged,
  secondName: string,
  second: Ranged,
): void {
  const dimension = first.ranges.findIndex((range, d) => !aligned(range, second.ranges[d]));
  if (dimension < 0) return;
  const own = first.ranges[dimension];
  const other = second.ranges[dimension];
  const lookAlike =
    own.dimension !== undefined && other.dimension !== undefined && own.dimension.grid !== other.dimension.grid;
  throw collectiveErrors.NOT_ALIGNED({
    operation,
    dimension,
    firstName,
    secondName,
    first: own,
    second: lookAlike ? `${other}, on another grid,` : other,
  });
}
