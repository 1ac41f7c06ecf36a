// Messages whose receivers cannot work out for themselves who will send what.
import { host } from "../../host";
import { TYPED_ARRAYS } from "../../memory/dtype";
import type { DType, Elements } from "../../memory/dtype";
import { world } from "../../model/world";
import type { Incoming } from "../../transport/transport";
import { pick } from "../move/dense";
import { NO_BYTES, bytesOf, elementsOf } from "../move/memory";

/** By process. This one may be among them. */
export type Parcels = Map<number, Uint8Array>;

/** One step: sends the parcels, and returns one from each of `senders`. */
export function trade(parcels: Parcels, senders: Iterable<number>): Parcels {
  const { transport } = world;
  const { id } = transport;
  const receives = Array.from(senders, (peer): Incoming => ({
    peer,
    bytes: peer === id ? parcels.get(id) : undefined,
  }));
  transport.exchange(
    Array.from(parcels, ([peer, bytes]) => ({ peer, bytes })).filter(({ peer }) => peer !== id),
    receives.filter(({ peer }) => peer !== id),
  );
  return new Map(receives.map(({ peer, bytes }) => [peer, bytes!]));
}

/** Tells some processes a few numbers each, and returns what this one is told. */
export function announce(notes: ReadonlyMap<number, readonly number[]>): Map<number, Float64Array> {
  const { active } = world;
  const everyone = Array.from({ length: active.size() }, (_, rank) => active.processAt(rank));
  const arrived = trade(
    new Map(everyone.map(peer => [peer, notes.has(peer) ? bytesOf(Float64Array.from(notes.get(peer)!)) : NO_BYTES])),
    everyone,
  );
  return new Map([...arrived].filter(([, bytes]) => bytes.length > 0).map(([peer, bytes]) => [peer, numbersIn(bytes)]));
}

export const numbersIn = (bytes: Uint8Array): Float64Array => elementsOf("float64", bytes) as Float64Array;

/** A new list of the elements at `places`. */
export function picked(dtype: DType, from: Elements, places: Float64Array): Elements {
  return pick(
    dtype === "object" ? new Array<unknown>(places.length) : new TYPED_ARRAYS[dtype](places.length),
    from,
    places,
  );
}

/** Objects must be frozen first, and are still frozen when decoded. */
export const encode = (dtype: DType, elements: Elements): Uint8Array =>
  dtype === "object" ? host.serialize(elements) : bytesOf(elements);
export const decode = (dtype: DType, bytes: Uint8Array): Elements =>
  dtype === "object" ? (host.deserialize(bytes) as unknown[]) : elementsOf(dtype, bytes);
