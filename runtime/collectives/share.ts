// Sharing small values and errors among the active group, for other collectives and for hpts/io.
import { HptsError } from "../errors/catalogue";
import { host } from "../host";
import { world } from "../model/world";
import { join, joinSmall, partial } from "./butterfly";
import type { Codec, Merger } from "./butterfly";
import { begin, callOf } from "./plan/call";

export const cloning = <Value>(): Codec<Value> => ({
  encode: value => host.serialize(value),
  decode: bytes => host.deserialize(bytes) as Value,
});

const LEAST: Merger = { merge: (state, other) => void (state[0] = Math.min(state[0], other[0])) };

/**
 * Within a collective: if any process passes an error, all throw the one with the lowest `order`, then the lowest rank.
 * Costs one small reduction when there is none.
 */
export function throwTogether(error: HptsError | undefined, order = 0): void {
  const { active } = world;
  partial[0] = error === undefined ? Infinity : order;
  joinSmall(active, LEAST, 1);
  if (partial[0] === Infinity) return;
  const own = {
    rank: error !== undefined && order === partial[0] ? active.ownRank : Infinity,
    code: error?.code,
    message: error?.message,
  };
  const first = join(active, own, cloning(), (a, b) => (b.rank < a.rank ? b : a));
  throw first.rank === active.ownRank ? error : new HptsError(first.code!, first.message!);
}

/** Within a collective: whether `holds` is true on every process. */
export function onEvery(holds: boolean): boolean {
  partial[0] = holds ? 1 : 0;
  joinSmall(world.active, LEAST, 1);
  return partial[0] === 1;
}

/** Within a collective: runs `work` on every process. If it throws an HptsError on any, it does on all. */
export function allOrNone<Result>(work: () => Result): Result {
  let result: Result | undefined, failure: HptsError | undefined;
  try {
    result = work();
  } catch (error) {
    if (!(error instanceof HptsError)) throw error;
    failure = error;
  }
  throwTogether(failure);
  return result!;
}

/** A collective of its own, named `operation`: `allOrNone(work)`, where `work` calls no collective. It is also a barrier. */
export function together<Result>(operation: string, work: () => Result): Result {
  begin(callOf(operation));
  return allOrNone(work);
}

/** A collective of its own, named `operation`: the cloneable value of each process of the active group, by rank. */
export function allGather<Value>(operation: string, value: Value): Value[] {
  begin(callOf(operation));
  const entries = join<[number, Value][]>(world.active, [[world.active.ownRank, value]], cloning(), (own, other) =>
    own.concat(other),
  );
  return entries.sort((a, b) => a[0] - b[0]).map(entry => entry[1]);
}
