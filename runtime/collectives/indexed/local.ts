// Gather and scatter with a table that is all on this process.
import type { DistArray } from "../../model/array";
import { forEachStretch } from "../../model/lines";
import type { Operation } from "../combine";
import { loadDense, localCount } from "../move/dense";
import type { Memory } from "../move/memory";
import type { Temporaries } from "../temporaries";
import { foldFrom, pickInto, stridedFrom } from "./lists";
import type { Strided } from "./lists";
import { MAX_TARGET } from "./targets";
import type { Addressing } from "./targets";

/** Whether each holder of the array has all of it. */
export const isWhole = ({ axes }: DistArray): boolean => axes.every(({ range }) => range.format.processes === 1);

/** Of an array that `isWhole`, in its storage. Undefined if that is too long. */
export function addressingOf({ axes, offset, storage }: DistArray): Addressing | undefined {
  if (storage.data.length > MAX_TARGET) return undefined;
  return {
    origin: axes.reduce((origin, axis) => origin + axis.offsetOfSlot(axis.range.base), offset),
    strides: axes.map(axis => axis.strideOfSlots(axis.range.step)),
  };
}

/** `dst[k] = table[targets[k]]` for the local elements. The table is not in the destination's storage. */
export function gatherLocal(dst: DistArray, table: Strided, targets: Memory): void {
  let done = 0;
  forEachStretch(dst, (offset, step, count) => {
    pickInto(dst.dtype, stridedFrom(dst.storage, offset, step), table, targets, done, count);
    done += count;
  });
}

/** Stores or folds the local elements of `src` at `table[targets[k]]`. */
export function scatterLocal(
  table: Strided,
  src: DistArray,
  targets: Memory,
  operation: Operation | undefined,
  temporaries: Temporaries,
): void {
  const { dtype, storage } = src;
  if (storage === table.memory) {
    const values = temporaries.keep(loadDense(src));
    return foldFrom(dtype, operation, stridedFrom(values), table, targets, 0, localCount(src));
  }
  let done = 0;
  forEachStretch(src, (offset, step, count) => {
    foldFrom(dtype, operation, stridedFrom(storage, offset, step), table, targets, done, count);
    done += count;
  });
}
