// Whether an entry's typed arrays are too long to copy into the heap for it.
import type { TypedArray } from "../memory/dtype";
import type { LoadedKernel } from "./kernel";
import type { Plan } from "./plan";

/** Copying this many bytes costs about as much as entering a kernel, and as one iteration, or one element reached by a call. */
const BYTES_PER_ENTRY = 32768;
export const BYTES_PER_ITERATION = 128;

/** The bytes of the typed arrays that WebAssembly would copy, if that is more than the headers justify. Infinite if they must not be copied. */
export function excessBytes(kernel: LoadedKernel, plan: Plan, inputs: readonly unknown[]): number {
  let bytes = 0;
  const { tables } = kernel;
  for (let t = 0; t < tables.length; t++) {
    const { form, array, written } = tables[t];
    const table = inputs[array] as TypedArray;
    // Copying back would undo what another thread has written.
    if (form === "typed") bytes += written && !(table.buffer instanceof ArrayBuffer) ? Infinity : table.byteLength;
  }
  if (bytes <= BYTES_PER_ENTRY || bytes <= BYTES_PER_ITERATION * kernel.iterationsOf(plan)) return 0;
  return bytes < Infinity && kernel.engines.native() !== undefined ? 0 : bytes;
}
