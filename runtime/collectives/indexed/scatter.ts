import { checkOptions } from "../../model/arguments";
import { rowMajorStrides, volume } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import { CollapsedRange } from "../../model/ranges";
import { world } from "../../model/world";
import { swapParts } from "../bands";
import { checkNumeric } from "../checks";
import { checkOperation } from "../combine";
import type { Operation } from "../combine";
import { checkCopies, hasCopies } from "../copies";
import { denseIn, loadDense, storeDense } from "../move/dense";
import { bytesOf } from "../move/memory";
import { layoutOf } from "../plan/layout";
import type { MaskOptions } from "../reduce/reduction";
import { remapWithin } from "../remap";
import { onEvery } from "../share";
import { Temporaries } from "../temporaries";
import { bandFrom, banded, deal, fitsBands, isWorthDealing } from "./dealing";
import { foldFrom, stridedFrom } from "./lists";
import { addressingOf, isWhole, scatterLocal } from "./local";
import { scatterInRounds } from "./scatter-in-rounds";
import { beginIndexed } from "./subscripts";
import type { Indexing } from "./subscripts";
import { MAX_TARGET, targetsOf } from "./targets";

export interface ScatterOptions extends MaskOptions {
  readonly combine?: Operation;
}

/** Sorting an element and sending it to its owner costs as much as folding this many in. */
const LONGEST_RELAY = 8;

export function scatter(
  dst: DistArray,
  src: DistArray,
  subscripts: readonly DistArray[],
  options?: ScatterOptions,
): void {
  checkOptions("scatter()", options, ["mask", "combine"]);
  const indexing: Indexing = {
    operation: "scatter",
    indexed: checkArray("The destination of scatter()", dst),
    walked: checkArray("The source of scatter()", src),
    subscripts,
    mask: options?.mask,
  };
  const operation = options?.combine;
  if (operation !== undefined) {
    checkOperation("The combine option of scatter()", operation);
    checkNumeric("scatter", "the array to combine into", layoutOf(dst));
  }
  beginIndexed(indexing, operation);
  checkCopies("scatter", src, operation === undefined ? src : dst);
  const temporaries = new Temporaries();
  const done = src.dtype !== "object" && scatterByKernels(indexing, operation, temporaries);
  temporaries.dispose();
  if (!done) scatterInRounds(indexing, operation);
  dst.noteWrite(dst.group);
}

/** False, on every process and with nothing changed, where only `scatterInRounds` will do. That also reports a bad subscript. */
function scatterByKernels(indexing: Indexing, operation: Operation | undefined, temporaries: Temporaries): boolean {
  const { walked: src, indexed: dst } = indexing;
  const elements = volume(dst.shape);
  const processes = world.active.size();
  if (elements === 0 || elements > MAX_TARGET) return false;
  if (isWhole(dst) && isWhole(src) && src.group.contains(dst.group))
    return scatterToWhole(indexing, operation, temporaries);

  const relays = elements * processes <= volume(src.shape) && (processes <= LONGEST_RELAY || !fitsBands(dst));
  if (!fitsBands(src) || !(relays || isWorthDealing(dst, src))) return false;
  // Both ways write one copy over the others, which would hide that they differ.
  if (operation === undefined && hasCopies(dst) && !onEvery(!dst.copies.inDoubt)) return false;
  // In bands, the order of the processes is the row-major order of the source.
  const inOrder = { ...indexing, walked: banded(src, temporaries) };
  return (relays ? scatterInRelay : scatterToBands)(inOrder, operation, temporaries);
}

function scatterToWhole(indexing: Indexing, operation: Operation | undefined, temporaries: Temporaries): boolean {
  const { walked: src, indexed: dst } = indexing;
  const addressing = addressingOf(dst);
  const targets = targetsOf(indexing, addressing ?? { origin: 0, strides: [] }, temporaries);
  if (!onEvery(targets !== undefined && addressing !== undefined)) return false;
  const { list, start, step } = targets!;
  if (dst.group.member()) scatterLocal(stridedFrom(dst.storage, start, step), src, list, operation, temporaries);
  return true;
}

/** A small destination passes from process to process, and each folds its own elements in. */
function scatterInRelay(indexing: Indexing, operation: Operation | undefined, temporaries: Temporaries): boolean {
  const { walked: src, indexed: dst } = indexing;
  const targets = targetsOf(indexing, { origin: 0, strides: rowMajorStrides(dst.shape) }, temporaries);
  if (!onEvery(targets !== undefined)) return false;
  const { group } = src;
  const { ownRank } = group;
  const last = group.size() - 1;
  const table = temporaries.like(dst, { ranges: dst.shape.map(extent => new CollapsedRange(extent)), group });
  const copyAt = (rank: number): DistArray =>
    table.view(group.slice(src.axes[0].range.dimension!, rank), table.axes, 0);
  const bytes = bytesOf(table.storage.data);
  remapWithin(copyAt(0), dst);
  if (ownRank > 0) world.transport.exchange([], [{ peer: group.processAt(ownRank - 1), bytes }]);
  scatterLocal(stridedFrom(table.storage), src, targets!.list, operation, temporaries);
  if (ownRank < last) world.transport.exchange([{ peer: group.processAt(ownRank + 1), bytes }], []);
  remapWithin(dst, copyAt(last));
  return true;
}

/** Each element goes to its owner, which folds in what arrives by the senders' order. */
function scatterToBands(indexing: Indexing, operation: Operation | undefined, temporaries: Temporaries): boolean {
  const { walked: src, indexed: dst } = indexing;
  const { dtype } = dst;
  const targets = targetsOf(indexing, { origin: 0, strides: rowMajorStrides(dst.shape) }, temporaries);
  if (!onEvery(targets !== undefined)) return false;
  const table = banded(dst, temporaries);
  const dealt = deal(table, targets!.list, volume(src.shape), temporaries);
  if (dealt === undefined) return false;
  const { group, places, sent, arrived, received } = dealt;
  const packed = temporaries.raw(dtype, sent[group.size()]);
  scatterLocal(stridedFrom(packed), src, places, undefined, temporaries);
  const values = temporaries.raw(dtype, arrived.data.length);
  swapParts(group, packed, sent, values, received);

  const inPlace = denseIn(table);
  const band = inPlace ?? temporaries.keep(loadDense(table));
  for (let turn = 0; turn < group.size(); turn++) {
    const sender = group.rankOf(src.group.processAt(turn));
    const first = received[sender];
    foldFrom(
      dtype,
      operation,
      stridedFrom(values, first),
      bandFrom(table, band),
      arrived,
      first,
      received[sender + 1] - first,
    );
  }
  if (inPlace === undefined) storeDense(table, band);
  if (table !== dst) remapWithin(dst, table);
  return true;
}
