// Arrays of rank 1 in blocks along one process dimension. Solvers take sections of them with new bounds at every step,
// so what a process holds and what it sends are worked out on each call, from a few integers, and nothing is planned.
import { hashInteger, hashName, hashText } from "../hash";
import type { DType } from "../memory/dtype";
import type { DistArray } from "../model/array";
import { ContiguousFormat } from "../model/format";
import type { Run } from "../model/format";
import type { Group } from "../model/group";
import type { Range } from "../model/range";
import { world } from "../model/world";
import type { Call, Incoming, Outgoing } from "../transport/transport";
import { bytesOf, elementSize } from "./move/memory";
import type { Memory } from "./move/memory";
import { copyRows } from "./move/move";
import { LONGEST_MESSAGE, staging } from "./move/transfer";
import { begin } from "./plan/call";
import { hashNumber } from "./plan/layout";

/** The elements that this process holds: from `index` in the array, and from `start` in storage. */
export class Stretch {
  count = 0;
  index = 0;
  start = 0;
  step = 1;

  of({ axes, offset }: DistArray): this {
    const axis = axes[0];
    const { range } = axis;
    let { base: slot, step } = range;
    this.count = range.extent;
    this.index = 0;
    if (range.format.processes > 1) {
      const run = range.localRuns()[0] as Run | undefined;
      this.count = run?.count ?? 0;
      if (run !== undefined) [this.index, slot, step] = [run.index, run.slot, run.slotStep];
    }
    this.start = offset + axis.offsetOfSlot(slot);
    this.step = axis.strideOfSlots(step);
    return this;
  }
}

/** Whether both are stretches of one dtype and extent, with no copies, that all the active processes share. */
export function areStretches(first: DistArray, second: DistArray): boolean {
  const { dtype } = first;
  if (first.axes.length !== 1 || second.axes.length !== 1 || dtype !== second.dtype || dtype === "object") return false;
  const own = first.axes[0].range;
  const other = second.axes[0].range;
  if (own.extent !== other.extent) return false;
  if (world.transport.count === 1) return true;
  const { active } = world;
  const { group } = first;
  return (
    group === second.group &&
    own.dimension === other.dimension &&
    own.format instanceof ContiguousFormat &&
    other.format instanceof ContiguousFormat &&
    own.format.processes === active.size() &&
    group.size() === own.format.processes &&
    active.contains(group) &&
    (own.alignedWith(other) || own.extent * elementSize(dtype) <= LONGEST_MESSAGE)
  );
}

/** The last call on stretches, which is usually made again. */
let last: { operation: string; dtype: DType; group: Group; own: Range; other: Range; call: Call } | undefined;

/** Starts a collective on stretches, with what the processes must agree on. */
export function beginStretches(operation: string, first: DistArray, second: DistArray): void {
  if (world.transport.count === 1) return;
  const { dtype, group } = first;
  const own = first.axes[0].range;
  const other = second.axes[0].range;
  if (
    last?.own !== own ||
    last.other !== other ||
    last.operation !== operation ||
    last.dtype !== dtype ||
    last.group !== group
  ) {
    const text = `${operation}([${own.extent}] ${dtype}, [${own.extent}] ${dtype})`;
    const hash = hashRange(hashRange(hashName(operation, hashName(dtype, group.grid.gridHash)), own), other);
    last = { operation, dtype, group, own, other, call: { text, hash } };
  }
  begin(last.call);
}

function hashRange(seed: number, { format, extent, base, step }: Range): number {
  return hashInteger(step, hashNumber(hashNumber(hashNumber(hashText(format.key, seed), format.extent), extent), base));
}

const source = new Stretch();

/**
 * Within a collective: the elements of `src` at the indices that this process holds of `model`, `wanted`, as
 * consecutive ones from the start of the staging area.
 */
export function fetchBeside(model: DistArray, wanted: Stretch, src: DistArray): Memory {
  const { group, dtype, storage } = src;
  const size = elementSize(dtype);
  const held = source.of(src);
  const buffer = staging.reserve(dtype, wanted.count + held.count);
  const copy = (to: number, first: number, count: number): void =>
    copyRows(size, buffer, to, 0, 1, storage, held.start + (first - held.index) * held.step, 0, held.step, 1, count);
  const sends: Outgoing[] = [];
  const receives: Incoming[] = [];
  forEachPart(model.axes[0].range, held, (rank, first, count) => {
    if (rank === group.ownRank) return copy(first - wanted.index, first, count);
    const at = wanted.count + first - held.index;
    copy(at, first, count);
    sends.push({ peer: group.processAt(rank), bytes: bytesOf(buffer.data, at, count) });
  });
  forEachPart(src.axes[0].range, wanted, (rank, first, count) => {
    if (rank !== group.ownRank)
      receives.push({ peer: group.processAt(rank), bytes: bytesOf(buffer.data, first - wanted.index, count) });
  });
  if (sends.length + receives.length > 0) world.transport.exchange(sends, receives);
  return buffer;
}

/** Cuts the indices of a stretch by who holds them of `range`. */
function forEachPart(
  range: Range,
  { index, count }: Stretch,
  visit: (rank: number, first: number, count: number) => void,
): void {
  const { format, base, step } = range;
  for (let first = index, end = index + count; first < end;) {
    const rank = range.owner(first);
    const edge = (format as ContiguousFormat).start(step > 0 ? rank + 1 : rank) - (step > 0 ? 1 : 0);
    const next = Math.min(end, Math.floor((edge - base) / step) + 1);
    visit(rank, first, next - first);
    first = next;
  }
}

const target = new Stretch();

/** Returns false, having done nothing, unless the arrays are stretches. */
export function remapStretch(dst: DistArray, src: DistArray): boolean {
  if (!areStretches(dst, src)) return false;
  const size = elementSize(src.dtype);
  const overlap = dst.storage === src.storage;
  if (overlap && src.axes[0].range.extent * size > LONGEST_MESSAGE) return false;
  beginStretches("remap", dst, src);
  dst.noteWrite(dst.group);
  const { start, step, count } = target.of(dst);
  if (world.transport.count > 1 && !dst.axes[0].range.alignedWith(src.axes[0].range)) {
    const fetched = fetchBeside(dst, target, src);
    if (count > 0) copyRows(size, dst.storage, start, 0, step, fetched, 0, 0, 1, 1, count);
  } else if (count > 0) {
    const from = source.of(src);
    const saved = overlap ? staging.reserve(src.dtype, count) : undefined;
    if (saved !== undefined) copyRows(size, saved, 0, 0, 1, src.storage, from.start, 0, from.step, 1, count);
    copyRows(
      size,
      dst.storage,
      start,
      0,
      step,
      saved ?? src.storage,
      saved ? 0 : from.start,
      0,
      saved ? 1 : from.step,
      1,
      count,
    );
  }
  return true;
}
