// The order that sorts a list of keys in bands, and how other lists follow it.
import { host } from "../../host";
import type { BinaryDType, DType } from "../../memory/dtype";
import type { Storage } from "../../memory/storage";
import type { DistArray } from "../../model/array";
import type { Group } from "../../model/group";
import { bandRows, swapCuts, swapParts } from "../bands";
import type { Cuts } from "../bands";
import { pickInto, stridedFrom } from "../indexed/lists";
import { trade } from "../indexed/parcels";
import { convertDense, loadDense } from "../move/dense";
import { outsideHeap } from "../move/memory";
import type { Memory } from "../move/memory";
import { freeze, thaw } from "../move/objects";
import { Temporaries } from "../temporaries";
import { mergeRuns, sortRecords } from "./radix";
import { RECORD, readPlaces, renumber, writeRecords } from "./records";
import { splitRecords } from "./splitters";

interface Exchange {
  readonly sent: Cuts;
  readonly received: Cuts;
  /** For each place in this process's block, which of the arrivals takes it. */
  readonly mergedOrder: Memory;
}

/** Each process sorts its own keys, sends every other its part, and merges what arrives. */
export class Permutation {
  private readonly group: Group;
  private readonly ownOrder: Memory;
  /** Undefined on one process. */
  private readonly exchange: Exchange | undefined;

  /** Within a collective. `keys` is in bands, and `kept` outlives the permutation. */
  constructor(keys: DistArray, kept: Temporaries) {
    const group = (this.group = keys.group);
    const working = new Temporaries();
    const values =
      keys.dtype === "float32"
        ? working.keep(convertDense(loadDense(keys), "float32", "float64"))
        : working.dense(keys);
    const count = values.data.length;
    const [first, second] = [0, 1].map(() => working.raw("int32", RECORD * count).data as Int32Array);
    const other = (records: Int32Array): Int32Array => (records === first ? second : first);
    const orderOf = (records: Int32Array): Storage => {
      const order = kept.raw("int32", count);
      readPlaces(order.data as Int32Array, records);
      return order;
    };

    writeRecords(first, keys.dtype as BinaryDType, values.data);
    const sorted = sortRecords(first, second);
    this.ownOrder = orderOf(sorted);
    if (group.size() > 1) {
      const sent = splitRecords(group, sorted, bandRows(keys)!, keys.shape[0]);
      const received = swapCuts(group, sent);
      const arrived = other(sorted);
      swapParts(group, outsideHeap(sorted), sent, outsideHeap(arrived), received, RECORD);
      renumber(arrived);
      this.exchange = { sent, received, mergedOrder: orderOf(mergeRuns(arrived, sorted, received)) };
    }
    working.dispose();
  }

  /** Within a collective: this process's `rows` of `width` elements, after the sort. */
  apply(dtype: DType, rows: Memory, width: number, temporaries: Temporaries): Memory {
    const { exchange, ownOrder } = this;
    const count = ownOrder.data.length;
    const reorder = (to: Memory, from: Memory, order: Memory): Memory => {
      pickInto(dtype, stridedFrom(to, 0, width), stridedFrom(from, 0, width), order, 0, count, width);
      return to;
    };
    const sorted = reorder(temporaries.raw(dtype, count * width), rows, ownOrder);
    if (exchange === undefined) return sorted;
    if (dtype === "object") return reorder(sorted, this.swapObjects(sorted, exchange, width), exchange.mergedOrder);
    const arrived = temporaries.raw(dtype, count * width);
    swapParts(this.group, sorted, exchange.sent, arrived, exchange.received, width);
    return reorder(sorted, arrived, exchange.mergedOrder);
  }

  private swapObjects({ data }: Memory, { sent }: Exchange, width: number): Memory {
    const peers = Array.from({ length: this.group.size() }, (_, rank) => this.group.processAt(rank));
    const partFor = (rank: number): unknown[] => (data as unknown[]).slice(sent[rank] * width, sent[rank + 1] * width);
    const arrived = trade(new Map(peers.map((peer, rank) => [peer, host.serialize(partFor(rank).map(freeze))])), peers);
    return outsideHeap(peers.flatMap(peer => (host.deserialize(arrived.get(peer)!) as unknown[]).map(thaw)));
  }
}
