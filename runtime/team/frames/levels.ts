// A process's own part of a frame.
import { levelOf } from "../../io/png/scale";
import type { TypedArray } from "../../memory/dtype";
import { lazyKernels } from "../../memory/kernels";
import type { Storage } from "../../memory/storage";
import type { DistArray } from "../../model/array";
import bytes from "./levels.wat";

const kernels = lazyKernels<{
  levels(to: number, from: number, size: number, count: number, low: number, high: number): void;
  extremes(from: number, size: number, pairs: number): [number, number];
}>(bytes);

/** Evenly spaced elements in storage. */
export interface Line {
  readonly offset: number;
  readonly step: number;
  readonly count: number;
}

const SHORTEST = 16;

/** The size of an element if the kernels can take the line; otherwise 0. */
function kernelSize({ dtype, storage }: DistArray, { step, count }: Line): number {
  if (storage.address < 0 || step !== 1 || count < SHORTEST) return 0;
  return dtype === "float64" ? 8 : dtype === "float32" ? 4 : 0;
}

export function finiteExtremes(array: DistArray, lines: readonly Line[]): [number, number] {
  const data = array.storage.data as TypedArray;
  let [least, greatest] = [Infinity, -Infinity];
  for (const line of lines) {
    const { offset, step, count } = line;
    const size = kernelSize(array, line);
    if (size > 0) {
      const [low, high] = kernels().extremes(array.storage.address + size * offset, size, count >> 1);
      [least, greatest] = [Math.min(least, low), Math.max(greatest, high)];
    }
    for (let k = size > 0 ? count & ~1 : 0; k < count; k++) {
      const value = Number(data[offset + k * step]);
      if (value < least && value > -Infinity) least = value;
      if (value > greatest && value < Infinity) greatest = value;
    }
  }
  return [least, greatest];
}

/** Writes the lines' levels one after another; without a scale, the elements themselves. `to` has room for one more. */
export function packLines(array: DistArray, lines: readonly Line[], to: Storage, scale?: [number, number]): void {
  const data = array.storage.data as TypedArray;
  const packed = to.data as Uint16Array;
  const [low, high] = scale ?? [0, 0];
  let at = 0;
  for (const line of lines) {
    const { offset, step, count } = line;
    const size = to.address < 0 ? 0 : kernelSize(array, line);
    if (size > 0) kernels().levels(to.address + 2 * at, array.storage.address + size * offset, size, count, low, high);
    else if (scale)
      for (let k = 0; k < count; k++) packed[at + k] = levelOf(Number(data[offset + k * step]), low, high);
    else if (step === 1) packed.set(data.subarray(offset, offset + count) as Uint8Array, at);
    else for (let k = 0; k < count; k++) packed[at + k] = data[offset + k * step] as number;
    at += count;
  }
}
