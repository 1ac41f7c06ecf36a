// Remaps one sequential line to another, such as a pivot column to every process. Factorisations do so with new
// bounds at every step, so this plan depends on the two groups alone and is not made again each time.
import type { DistArray } from "../model/array";
import type { Axis } from "../model/axis";
import type { Group } from "../model/group";
import { hashInteger, hashName } from "../hash";
import { world } from "../model/world";
import type { Call } from "../transport/transport";
import { checkCopies } from "./copies";
import { NO_BYTES, bytesOf, elementSize } from "./move/memory";
import { copyRows } from "./move/move";
import { LONGEST_MESSAGE, staging } from "./move/transfer";
import { PlanCache } from "./plan/cache";
import { begin, callOf } from "./plan/call";
import { Layout } from "./plan/layout";
import { routesOf } from "./plan/routes";

interface Message {
  readonly peer: number;
  bytes: Uint8Array;
}

const NONE: readonly Message[] = [];

interface Peers {
  readonly sends: Iterable<number>;
  readonly receives: Iterable<number>;
}

export interface LinePlan {
  readonly hash: number;
  readonly sends: Message[];
  readonly receives: Message[];
}

const plans = new PlanCache<LinePlan>((dst, src) => {
  const { hash } = callOf("remap", [dst, src]);
  const { sends, receives } =
    src.group.size() === 1 ? treePeers(src.group.processAt(0), dst.group) : directPeers(dst, src);
  const messages = (peers: Iterable<number>): Message[] => Array.from(peers, peer => ({ peer, bytes: NO_BYTES }));
  return { hash, sends: messages(sends), receives: messages(receives) };
});

function directPeers(dst: Layout, src: Layout): Peers {
  const { sends, receives } = routesOf(dst, src, []);
  return { sends: sends.keys(), receives: receives.keys() };
}

/** This process's place in a binomial tree over `group`. A source outside the group sends to the root. */
function treePeers(source: number, group: Group): Peers {
  const size = group.size();
  const root = Math.max(0, group.rankOf(source));
  const processAt = (place: number): number => group.processAt((root + place) % size);
  if (!group.member()) return { sends: source === world.transport.id ? [processAt(0)] : [], receives: [] };
  const place = (group.ownRank - root + size) % size;
  const reach = 2 ** (32 - Math.clz32(place));
  const sends: number[] = [];
  for (let distance = reach; place + distance < size; distance *= 2) sends.push(processAt(place + distance));
  return {
    sends,
    receives: place > 0 ? [processAt(place - reach / 2)] : source === world.transport.id ? [] : [source],
  };
}

/** A line is held by the same processes as an array of rank 0 on its group. */
const scalars = new WeakMap<Group, Layout>();

function scalarOn(group: Group): Layout {
  if (!scalars.has(group)) scalars.set(group, new Layout("float64", group, []));
  return scalars.get(group)!;
}

/** The source's group moves on at every step, which the cache of plans is slow to follow. */
const lastPlans = new WeakMap<Group, { to: Group; active: Group; plan: LinePlan }>();

export function linePlanFor(to: Group, from: Group): LinePlan {
  const { active } = world;
  const last = lastPlans.get(from);
  if (last?.to === to && last.active === active) return last.plan;
  const plan = plans.get(scalarOn(to), scalarOn(from));
  lastPlans.set(from, { to, active, plan });
  return plan;
}

/** `hash` is the plan's, with the dtype's. */
export const lineCall = (hash: number, dtype: string, count: number): Call => ({
  text: `remap([${count}] ${dtype}, [${count}] ${dtype})`,
  hash: hashInteger(count, hash),
});

export const isLine = ({ axes }: DistArray): boolean => axes.length === 1 && axes[0].range.dimension === undefined;
const startOf = ({ offset, axes }: DistArray): number => offset + axes[0].offsetOfSlot(axes[0].range.base);
const stepOf = (axis: Axis): number => axis.strideOfSlots(axis.range.step);

/** Returns false, having done nothing, unless the arrays are matching lines that fit in one message. */
export function remapLine(dst: DistArray, src: DistArray): boolean {
  const { dtype } = src;
  if (!isLine(dst) || !isLine(src) || dst.dtype !== dtype || dtype === "object") return false;
  const count = src.axes[0].range.extent;
  const size = elementSize(dtype);
  if (dst.axes[0].range.extent !== count || count * size > LONGEST_MESSAGE) return false;
  const { hash, sends, receives } = linePlanFor(dst.group, src.group);
  begin(lineCall(hashName(dtype, hash), dtype, count));
  if (count === 0) return true;
  checkCopies("remap", src);
  dst.noteWrite(dst.group);

  const isHeld = dst.group.member();
  const step = stepOf(dst.axes[0]);
  // An unbroken destination is itself the buffer. Outside the heap, the plan's view would keep it alive.
  const isDirect = isHeld && step === 1 && dst.storage !== src.storage && dst.storage.address >= 0;
  const buffer = isDirect ? dst.storage : staging.reserve(dtype, count);
  const start = isDirect ? startOf(dst) : 0;
  const bytes = sends.length + receives.length > 0 ? bytesOf(buffer.data, start, count) : NO_BYTES;
  if (src.group.member())
    copyRows(size, buffer, start, 0, 1, src.storage, startOf(src), 0, stepOf(src.axes[0]), 1, count);
  if (receives.length > 0) world.transport.exchange(NONE, carrying(receives, bytes));
  if (sends.length > 0) world.transport.exchange(carrying(sends, bytes), NONE);
  if (isHeld && !isDirect) copyRows(size, dst.storage, startOf(dst), 0, step, buffer, 0, 0, 1, 1, count);
  return true;
}

function carrying(messages: Message[], bytes: Uint8Array): Message[] {
  for (let k = 0; k < messages.length; k++) messages[k].bytes = bytes;
  return messages;
}
