// Checks that every process makes alike, without communication.
import { collectiveErrors } from "../errors/collectives";
import { aligned, checkAligned, checkShape } from "../model/alignment";
import type { Layout, Placement } from "./plan/layout";

export { checkAligned, checkShape };

export function checkSameDType(operation: string, first: Layout, second: Layout): void {
  if (first.dtype !== second.dtype)
    throw collectiveErrors.DTYPE_MISMATCH({ operation, first: first.dtype, second: second.dtype });
}

export function checkNumeric(operation: string, what: string, { dtype }: Layout): void {
  if (dtype === "object") throw collectiveErrors.BAD_DTYPE({ operation, what, dtype, expected: "an array of numbers" });
}

/** Numbers convert to one another, but not to or from bigints. */
export function checkConvertible(operation: string, first: Layout, second: Layout): void {
  if (first.dtype === "int64" || second.dtype === "int64") checkSameDType(operation, first, second);
}

/** Floating-point dtypes pass too; their values are checked one by one. */
export function checkIntegers(operation: string, what: string, { dtype }: Layout): void {
  if (dtype === "object" || dtype === "bool")
    throw collectiveErrors.BAD_DTYPE({
      operation,
      what,
      dtype,
      expected: 'an array of integers, such as one of dtype "int32"',
    });
}

export function checkMask(operation: string, mask: Layout, shape: readonly number[]): void {
  if (mask.dtype !== "bool")
    throw collectiveErrors.BAD_DTYPE({
      operation,
      what: "the mask",
      dtype: mask.dtype,
      expected: 'an array of dtype "bool"',
    });
  checkShape(operation, "the mask", mask.shape, shape);
}

/** The checks of a collective that takes an aligned destination and source. */
export function checkAlignedPair(operation: string, dst: Layout, src: Layout): void {
  checkShape(operation, "the destination", dst.shape, src.shape);
  checkSameDType(operation, dst, src);
  checkAligned(operation, "the destination", dst, "the source", src);
}

/** Whether each process that holds an element at `placement` holds that element of `array`, which has the same shape. */
export function liesBeside(array: Layout, placement: Placement): boolean {
  return placement.ranges.every((range, d) => aligned(range, array.ranges[d])) && array.group.contains(placement.group);
}
