// Brings an array of any layout into file order, a bounded stripe per process at a time.
import { bytesOf, elementsOf } from "../collectives/move/memory";
import { begin } from "../collectives/plan/call";
import { TYPED_ARRAYS } from "../memory/dtype";
import type { TypedArray } from "../memory/dtype";
import { volume } from "../model/arithmetic";
import { world } from "../model/world";
import type { Call } from "../transport/transport";
import { firstCopy } from "./arrays";
import type { NumericArray } from "./arrays";
import { copyStrided } from "./convert";
import { RunCursor } from "./runs";
import type { Run } from "./runs";

/** One process's elements of one stripe: for each run its place in the stripe, its step and its count; then the values. */
interface Parcel {
  places: Int32Array;
  values: TypedArray;
}

/**
 * Collective. Cuts the array, row-major, into stripes of `length` elements and deals them to the first `takers`
 * processes of the active group. Every process calls `visit` once per round, with no values if it got no stripe.
 */
export function forEachStripe(
  call: Call,
  array: NumericArray,
  length: number,
  takers: number,
  visit: (values: TypedArray, start: number) => void,
): void {
  const total = volume(array.shape);
  const cursor = new RunCursor(firstCopy(array));
  const { active } = world;
  const stripe = new TYPED_ARRAYS[array.dtype](Math.min(length, total));
  for (let roundStart = 0; roundStart < total; roundStart += takers * length) {
    const startOf = (rank: number): number => Math.min(total, roundStart + Math.min(rank, takers) * length);
    const outgoing = Array.from({ length: active.size() }, (_, rank) =>
      pack(array, cursor.takeWindow(startOf(rank + 1), Infinity), startOf(rank)),
    );
    for (const parcel of swap(call, array, outgoing)) unpack(parcel, stripe);
    visit(stripe.subarray(0, startOf(active.ownRank + 1) - startOf(active.ownRank)), startOf(active.ownRank));
  }
}

function pack(array: NumericArray, runs: readonly Run[], start: number): Parcel {
  const data = array.elements() as TypedArray;
  const places = new Int32Array(3 * runs.length);
  const values = new TYPED_ARRAYS[array.dtype](runs.reduce((total, run) => total + run.count, 0));
  for (let k = 0, filled = 0; k < runs.length; filled += runs[k++].count) {
    const { index, indexStep, count, offset, offsetStep } = runs[k];
    places[3 * k] = index - start;
    places[3 * k + 1] = indexStep;
    places[3 * k + 2] = count;
    copyStrided(data, offset, offsetStep, values, filled, 1, count);
  }
  return { places, values };
}

function unpack({ places, values }: Parcel, stripe: TypedArray): void {
  for (let k = 0, used = 0; k < places.length; used += places[k + 2], k += 3)
    copyStrided(values, used, 1, stripe, places[k], places[k + 1], places[k + 2]);
}

/** Sends each process its parcel, and returns those that came. */
function swap(call: Call, array: NumericArray, outgoing: readonly Parcel[]): Parcel[] {
  const { transport, active } = world;
  const others = outgoing.map((_, rank) => rank).filter(rank => rank !== active.ownRank);
  const exchange = (part: keyof Parcel): Uint8Array[] => {
    const receives = others.map(rank => ({ peer: active.processAt(rank), bytes: undefined as Uint8Array | undefined }));
    transport.exchange(
      others.map(rank => ({ peer: active.processAt(rank), bytes: bytesOf(outgoing[rank][part]) })),
      receives,
    );
    return receives.map(({ bytes }) => bytes!);
  };
  begin(call);
  const places = exchange("places");
  const values = exchange("values");
  return [
    outgoing[active.ownRank],
    ...others.map((_, k) => ({
      places: elementsOf("int32", places[k]) as Int32Array,
      values: elementsOf(array.dtype, values[k]),
    })),
  ];
}
