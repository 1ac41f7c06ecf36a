// One element, or one value, to every process.
import { show } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import { host } from "../host";
import { fromStored } from "../memory/dtype";
import { badArgument, checkDimension, checkOptions } from "../model/arguments";
import { DistArray, checkArray } from "../model/array";
import { world } from "../model/world";
import type { Call } from "../transport/transport";
import { join, joinSmall, partial } from "./butterfly";
import type { Codec, Merger } from "./butterfly";
import { askAboutCopies, checkCopies, finishCopyCheck } from "./copies";
import { NO_BYTES } from "./move/memory";
import { PlanCache } from "./plan/cache";
import { begin, callOf } from "./plan/call";
import { layoutOf } from "./plan/layout";
import { allOrNone } from "./share";

export interface BroadcastOptions {
  readonly from?: number;
}

export function broadcast(value: unknown, options?: BroadcastOptions): unknown {
  if (value instanceof DistArray) {
    if (options !== undefined)
      throw badArgument("The second argument of broadcast()", options, "none with an array, whose holder sends it");
    return broadcastElement(checkArray("The argument of broadcast()", value));
  }
  checkOptions("broadcast()", options, ["from"]);
  const from = checkDimension("The from option of broadcast()", options?.from ?? 0, world.active.size());
  begin(callOf("broadcast", [], `a value, from ${from}`));
  return cloneFrom(world.active.ownRank === from, value);
}

const BYTES: Codec<Uint8Array> = { encode: bytes => bytes, decode: bytes => bytes };

function cloneFrom(isRoot: boolean, value: unknown): unknown {
  const bytes = allOrNone(() => (isRoot ? serialize(value) : NO_BYTES));
  return host.deserialize(join(world.active, bytes, BYTES, (own, other) => (own.length > 0 ? own : other)));
}

function serialize(value: unknown): Uint8Array {
  try {
    return host.serialize(value);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : cause;
    throw collectiveErrors.NOT_CLONEABLE({ process: world.transport.id, reason }, { cause });
  }
}

export const elementPlans = new PlanCache<{ call: Call; isRoot: boolean }>(src => {
  if (src.shape.length > 0) throw collectiveErrors.NOT_RANK_ZERO({ shape: show(src.shape) });
  return { call: callOf("broadcast", [src]), isRoot: src.holdsFirstCopy };
});

/** The state is whether it has the element, then the element: a number, or the two halves of a bigint. */
const HOLDER: Merger = { merge: (state, other) => void (other[0] === 1 && state.set(other)) };

function broadcastElement(array: DistArray): unknown {
  const { dtype } = array;
  if (world.transport.count === 1 && array.axes.length === 0 && dtype !== "object")
    return fromStored(dtype, array.storage.data[array.offset]);
  const layout = layoutOf(array);
  const { call, isRoot } = elementPlans.get(layout, layout);
  begin(call);
  const element = isRoot ? array.storage.data[array.offset] : 0;
  if (dtype === "object") {
    checkCopies("broadcast", array);
    return cloneFrom(isRoot, element);
  }
  const asked = layout.hasCopies && askAboutCopies(array, array);
  partial[0] = isRoot ? 1 : 0;
  partial[1] = Number(typeof element === "bigint" ? element >> 32n : element);
  partial[2] = typeof element === "bigint" ? Number(BigInt.asUintN(32, element)) : 0;
  joinSmall(world.active, HOLDER, 3);
  if (asked) finishCopyCheck("broadcast", array, array);
  return dtype === "int64" ? (BigInt(partial[1]) << 32n) + BigInt(partial[2]) : fromStored(dtype, partial[1]);
}
