// Takes row-major targets to the processes that hold them, for a table in bands.
import { volume } from "../../model/arithmetic";
import type { DistArray } from "../../model/array";
import type { Group } from "../../model/group";
import { world } from "../../model/world";
import { bandRows, bandsOf, cutsOf, swapCuts, swapParts } from "../bands";
import type { Cuts } from "../bands";
import type { Memory } from "../move/memory";
import { onEvery } from "../share";
import type { Temporaries } from "../temporaries";
import { indexedKernels } from "./kernels";
import { stridedFrom } from "./lists";
import type { Strided } from "./lists";

/** A table is copied for a call only if it has at most this many elements for each target. */
const WORTH_COPYING = 16;
/** A process takes at most this many times its share of the targets at once, or else MOST_UNSHARED. */
const MOST_SHARES = 4;
const MOST_UNSHARED = 2 ** 20;

/** Whether the array can be put in bands that share it out. */
export const fitsBands = (array: DistArray): boolean =>
  bandRows(array) !== undefined || array.shape[0] >= world.active.size();

export function isWorthDealing(table: DistArray, walked: DistArray): boolean {
  const inPlace = table.axes.length === 1 && bandRows(table) !== undefined;
  return inPlace || (fitsBands(table) && volume(table.shape) <= WORTH_COPYING * volume(walked.shape));
}

/** Within a collective: the array if it is in bands, or else a copy that is. */
export const banded = (array: DistArray, temporaries: Temporaries): DistArray =>
  bandRows(array) === undefined ? temporaries.remapped(array, bandsOf(array.shape)) : array;

/** Of an array in bands. */
const bandLength = (table: DistArray): number => Math.min(2 ** 31, bandRows(table)! * volume(table.shape.slice(1)));

/** This process's band, given as one list, for row-major targets. */
export const bandFrom = (table: DistArray, elements: Memory): Strided =>
  stridedFrom(elements, -table.group.ownRank * bandLength(table));

export interface Dealt {
  readonly group: Group;
  /** For each local target, its place among those sent; negative if it is left out. */
  readonly places: Memory;
  readonly sent: Cuts;
  /** The targets that this process holds, by sender's rank in `group`. */
  readonly arrived: Memory;
  readonly received: Cuts;
}

/** Within a collective. Undefined, on all, if the targets crowd on some process or the heap has no room. */
export function deal(table: DistArray, targets: Memory, total: number, temporaries: Temporaries): Dealt | undefined {
  const { group } = table;
  const count = targets.data.length;
  const next = temporaries.raw("int32", group.size());
  const counts = (next.data as Int32Array).fill(0);
  const places = temporaries.raw("int32", count);
  const sorted = temporaries.raw("int32", count);
  const inHeap = [next, places, sorted, targets].every(({ address }) => address >= 0);
  // A multiplication and a shift divide any target exactly.
  const shift = 31 + Math.ceil(Math.log2(bandLength(table)));
  const factor = Number((1n << BigInt(shift)) / BigInt(bandLength(table))) + 1;
  const pass = (placesAt: number): void => {
    if (inHeap && count > 0)
      indexedKernels().deal(next.address, targets.address, count, factor, shift, placesAt, sorted.address);
  };

  pass(0);
  const sent = cutsOf(counts);
  const received = swapCuts(group, sent);
  const arriving = received[group.size()];
  if (!onEvery(inHeap && arriving <= Math.max(MOST_UNSHARED, (MOST_SHARES * total) / group.size()))) return undefined;
  counts.set(sent.subarray(0, -1));
  pass(places.address);
  const arrived = temporaries.raw("int32", arriving);
  swapParts(group, sorted, sent, arrived, received);
  return { group, places, sent, arrived, received };
}
