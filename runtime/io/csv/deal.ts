// A table's shape, and so its layout, is known only at the end of the file. Until then the processes take turns to keep
// a batch; afterwards each batch goes to those that hold its elements.
import { bytesOf } from "../../collectives/move/memory";
import { host } from "../../host";
import { TYPED_ARRAYS } from "../../memory/dtype";
import type { BinaryDType, TypedArray } from "../../memory/dtype";
import { world } from "../../model/world";
import type { Call } from "../../transport/transport";
import type { NumericArray } from "../arrays";
import { copyStrided } from "../convert";
import { RunCursor } from "../runs";
import { fromEach, fromOne } from "../together";
import { BATCH_LENGTH } from "./batches";
import { keptBefore, removeMargins } from "./margins";
import type { Columns } from "./margins";

export interface Dealt {
  /** By batch; undefined for those that others keep. */
  readonly kept: (TypedArray | undefined)[];
  readonly cells: number;
  readonly columns: Columns;
}

/** Once a process keeps this many batches, it makes room for as many at a time, in huge pages. */
const SLAB_BATCHES = 16;

/** Collective. Only the first process runs `batches`. */
export function deal(call: Call, dtype: BinaryDType, batches: Iterator<TypedArray, Columns>): Dealt {
  const { active } = world;
  const kept: (TypedArray | undefined)[] = [];
  let room: TypedArray = new TYPED_ARRAYS[dtype](0);
  for (let cells = 0; ;) {
    let batch: TypedArray | undefined;
    const next = fromOne(call, () => {
      const { done, value } = batches.next();
      return done ? value : (batch = value).length;
    });
    if (typeof next !== "number") return { kept, cells, columns: next };
    const keeper = kept.length % active.size();
    let own: TypedArray | undefined;
    if (keeper === active.ownRank) {
      if (room.length < next) room = allocate(dtype, next, kept.length / active.size());
      own = room.subarray(0, next);
      room = room.subarray(next);
    }
    if (keeper === 0) own?.set(batch as never);
    else spread([0, keeper], (own ?? batch)!);
    kept.push(own);
    cells += next;
  }
}

function allocate(dtype: BinaryDType, length: number, keptSoFar: number): TypedArray {
  if (keptSoFar < SLAB_BATCHES) return new TYPED_ARRAYS[dtype](length);
  const slab = new TYPED_ARRAYS[dtype](SLAB_BATCHES * BATCH_LENGTH);
  host.preferHugePages(slab);
  return slab;
}

/** Collective. */
export function deliver(call: Call, { kept, cells, columns }: Dealt, array: NumericArray): void {
  const { active } = world;
  const cursor = new RunCursor(array);
  const data = array.elements() as TypedArray;
  const inbox = new TYPED_ARRAYS[array.dtype](Math.min(cells, BATCH_LENGTH));
  kept.forEach((own, batch) => {
    const start = keptBefore(batch * BATCH_LENGTH, columns);
    const end = keptBefore(Math.min(cells, (batch + 1) * BATCH_LENGTH), columns);
    const runs = cursor.takeWindow(end, Infinity);
    const keeper = batch % active.size();
    const takers = fromEach(call, () => runs.length > 0).flatMap((takes, rank) =>
      takes && rank !== keeper ? [rank] : [],
    );
    if (own !== undefined) removeMargins(own, batch * BATCH_LENGTH, columns);
    const values = (own ?? inbox).subarray(0, end - start);
    spread([keeper, ...takers], values);
    for (const run of runs)
      copyStrided(values, run.index - start, run.indexStep, data, run.offset, run.offsetStep, run.count);
    kept[batch] = undefined;
  });
}

/** Within a collective: copies `values` from the first of these ranks to the others, doubling the holders at each step. */
function spread(ranks: readonly number[], values: TypedArray): void {
  const { active, transport } = world;
  const place = ranks.indexOf(active.ownRank);
  if (place < 0) return;
  const message = (other: number): { peer: number; bytes: Uint8Array }[] => [
    { peer: active.processAt(ranks[other]), bytes: bytesOf(values) },
  ];
  for (let holders = 1; holders < ranks.length; holders *= 2) {
    if (place < holders && place + holders < ranks.length) transport.exchange(message(place + holders), []);
    else if (place >= holders && place < 2 * holders) transport.exchange([], message(place - holders));
  }
}
