// File work that ends the same way on every process of the active group.
import { begin, callOf } from "../collectives/plan/call";
import { allGather, allOrNone } from "../collectives/share";
import { world } from "../model/world";
import type { Call } from "../transport/transport";

/** `agreed` are the values that all processes must pass alike, besides those that the text shows. */
export function fileCall(operation: string, shown: string, ...agreed: unknown[]): Call {
  return { ...callOf(operation, [], shown), hash: callOf(operation, [], [shown, ...agreed].join("|")).hash };
}

/** Every process runs `work`. If it fails on any, all throw the same error. */
export function onAll<T>(call: Call, work: () => T): T {
  begin(call);
  return allOrNone(work);
}

/** As `onAll`, but returns every process's result, by rank. */
export function fromEach<T>(call: Call, work: () => T): T[] {
  return allGather(call.text.slice(0, call.text.indexOf("(")), onAll(call, work));
}

/** One process runs `work`; all get its result or its error. */
export function fromOne<T>(call: Call, work: () => T, rank = 0): T {
  return fromEach(call, () => (world.active.ownRank === rank ? work() : undefined))[rank] as T;
}
