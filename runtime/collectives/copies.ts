// Finds replicated arrays whose copies a distributed loop has made unequal. Only the processes that wrote know that they
// did, so all first ask whether any is in doubt. If one is they compare digests, and if those differ, the elements.
import { show } from "../errors/catalogue";
import type { HptsError } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import { hashInteger } from "../hash";
import { host } from "../host";
import { fromStored } from "../memory/dtype";
import type { Elements } from "../memory/dtype";
import { unflatten } from "../model/arithmetic";
import type { DistArray } from "../model/array";
import { world } from "../model/world";
import { joinSmall, partial, rider } from "./butterfly";
import type { Merger } from "./butterfly";
import { decode, encode, trade } from "./indexed/parcels";
import { kernels } from "./kernels";
import { denseIn, loadDense, placesOf } from "./move/dense";
import { elementSize } from "./move/memory";
import { freeze, thaw } from "./move/objects";
import { allOrNone, throwTogether } from "./share";

/** Whether several processes hold each element. */
export function hasCopies({ group, axes }: DistArray): boolean {
  if (world.transport.count === 1) return false;
  let sharers = 1;
  for (let d = 0; d < axes.length; d++) sharers *= axes[d].range.format.processes;
  return group.size() > sharers;
}

/** Within a collective that reads these arrays: throws on every process if the copies of one differ. */
export function checkCopies(operation: string, first: DistArray, second = first): void {
  if (askAboutCopies(first, second)) finishCopyCheck(operation, first, second);
}

/** The first half of `checkCopies`: the question rides on the active group's next `joinSmall`. False if there are no copies. */
export function askAboutCopies(first: DistArray, second: DistArray): boolean {
  if (!hasCopies(first) && (second === first || !hasCopies(second))) return false;
  rider.board(first.copies.inDoubt || second.copies.inDoubt);
  return true;
}

/** The second half. It leaves `partial` as it is. */
export function finishCopyCheck(operation: string, first: DistArray, second: DistArray): void {
  if (!rider.alight(world.active)) return;
  const saved = partial.slice();
  compareCopies(operation, first);
  if (second !== first) compareCopies(operation, second);
  partial.set(saved);
}

const [DOUBTS, UNDIGESTED, BALANCE] = [0, 1, 2];
const TOTAL: Merger = {
  merge(state, other) {
    for (let k = 0; k < BALANCE + 2; k++) state[k] = (state[k] + other[k]) | 0;
  },
};

function compareCopies(operation: string, array: DistArray): void {
  if (!hasCopies(array)) return;
  const member = array.group.member();
  const digest = member ? digestOf(array) : [0, 0];
  partial[DOUBTS] = member && array.copies.inDoubt ? 1 : 0;
  partial[UNDIGESTED] = digest === undefined ? 1 : 0;
  // Round a ring of equal copies these terms cancel.
  for (let k = 0; k < 2; k++)
    partial[BALANCE + k] =
      member && digest ? hashInteger(world.transport.id, digest[k]) - hashInteger(neighbour(array, 1), digest[k]) : 0;
  joinSmall(world.active, TOTAL, BALANCE + 2);
  if (partial[DOUBTS] === 0) return;
  if (partial[UNDIGESTED] !== 0 || partial[BALANCE] !== 0 || partial[BALANCE + 1] !== 0)
    compareElements(operation, array);
  array.noteEqualCopies();
}

function neighbour(array: DistArray, distance: 1 | -1): number {
  const ring = array.ownCopies();
  return ring.processAt((ring.ownRank + distance + ring.size()) % ring.size());
}

/** 64 bits that depend on all those of the local elements; undefined outside the heap. */
function digestOf(array: DistArray): number[] | undefined {
  const inPlace = denseIn(array);
  const copy = inPlace === undefined ? loadDense(array) : undefined;
  const { address, data } = inPlace ?? copy!;
  const digest = address < 0 ? undefined : kernels().digest(address, data.length * elementSize(array.dtype));
  copy?.dispose();
  return digest === undefined ? undefined : [Number(digest >> 32n), Number(BigInt.asIntN(32, digest))];
}

function compareElements(operation: string, array: DistArray): void {
  const { dtype } = array;
  const dense = loadDense(array);
  const own = dtype === "object" ? allOrNone(() => (dense.data as unknown[]).map(freeze)) : dense.data;
  const read = (elements: Elements, k: number): unknown =>
    dtype === "object" ? thaw(elements[k]) : fromStored(dtype, elements[k]);
  let error: HptsError | undefined;
  let place = 0;
  if (array.group.member()) {
    const peer = neighbour(array, 1);
    const theirs = decode(dtype, trade(new Map([[neighbour(array, -1), encode(dtype, own)]]), [peer]).get(peer)!);
    let k = 0;
    while (k < own.length && (own[k] === theirs[k] || host.equal(read(own, k), read(theirs, k)))) k++;
    if (k < own.length) {
      place = placesOf(array, "indices")[k];
      error = collectiveErrors.COPIES_DIFFER({
        operation,
        shape: show(array.shape),
        position: show(unflatten(place, array.shape)),
        own: show(read(own, k)),
        process: world.transport.id,
        other: show(read(theirs, k)),
        peer,
      });
    }
  }
  dense.dispose();
  throwTogether(error, place);
}
