// A process's elements of an array as one row-major list, for the collectives that work element by element.
import type { DType, Elements } from "../../memory/dtype";
import { Storage } from "../../memory/storage";
import { volume } from "../../model/arithmetic";
import type { DistArray } from "../../model/array";
import { forEachStretch } from "../../model/lines";
import type { Range } from "../../model/range";
import { elementSize, partOf } from "./memory";
import type { Memory } from "./memory";
import { copyRows } from "./move";

export const localLength = (range: Range): number => range.localRuns().reduce((total, run) => total + run.count, 0);

export const localCount = ({ group, axes }: DistArray): number =>
  group.member() ? volume(axes.map(axis => localLength(axis.range))) : 0;

/** The local elements where they are, if they are numbers that lie in order and without gaps. */
export function denseIn(array: DistArray): Memory | undefined {
  let next = -1;
  let count = 0;
  let dense = array.dtype !== "object";
  forEachStretch(array, (offset, step, length) => {
    dense &&= (count === 0 || offset === next) && (step === 1 || length === 1);
    next = offset + length;
    count += length;
  });
  return dense ? partOf(array.storage, count === 0 ? 0 : next - count, count) : undefined;
}

/** A temporary, which the caller disposes of. */
export function loadDense(array: DistArray): Storage {
  const dense = new Storage(array.dtype, localCount(array), false);
  const size = elementSize(array.dtype);
  let position = 0;
  forEachStretch(array, (offset, step, count) => {
    copyRows(size, dense, position, 0, 1, array.storage, offset, 0, step, 1, count);
    position += count;
  });
  return dense;
}

export function storeDense(array: DistArray, dense: Memory): void {
  const size = elementSize(array.dtype);
  let position = 0;
  forEachStretch(array, (offset, step, count) => {
    copyRows(size, array.storage, offset, 0, step, dense, position, 0, 1, 1, count);
    position += count;
  });
}

/** Converts a temporary of a numeric dtype to another, as stores do, and disposes of it. Only float64 takes bigints. */
export function convertDense(dense: Storage, from: DType, to: DType): Storage {
  if (from === to) return dense;
  const { data } = dense;
  const converted = new Storage(to, data.length, false);
  const result = converted.data;
  if (to === "bool") for (let k = 0; k < data.length; k++) result[k] = data[k] ? 1 : 0;
  else if (from === "int64") for (let k = 0; k < data.length; k++) result[k] = Number(data[k]);
  else (result as Float64Array).set(data as Float64Array);
  dense.dispose();
  return converted;
}

/** For each local element, its offset in storage or its row-major place in the whole array. */
export function placesOf(array: DistArray, which: "offsets" | "indices"): Float64Array {
  const places = new Float64Array(localCount(array));
  let position = 0;
  forEachStretch(array, (offset, offsetStep, count, index, indexStep) => {
    const first = which === "offsets" ? offset : index;
    const step = which === "offsets" ? offsetStep : indexStep;
    for (let k = 0; k < count; k++) places[position++] = first + k * step;
  });
  return places;
}

/** `to[k] = from[places[k]]`. Returns `to`. */
export function pick<List extends Elements>(to: List, from: Elements, places: Float64Array): List {
  // The first loop sees one type, and so stays fast in a program that uses many.
  if (to instanceof Float64Array) for (let k = 0; k < places.length; k++) to[k] = from[places[k]] as number;
  else for (let k = 0; k < places.length; k++) to[k] = from[places[k]];
  return to;
}
