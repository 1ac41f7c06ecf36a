// Remaps one sequential line to another, such as a pivot column to every process. Factorisations do so with new
// bounds at every step, so this plan depends on the two groups alone and is not made again each time.
import type { DistArray } from "../model/array";
import type { Axis } from "../model/axis";
import type { Group } from "../model/group";
import { hashText } from "../model/hash";
import { world } from "../model/world";
import { NO_BYTES, bytesOf, elementSize } from "./move/memory";
import { copyRows } from "./move/move";
import { messageLimit, staging } from "./move/transfer";
import { PlanCache } from "./plan/cache";
import { begin, callOf } from "./plan/call";
import { Layout, hashNumber } from "./plan/layout";
import { routesOf } from "./plan/routes";

interface Message {
  readonly peer: number;
  bytes: Uint8Array;
}

const plans = new PlanCache((dst, src) => {
  const { hash } = callOf("remap", [dst, src]), { local, sends, receives } = routesOf(dst, src, []);
  const messages = (peers: Iterable<number>): Message[] => Array.from(peers, peer => ({ peer, bytes: NO_BYTES }));
  return { hash, keeps: local.length > 0, sends: messages(sends.keys()), receives: messages(receives.keys()) };
});

/** A line is held by the same processes as an array of rank 0 on its group. */
const scalars = new WeakMap<Group, Layout>();

function scalarOn(group: Group): Layout {
  if (!scalars.has(group)) scalars.set(group, new Layout("float64", group, []));
  return scalars.get(group)!;
}

const isLine = ({ axes }: DistArray): boolean => axes.length === 1 && axes[0].range.dimension === undefined;
const startOf = ({ offset, axes }: DistArray): number => offset + axes[0].offsetOfSlot(axes[0].range.base);
const stepOf = (axis: Axis): number => axis.strideOfSlots(axis.range.step);

/** Returns false, having done nothing, unless the arrays are matching lines that fit in one message. */
export function remapLine(dst: DistArray, src: DistArray): boolean {
  const { dtype } = src;
  if (!isLine(dst) || !isLine(src) || dst.dtype !== dtype || dtype === "object") return false;
  const count = src.shape[0], size = elementSize(dtype);
  if (dst.shape[0] !== count || count * size > messageLimit()) return false;
  const { hash, keeps, sends, receives } = plans.get(scalarOn(dst.group), scalarOn(src.group));
  begin({ text: `remap([${count}] ${dtype}, [${count}] ${dtype})`, hash: hashText(dtype, hashNumber(hash, count)) });
  if (count === 0) return true;

  // A process that sends has the source, and so receives nothing: one buffer serves both.
  const buffer = staging.reserve(dtype, count), messages = sends.length > 0 ? sends : receives;
  if (keeps || sends.length > 0) copyRows(size, buffer, 0, 0, 1, src.storage, startOf(src), 0, stepOf(src.axes[0]), 1, count);
  if (messages.length > 0) {
    const bytes = bytesOf(buffer.data, 0, count);
    for (let k = 0; k < messages.length; k++) messages[k].bytes = bytes;
    world.transport.exchange(sends, receives);
  }
  if (keeps || receives.length > 0) copyRows(size, dst.storage, startOf(dst), 0, stepOf(dst.axes[0]), buffer, 0, 0, 1, 1, count);
  return true;
}
