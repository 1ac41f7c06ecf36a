// @hpts-intrinsics
// Every type parameter defaults to `any`, so a plain `Range` or `Location` fits everywhere and is checked at run time.
import type { binds, takes, traits } from "./phantoms";

/** How a range deals its indices to processes. Ranges of different formats are never aligned. */
export type Format = "block" | "cyclic" | "block-cyclic" | "irregular" | "collapsed" | "coordinate";

/** The subscript that `at` or `overall` binds: one index of a range, held by this process. It dies with its body. */
export declare abstract class Location<
  out F extends Format = any,
  out Axis extends number = any,
  out Shift extends "shifted" | "unshifted" = any,
> {
  readonly [traits]: { format: F; axis: Axis; shift: Shift };
  /** The index in the loop header's range (HPJava's backquote). */
  readonly index: number;
  /** The subscript `distance` indices further on. It must stay within the array's ghost cells, which `writeHalo` fills. */
  plus(distance: number): Location<F, Axis, "shifted">;
  /** The subscript `distance` indices back. It must stay within the array's ghost cells, which `writeHalo` fills. */
  minus(distance: number): Location<F, Axis, "shifted">;
}

/** What a loop runs over: a range, or the part of one that `x.for(…)` selects. */
export interface Header<out F extends Format = any, out Axis extends number = any> {
  readonly [binds]: Location<F, Axis>;
  /**
   * Runs `body` for each location that this process holds, in order. No barrier, no copy-in.
   * @example x.overall(i => a.set(i, i.index ** 2));
   */
  overall(body: (location: Location<F, Axis>) => unknown): void;
}

/** The indices 0 to `size() - 1` of an array dimension, and the processes that hold them. */
export declare abstract class Range<
  out F extends Format = any,
  out Axis extends number = any,
  out Ghosts extends boolean = any,
> {
  readonly [traits]: { format: F; axis: Axis; ghosts: Ghosts };
  readonly [binds]: Location<F, Axis>;
  readonly [takes]: any;
  /** The number of indices, over all processes. */
  size(): number;
  /** The process dimension that the range is distributed over. A sequential range has none and returns `undefined`. */
  dim(): Dimension<Axis>;
  /** A subrange: the same locations, renumbered from 0. `last` is included. Unless it is the whole range it has no ghost cells. */
  sub(first: number, last: number, step?: number): this;
  /**
   * A loop header over part of the range, which keeps the range's numbering. `last` is included.
   * @example overall(x.for(1, n - 2), i => …);
   */
  for(first: number, last: number, step?: number): Header<F, Axis>;
  /**
   * Runs `body` for each location that this process holds, in order. No barrier, no copy-in.
   * @example x.overall(i => a.set(i, i.index ** 2));
   */
  overall(body: (location: Location<F, Axis>) => unknown): void;
}

/** One dimension of a process grid. It is also a range with one location per coordinate. */
export declare abstract class Dimension<out Axis extends number = any> extends Range<"coordinate", Axis, boolean> {
  readonly [takes]: Location<"coordinate", Axis, "unshifted">;
  /** This process's coordinate along the dimension. The process must be in the grid. */
  crd(): number;
}

/** One block of ceil(`extent` / P) indices per process. Trailing blocks may be short or empty. */
export declare class BlockRange<out Axis extends number = any> extends Range<"block", Axis, boolean> {
  readonly [takes]: Location<"block", Axis, "unshifted">;
  constructor(extent: number, dimension: Dimension<Axis>);
}

/** The locations of a `BlockRange`, with ghost cells around each block, so that subscripts such as `i.plus(1)` reach a neighbour's elements. */
export declare class ExtBlockRange<out Axis extends number = any> extends Range<"block", Axis, true> {
  readonly [takes]: Location<"block", Axis>;
  /**
   * @param lo Ghost cells below each block; 1 by default.
   * @param hi Ghost cells above each block; `lo` by default.
   */
  constructor(extent: number, dimension: Dimension<Axis>, lo?: number, hi?: number);
}

/** Indices dealt round-robin, one at a time, which evens out irregular work. */
export declare class CyclicRange<out Axis extends number = any> extends Range<"cyclic", Axis, boolean> {
  readonly [takes]: Location<"cyclic", Axis, "unshifted">;
  constructor(extent: number, dimension: Dimension<Axis>);
}

/** Indices dealt round-robin, `blockSize` at a time. */
export declare class BlockCyclicRange<out Axis extends number = any> extends Range<"block-cyclic", Axis, boolean> {
  readonly [takes]: Location<"block-cyclic", Axis, "unshifted">;
  constructor(extent: number, dimension: Dimension<Axis>, blockSize: number);
}

/** One block per process, of the size that `sizes` gives for its coordinate. */
export declare class IrregRange<out Axis extends number = any> extends Range<"irregular", Axis, boolean> {
  readonly [takes]: Location<"irregular", Axis, "unshifted">;
  constructor(sizes: ArrayLike<number>, dimension: Dimension<Axis>);
}

/** A sequential dimension: every process holds all its indices, so it also takes integer subscripts. */
export declare class CollapsedRange extends Range<"collapsed", any, boolean> {
  readonly [traits]: { format: "collapsed"; axis: any; ghosts: boolean; sequential: true };
  readonly [takes]: number | Location<"collapsed", any, "unshifted">;
  constructor(extent: number);
}
