import { show } from "../../errors/catalogue";
import { collectiveErrors } from "../../errors/collectives";
import { badArgument } from "../../model/arguments";
import { volume } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import { CollapsedRange } from "../../model/ranges";
import { world } from "../../model/world";
import { bandRows, bandsOf } from "../bands";
import { checkNumeric, checkShape } from "../checks";
import { checkCopies } from "../copies";
import { storeDense } from "../move/dense";
import { begin, callOf } from "../plan/call";
import { layoutOf } from "../plan/layout";
import type { Placement } from "../plan/layout";
import { remapWithin } from "../remap";
import { Temporaries } from "../temporaries";
import { Permutation } from "./permutation";
import { RECORD } from "./records";

const MOST_KEYS = Math.floor((2 ** 31 - 1) / RECORD);

export function sort(keys: DistArray, ...others: DistArray[]): void {
  checkSort(keys, others);
  const arrays = [keys, ...others];
  begin(callOf("sort", arrays.map(layoutOf)));
  for (const array of arrays) checkCopies("sort", array);
  if (keys.shape[0] < 2) return;

  const { group, ranges } = bandRows(keys) === undefined ? bandsOf(keys.shape) : layoutOf(keys);
  const bandsFor = ({ shape }: DistArray): Placement => ({
    group,
    ranges: [ranges[0], ...shape.slice(1).map(extent => new CollapsedRange(extent))],
  });
  const inBands = (array: DistArray, temporaries: Temporaries): DistArray =>
    array.group === group && array.axes[0].range.alignedWith(ranges[0])
      ? array
      : temporaries.remapped(array, bandsFor(array));
  // Arrays that overlap, and objects, which may fail to clone, are all read before any is written.
  const kept = new Temporaries();
  const early = arrays.map((array, k) =>
    array.dtype === "object" || arrays.slice(0, k).some(({ storage }) => storage === array.storage)
      ? kept.remapped(array, bandsFor(array))
      : undefined,
  );
  early[0] = inBands(keys, kept);

  const permutation = new Permutation(early[0], kept);
  arrays.forEach((array, k) => {
    const width = volume(array.shape.slice(1));
    if (width === 0) return;
    const temporaries = new Temporaries();
    const rows = early[k] ?? inBands(array, temporaries);
    storeDense(rows, permutation.apply(array.dtype, temporaries.dense(rows), width, temporaries));
    if (rows !== array) remapWithin(array, rows);
    array.noteWrite(array.group);
    temporaries.dispose();
  });
  kept.dispose();
}

function checkSort(keys: DistArray, others: readonly DistArray[]): void {
  const { shape } = checkArray("The keys of sort()", keys);
  if (shape.length !== 1)
    throw badArgument("The shape of the keys of sort()", shape, 'an array of rank 1, such as table.section(":", 0)');
  checkNumeric("sort", "the array of keys", layoutOf(keys));
  others.forEach((other, k) => {
    checkArray(`Argument ${k + 2} of sort()`, other);
    checkShape("sort", `argument ${k + 2}`, other.shape, [shape[0], ...other.shape.slice(1)]);
  });
  if ((bandRows(keys) ?? Math.ceil(shape[0] / world.active.size())) > MOST_KEYS && shape[0] > MOST_KEYS)
    throw collectiveErrors.TOO_LARGE_TO_SORT({ shape: show(shape), limit: MOST_KEYS });
}
