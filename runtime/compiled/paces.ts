// How a loop will move through an array's storage, as far as their layouts tell. A plan or the kernel itself tests it.
import type { DistArray } from "../model/array";
import { ContiguousFormat } from "../model/format";
import { Header } from "../model/range";
import type { Range } from "../model/range";

/** A kernel is built for a pace, or for the length of a cell, if that is this small. */
export const MOST_PACE = 4;

/** The elements from one of a header's locations to the next, along the last dimension. 0 if they are many, or vary. */
export function paceOf({ axes }: DistArray, header: Range | Header): number {
  const range = header instanceof Header ? header.range : header;
  const step = header instanceof Header ? header.step * range.step : range.step;
  const isEven = Math.abs(step) === 1 || range.format instanceof ContiguousFormat || range.format.processes === 1;
  const pace = axes[axes.length - 1].strideOfSlots(step);
  return isEven && Math.abs(pace) <= MOST_PACE ? pace : 0;
}

/**
 * The length of the last dimension, if it holds the few components of cells that lie end to end. 0 otherwise, and if a
 * header that runs along the cells passes some by.
 */
export function cellLengthOf({ axes }: DistArray, header: Range | Header | undefined): number {
  const cells = axes[axes.length - 2];
  const { range, stride, spacing } = axes[axes.length - 1];
  const step =
    header === undefined ? cells.range.step : header instanceof Header ? header.step * header.range.step : header.step;
  const isDense = stride === 1 && spacing === 1 && range.step === 1 && cells.stride === range.extent;
  return isDense && cells.spacing === 1 && step === 1 && range.extent <= MOST_PACE ? range.extent : 0;
}
