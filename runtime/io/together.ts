// File work that ends the same way on every process of the active group.
import { HptsError } from "../errors/catalogue";
import { hashText } from "../model/hash";
import { world } from "../model/world";
import type { Call } from "../transport/transport";

export function fileCall(text: string, ...agreed: unknown[]): Call {
  return { text, hash: hashText([text, ...agreed].join("|")) };
}

/** Every process runs `work`. Returns their results in rank order, or throws the first one's error on all. */
export function onEach<T>(call: Call, work: () => T): T[] {
  const { transport, active } = world;
  transport.begin(call, active);
  if (active.size() === 1) return [work()];
  const v8 = process.getBuiltinModule("node:v8");
  let own;
  try {
    own = { value: work() };
  } catch (error) {
    if (!(error instanceof HptsError)) throw error;
    own = { code: error.code, message: error.message };
  }
  const bytes = v8.serialize(own), peers = Array.from({ length: active.size() }, (_, rank) => active.processAt(rank));
  const receives = peers.map(peer => ({ peer, bytes: peer === transport.id ? bytes : undefined }));
  transport.exchange(peers.filter(peer => peer !== transport.id).map(peer => ({ peer, bytes })), receives.filter(({ peer }) => peer !== transport.id));
  return receives.map(message => {
    const outcome = v8.deserialize(message.bytes!);
    if (outcome.code !== undefined) throw new HptsError(outcome.code, outcome.message);
    return outcome.value;
  });
}

/** One process runs `work`; all get its result or its error. */
export function onOne<T>(call: Call, work: () => T, rank = 0): T {
  return onEach(call, () => (world.active.ownRank === rank ? work() : undefined))[rank] as T;
}
