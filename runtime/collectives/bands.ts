// The layout in which each process of a group holds one stretch of an array's row-major order, and messages between such stretches.
import type { DistArray } from "../model/array";
import { BlockFormat } from "../model/format";
import { Procs1 } from "../model/grid";
import type { Group } from "../model/group";
import { BlockRange, CollapsedRange } from "../model/ranges";
import { world } from "../model/world";
import type { Incoming, Outgoing } from "../transport/transport";
import { bytesOf } from "./move/memory";
import type { Memory } from "./move/memory";
import type { Placement } from "./plan/layout";

const lines = new WeakMap<Group, Procs1>();

/** Blocks of rows over the whole active group. */
export function bandsOf([rows, ...rest]: readonly number[]): Placement {
  const { active } = world;
  if (!lines.has(active)) lines.set(active, new Procs1());
  const group = lines.get(active)!;
  return { group, ranges: [new BlockRange(rows, group.dim(0)), ...rest.map(extent => new CollapsedRange(extent))] };
}

/** If the array has blocks of rows, by rank, over a group with all the active processes: the rows in a block. */
export function bandRows({ axes, group }: DistArray): number | undefined {
  const size = world.active.size();
  if (axes.length === 0 || group.size() !== size) return undefined;
  const { format, base, step } = axes[0].range;
  const isBanded = format instanceof BlockFormat && format.processes === size && base === 0 && step === 1;
  return isBanded ? format.blockSize : undefined;
}

/** Where the part for each rank starts in a list, and where the last ends. */
export type Cuts = Float64Array;

export function cutsOf(counts: ArrayLike<number>): Cuts {
  const cuts = new Float64Array(counts.length + 1);
  for (let rank = 0; rank < counts.length; rank++) cuts[rank + 1] = cuts[rank] + counts[rank];
  return cuts;
}

/** The cuts of what this process receives, when each sends the parts of its own `sent`. */
export function swapCuts(group: Group, sent: Cuts): Cuts {
  const counts = sent.subarray(1).map((end, rank) => end - sent[rank]);
  const arrived = new Float64Array(counts.length);
  const each = sent.map((_, rank) => rank);
  swapParts(group, { data: counts, address: -1 }, each, { data: arrived, address: -1 }, each);
  return cutsOf(arrived);
}

/** Sends each member its part of `from`, and receives its part of `to`. The cuts count items of `width` elements. */
export function swapParts(group: Group, from: Memory, sent: Cuts, to: Memory, received: Cuts, width = 1): void {
  const part = ({ data }: Memory, cuts: Cuts, rank: number): Uint8Array =>
    bytesOf(data, cuts[rank] * width, (cuts[rank + 1] - cuts[rank]) * width);
  const { ownRank } = group;
  const sends: Outgoing[] = [];
  const receives: Incoming[] = [];
  for (let rank = 0; rank < sent.length - 1; rank++) {
    if (rank === ownRank) continue;
    const peer = group.processAt(rank);
    if (sent[rank + 1] > sent[rank]) sends.push({ peer, bytes: part(from, sent, rank) });
    if (received[rank + 1] > received[rank]) receives.push({ peer, bytes: part(to, received, rank) });
  }
  world.transport.exchange(sends, receives);
  part(to, received, ownRank).set(part(from, sent, ownRank));
}
