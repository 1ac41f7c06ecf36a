// Results of `collect` that the program is done with. New memory costs a page fault for each page, which takes longer than filling it.
import { host } from "../host";
import { TYPED_ARRAYS } from "../memory/dtype";
import type { DType, TypedArray } from "../memory/dtype";

const MOST_SPARES = 8;
const MOST_BYTES = 64 << 20;

/** The latest last. */
const spares: TypedArray[] = [];
let bytes = 0;
let recycles: boolean | undefined;

/** Emitted code calls this, so it must not change. */
export function recycle(collected: unknown): void {
  recycles ??= host.setting("HPTS_TIER") !== "library";
  if (!recycles || !ArrayBuffer.isView(collected) || collected.byteLength > MOST_BYTES) return;
  spares.push(collected as TypedArray);
  bytes += collected.byteLength;
  while (spares.length > MOST_SPARES || bytes > MOST_BYTES) bytes -= spares.shift()!.byteLength;
}

/** It holds what it did before. */
export function takeSpare(dtype: DType, length: number): TypedArray | undefined {
  if (dtype === "object") return undefined;
  for (let k = spares.length - 1; k >= 0; k--) {
    const spare = spares[k];
    if (spare.length !== length || spare.constructor !== TYPED_ARRAYS[dtype]) continue;
    spares.copyWithin(k, k + 1).pop();
    bytes -= spare.byteLength;
    return spare;
  }
  return undefined;
}
