// Turns the subscripts of a gather or scatter into one int32 for each local element.
import type { DistArray } from "../../model/array";
import { convertDense, loadDense, localCount } from "../move/dense";
import { partOf } from "../move/memory";
import type { Memory } from "../move/memory";
import { layoutOf } from "../plan/layout";
import type { Temporaries } from "../temporaries";
import { indexedKernels } from "./kernels";
import type { Indexing } from "./subscripts";

export const MAX_TARGET = 2 ** 31 - 1;

/** The element at subscripts s is at `origin + Σ s[d] * strides[d]`, which is at most MAX_TARGET. */
export interface Addressing {
  readonly origin: number;
  readonly strides: readonly number[];
}

/** The element for target t is at `start + t * step`. */
export interface Targets {
  readonly list: Memory;
  readonly start: number;
  readonly step: number;
}

const LANES = 4;

/**
 * Within a collective. Undefined if a subscript here is out of range, or the heap has no room. A lone subscript may
 * serve as it is; then `start` and `step` are those of `addressing`, and otherwise 0 and 1.
 */
export function targetsOf(
  { operation, indexed, walked, subscripts, mask }: Indexing,
  { origin, strides }: Addressing,
  temporaries: Temporaries,
): Targets | undefined {
  const placement = layoutOf(walked);
  const count = localCount(walked);
  const written = operation === "gather" ? walked : indexed;
  // Fetching communicates, so all is fetched before this process may give up.
  const lists = subscripts.map(subscript => integersOf(temporaries.beside(subscript, placement), written, temporaries));
  const wanted = mask && temporaries.dense(temporaries.beside(mask, placement));
  if (count === 0) return { list: temporaries.raw("int32", 0), start: 0, step: 1 };
  if (wanted?.address === -1 || lists.some(list => list.address < 0)) return undefined;
  if (lists.length === 1 && wanted === undefined) {
    const inRange = indexedKernels().highest(lists[0].address, count) >>> 0 < indexed.shape[0];
    return inRange ? { list: lists[0], start: origin, step: strides[0] } : undefined;
  }

  const padded = temporaries.raw("int32", count + LANES);
  if (padded.address < 0) return undefined;
  const { seed, flatten } = indexedKernels();
  if (wanted === undefined) (padded.data as Int32Array).fill(origin);
  else seed(padded.address, wanted.address, count, origin);
  (padded.data as Int32Array).fill(-1, count);
  const wrong = lists.some((list, d) => flatten(padded.address, list.address, count, indexed.shape[d], strides[d]));
  return wrong ? undefined : { list: partOf(padded, 0, count), start: 0, step: 1 };
}

/** The local subscripts as int32s, negative where they are none. They stay as they are when `written` changes. */
function integersOf(subscript: DistArray, written: DistArray, temporaries: Temporaries): Memory {
  const { dtype } = subscript;
  if (dtype === "int32" || dtype === "uint32") {
    const { data, address } = temporaries.dense(subscript, written);
    const { buffer, byteOffset, length } = data as Int32Array;
    return { data: new Int32Array(buffer, byteOffset, length), address };
  }
  if (dtype !== "float64" && dtype !== "float32" && dtype !== "int64")
    return temporaries.keep(convertDense(loadDense(subscript), dtype, "int32"));
  const numbers =
    dtype === "float64"
      ? temporaries.dense(subscript)
      : temporaries.keep(convertDense(loadDense(subscript), dtype, "float64"));
  const { length } = numbers.data;
  const integers = temporaries.raw("int32", length);
  if (numbers.address < 0 || integers.address < 0) return { data: [], address: -1 };
  if (length > 0) indexedKernels().narrow(integers.address, numbers.address, length);
  return integers;
}
