import type { Group } from "../../model/group";
import { SMALL_WIDTH, join, joinSmall, partial } from "../butterfly";
import type { Codec, Merger } from "../butterfly";
import { bytesOf, elementsOf } from "../move/memory";
import type { Line, LineReader } from "./scan";

/** A reduction of float64s. Each result cell has a state of a few numbers. */
export interface Reducer extends Merger {
  /** The state of no elements. */
  readonly empty: readonly number[];
  add(state: Float64Array, line: Line): void;
  /** A quicker way to `merge` every cell, if there is one. Returns whether there was. */
  mergeAll?(own: Float64Array, other: Float64Array): boolean;
}

/** This process's elements. It may be run more than once. */
export interface Source {
  run(read: LineReader): void;
  /** A quicker way to what `reducer.add` would make of empty states, if there is one. Returns whether there was. */
  accumulate?(reducer: Reducer, state: Float64Array): boolean;
  /** A source that may leave out the cells that are not wanted. */
  only?(wanted: (cell: number) => boolean): Source;
}

/** Lines shorter than this are not worth a call of a kernel. */
const KERNEL_LINE = 64;

/** How many values at the start of a line a kernel can take. */
export function bulkOf({ address, count, cellStep, factors, mask }: Line): number {
  return cellStep === 0 && address >= 0 && (factors ?? mask)?.address !== -1 && count >= KERNEL_LINE ? count & ~3 : 0;
}

export const FLOATS: Codec<Float64Array> = {
  encode: bytesOf,
  decode: bytes => elementsOf("float64", bytes) as Float64Array,
};

/** The states of `cells` results over the elements of all of `group`. Valid until the next reduction. */
export function reduceStates(reducer: Reducer, source: Source, group: Group, cells: number): Float64Array {
  const { empty } = reducer;
  const width = empty.length;
  const small = cells === 1 && width <= SMALL_WIDTH;
  const state = small ? partial : new Float64Array(cells * width);
  for (let k = 0; k < width; k++)
    if (small || empty[k] !== 0) for (let at = k; at < cells * width; at += width) state[at] = empty[k];
  if (!source.accumulate?.(reducer, state)) source.run(line => reducer.add(state, line));
  if (small) {
    joinSmall(group, reducer, width);
    return partial;
  }
  return join(group, state, FLOATS, (own, other) => {
    if (!reducer.mergeAll?.(own, other)) for (let at = 0; at < own.length; at += width) reducer.merge(own, other, at);
    return own;
  });
}

/** The rounding error of `sum = a + b`, exactly. */
export function sumError(a: number, b: number, sum: number): number {
  const taken = sum - a;
  return a - (sum - taken) + (b - taken);
}
