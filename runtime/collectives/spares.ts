// Results of `collect` that the program is done with. New memory costs a page fault for each page, which takes longer than filling it.
import { TYPED_ARRAYS } from "../memory/dtype";
import type { DType, TypedArray } from "../memory/dtype";
import { freesEarly } from "../model/array-scope";

const MOST_SPARES = 8;
const MOST_BYTES = 64 << 20;

/** The latest last. */
const spares: TypedArray[] = [];
const spareBytes = (): number => spares.reduce((total, spare) => total + spare.byteLength, 0);

/** Emitted code calls this, so it must not change. */
export function recycle(collected: unknown): void {
  if (!freesEarly() || !ArrayBuffer.isView(collected) || collected.byteLength > MOST_BYTES) return;
  spares.push(collected as TypedArray);
  while (spares.length > MOST_SPARES || spareBytes() > MOST_BYTES) spares.shift();
}

/** It holds what it did before. */
export function takeSpare(dtype: DType, length: number): TypedArray | undefined {
  if (dtype === "object") return undefined;
  for (let k = spares.length - 1; k >= 0; k--) {
    const spare = spares[k];
    if (spare.length !== length || spare.constructor !== TYPED_ARRAYS[dtype]) continue;
    spares.copyWithin(k, k + 1).pop();
    return spare;
  }
  return undefined;
}
