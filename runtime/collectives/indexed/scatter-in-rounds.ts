// The scatter that takes any dtype, size and pattern of subscripts.
// Each round carries one window of the source's row-major order, so owners apply the elements in that order and never hold many.
import type { DType, Elements } from "../../memory/dtype";
import { volume } from "../../model/arithmetic";
import type { DistArray } from "../../model/array";
import { world } from "../../model/world";
import { combine } from "../combine";
import type { Operation } from "../combine";
import { loadDense, pick, placesOf } from "../move/dense";
import { bytesOf } from "../move/memory";
import { freeze, thaw } from "../move/objects";
import { layoutOf } from "../plan/layout";
import { forEachCombination } from "../plan/routes";
import { allOrNone } from "../share";
import { Temporaries } from "../temporaries";
import { announce, decode, encode, numbersIn, picked, trade } from "./parcels";
import type { Parcels } from "./parcels";
import { offsetsOf, ownerIn, sortByOwner } from "./subscripts";
import type { Bucket, Indexing } from "./subscripts";

/** A window is an eighth of a process's share of the source, but at least this long. */
const SHORTEST_WINDOW = 32768;

export function scatterInRounds(indexing: Indexing, operation: Operation | undefined): void {
  const { walked: src, indexed: dst } = indexing;
  const temporaries = new Temporaries();
  const buckets = sortByOwner(indexing, temporaries);
  if (!layoutOf(src).holdsFirstCopy) buckets.clear();
  const values = temporaries.keep(loadDense(src)).data;
  if (src.dtype === "object")
    allOrNone(() => buckets.forEach(({ positions }) => positions.forEach(k => (values[k] = freeze(values[k])))));

  const outgoing = parcelsByRound(dst, src, buckets, values);
  const roundsByPeer = new Map<number, number[]>();
  const incoming = new Map<number, number[]>();
  for (const [round, parcels] of outgoing) for (const peer of parcels.keys()) append(roundsByPeer, peer, round);
  for (const [peer, rounds] of announce(roundsByPeer)) for (const round of rounds) append(incoming, round, peer);
  for (const round of [...new Set([...outgoing.keys(), ...incoming.keys()])].sort((a, b) => a - b)) {
    const arrived = trade(outgoing.get(round) ?? new Map(), incoming.get(round) ?? []);
    applyInOrder(
      dst,
      Array.from(arrived.values(), bytes => new Delivery(dst, bytes)),
      operation,
    );
  }
  temporaries.dispose();
}

function append(lists: Map<number, number[]>, key: number, item: number): void {
  if (lists.has(key)) lists.get(key)!.push(item);
  else lists.set(key, [item]);
}

function parcelsByRound(
  dst: DistArray,
  src: DistArray,
  buckets: ReadonlyMap<number, Bucket>,
  values: Elements,
): Map<number, Parcels> {
  const window = Math.max(SHORTEST_WINDOW, Math.ceil(volume(src.shape) / (8 * world.active.size())));
  const indices = placesOf(src, "indices");
  const rounds = new Map<number, Parcels>();
  const {
    replicated,
    group: { fixed, grid },
  } = layoutOf(dst);
  const coordinates = fixed.map((own, g) =>
    replicated.includes(g) ? Array.from({ length: grid.shape[g] }, (_, coordinate) => coordinate) : [own],
  );
  for (const [owner, { positions, targets }] of buckets) {
    const keys = pick(new Float64Array(positions.length), indices, positions);
    for (let first = 0, end = 0; first < keys.length; first = end) {
      const round = Math.floor(keys[first] / window);
      while (end < keys.length && keys[end] < (round + 1) * window) end++;
      const parcel = wrap(
        keys.subarray(first, end),
        targets.subarray(first, end),
        encode(src.dtype, picked(src.dtype, values, positions.subarray(first, end))),
      );
      if (!rounds.has(round)) rounds.set(round, new Map());
      forEachCombination(coordinates, copy => rounds.get(round)!.set(ownerIn(dst, copy, owner), parcel));
    }
  }
  return rounds;
}

/** A parcel is a count, that many indices in the source, as many in the destination, and the values. */
function wrap(keys: Float64Array, targets: Float64Array, values: Uint8Array): Uint8Array {
  const parcel = new Uint8Array(8 + 16 * keys.length + values.length);
  parcel.set(bytesOf(Float64Array.of(keys.length)));
  parcel.set(bytesOf(keys), 8);
  parcel.set(bytesOf(targets), 8 + 8 * keys.length);
  parcel.set(values, 8 + 16 * keys.length);
  return parcel;
}

/** A parcel that has arrived, and how much of it has been applied. */
class Delivery {
  readonly keys: Float64Array;
  private readonly offsets: Float64Array;
  private readonly values: Elements;
  private readonly dtype: DType;
  next = 0;

  constructor(dst: DistArray, parcel: Uint8Array) {
    const [count] = numbersIn(parcel.subarray(0, 8));
    this.dtype = dst.dtype;
    this.keys = numbersIn(parcel.subarray(8, 8 + 8 * count));
    this.offsets = offsetsOf(dst, numbersIn(parcel.subarray(8 + 8 * count, 8 + 16 * count)));
    this.values = decode(dst.dtype, parcel.subarray(8 + 16 * count));
  }

  /** Infinity when none is left. */
  get nextKey(): number {
    return this.next < this.keys.length ? this.keys[this.next] : Infinity;
  }

  applyBefore(key: number, data: Elements, operation: Operation | undefined): void {
    const { keys, offsets, values, dtype } = this;
    let k = this.next;
    for (; k < keys.length && keys[k] < key; k++) {
      const value =
        operation === undefined ? values[k] : combine(operation, data[offsets[k]] as number, values[k] as number);
      data[offsets[k]] = dtype === "object" ? thaw(value) : dtype === "bool" && value !== 0 ? 1 : value;
    }
    this.next = k;
  }
}

/** Merges the deliveries, which form a binary heap by their next keys. */
function applyInOrder(dst: DistArray, heap: Delivery[], operation: Operation | undefined): void {
  const keyAt = (node: number): number => (node < heap.length ? heap[node].nextKey : Infinity);
  heap.sort((a, b) => a.nextKey - b.nextKey);
  while (keyAt(0) < Infinity) {
    const top = heap[0];
    top.applyBefore(Math.min(keyAt(1), keyAt(2)), dst.storage.data, operation);
    for (let node = 0; ;) {
      const child = keyAt(2 * node + 2) < keyAt(2 * node + 1) ? 2 * node + 2 : 2 * node + 1;
      if (keyAt(child) >= top.nextKey) break;
      heap[node] = heap[child];
      heap[(node = child)] = top;
    }
  }
}
