import { checkOptions } from "../../model/arguments";
import { rowMajorStrides, volume } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import { CollapsedRange } from "../../model/ranges";
import { world } from "../../model/world";
import { swapParts } from "../bands";
import { checkCopies } from "../copies";
import type { MaskOptions } from "../reduce/reduction";
import { onEvery } from "../share";
import { Temporaries } from "../temporaries";
import { bandFrom, banded, deal, isWorthDealing } from "./dealing";
import { gatherInRounds } from "./gather-in-rounds";
import { pickInto, stridedFrom } from "./lists";
import { addressingOf, gatherLocal, isWhole } from "./local";
import { beginIndexed } from "./subscripts";
import type { Indexing } from "./subscripts";
import { MAX_TARGET, targetsOf } from "./targets";

/** Fetching the whole source is quicker than asking for elements, while it has at most this many for each that a process wants. */
const WORTH_FETCHING = 2;

export function gather(dst: DistArray, src: DistArray, subscripts: readonly DistArray[], options?: MaskOptions): void {
  checkOptions("gather()", options, ["mask"]);
  const indexing: Indexing = {
    operation: "gather",
    walked: checkArray("The destination of gather()", dst),
    indexed: checkArray("The source of gather()", src),
    subscripts,
    mask: options?.mask,
  };
  beginIndexed(indexing);
  checkCopies("gather", src);
  dst.noteWrite(dst.group);
  const temporaries = new Temporaries();
  const done = src.dtype !== "object" && gatherByKernels(indexing, temporaries);
  temporaries.dispose();
  if (!done) gatherInRounds(indexing);
}

/** False, on every process and with nothing changed, where only `gatherInRounds` will do. That also reports a bad subscript. */
function gatherByKernels(indexing: Indexing, temporaries: Temporaries): boolean {
  const { walked: dst, indexed: src } = indexing;
  const elements = volume(src.shape);
  if (elements === 0 || elements > MAX_TARGET) return false;
  const atHand = isWhole(src) && src.group.contains(dst.group);
  if (atHand && src.storage !== dst.storage) return gatherFromWhole(src, indexing, temporaries);
  if (atHand || elements <= WORTH_FETCHING * Math.ceil(volume(dst.shape) / world.active.size())) {
    const ranges = src.shape.map(extent => new CollapsedRange(extent));
    return gatherFromWhole(temporaries.remapped(src, { ranges, group: dst.group }), indexing, temporaries);
  }
  return isWorthDealing(src, dst) && gatherFromBands(banded(src, temporaries), indexing, temporaries);
}

function gatherFromWhole(table: DistArray, indexing: Indexing, temporaries: Temporaries): boolean {
  const addressing = addressingOf(table);
  const targets = targetsOf(indexing, addressing ?? { origin: 0, strides: [] }, temporaries);
  if (!onEvery(targets !== undefined && addressing !== undefined)) return false;
  gatherLocal(indexing.walked, stridedFrom(table.storage, targets!.start, targets!.step), targets!.list);
  return true;
}

function gatherFromBands(table: DistArray, indexing: Indexing, temporaries: Temporaries): boolean {
  const { walked: dst } = indexing;
  const { dtype } = dst;
  const targets = targetsOf(indexing, { origin: 0, strides: rowMajorStrides(table.shape) }, temporaries);
  const dealt = onEvery(targets !== undefined) && deal(table, targets!.list, volume(dst.shape), temporaries);
  if (!dealt) return false;
  const { group, places, sent, arrived, received } = dealt;
  const asked = arrived.data.length;
  const answers = temporaries.raw(dtype, asked);
  pickInto(dtype, stridedFrom(answers), bandFrom(table, temporaries.dense(table)), arrived, 0, asked);
  const answered = temporaries.raw(dtype, sent[group.size()]);
  swapParts(group, answers, received, answered, sent);
  gatherLocal(dst, stridedFrom(answered), places);
  return true;
}
