// The gather that takes any dtype, size and pattern of subscripts.
import { HptsError } from "../../errors/catalogue";
import type { Elements } from "../../memory/dtype";
import { world } from "../../model/world";
import { loadDense, storeDense } from "../move/dense";
import { bytesOf } from "../move/memory";
import { freeze, thaw } from "../move/objects";
import { messageLimit } from "../move/transfer";
import { layoutOf } from "../plan/layout";
import { throwTogether } from "../share";
import { Temporaries } from "../temporaries";
import { announce, decode, encode, numbersIn, picked, trade } from "./parcels";
import { offsetsOf, ownerIn, sortByOwner } from "./subscripts";
import type { Indexing } from "./subscripts";

/** Asks each owner for its elements, in rounds, and stores them once all have come. */
export function gatherInRounds(indexing: Indexing): void {
  const { walked: dst, indexed: src } = indexing;
  const { dtype } = src;
  const temporaries = new Temporaries();
  const copy = layoutOf(src).copyFor(world.transport.id);
  const buckets = Array.from(sortByOwner(indexing, temporaries), ([owner, bucket]) => ({
    peer: ownerIn(src, copy, owner),
    ...bucket,
  }));
  const askers = [...announce(new Map(buckets.map(({ peer, targets }) => [peer, [targets.length]])))];
  const result = temporaries.keep(loadDense(dst));
  const limit = Math.floor(messageLimit() / 8);

  let failure: HptsError | undefined;
  const answer = (request: Uint8Array): Uint8Array => {
    const elements = picked(dtype, src.storage.data, offsetsOf(src, numbersIn(request)));
    try {
      return encode(dtype, dtype === "object" ? (elements as unknown[]).map(freeze) : elements);
    } catch (error) {
      if (!(error instanceof HptsError)) throw error;
      failure ??= error;
      return encode(dtype, []);
    }
  };
  for (let first = 0; ; first += limit) {
    const asking = buckets.filter(({ targets }) => targets.length > first);
    const answering = askers.filter(([, [count]]) => count > first);
    if (asking.length + answering.length === 0) break;
    const requests = trade(
      new Map(asking.map(({ peer, targets }) => [peer, bytesOf(targets.subarray(first, first + limit))])),
      answering.map(([peer]) => peer),
    );
    const answers = trade(
      new Map(Array.from(requests, ([peer, request]) => [peer, answer(request)])),
      asking.map(({ peer }) => peer),
    );
    for (const { peer, positions } of asking) {
      const elements = decode(dtype, answers.get(peer)!);
      place(result.data, positions.subarray(first), dtype === "object" ? (elements as unknown[]).map(thaw) : elements);
    }
  }
  if (dtype === "object") throwTogether(failure);
  storeDense(dst, result);
  temporaries.dispose();
}

function place(to: Elements, places: Float64Array, from: Elements): void {
  for (let k = 0; k < from.length; k++) to[places[k]] = from[k];
}
