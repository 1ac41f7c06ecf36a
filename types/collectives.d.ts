// @hpts-intrinsics
// The collectives that move data. Every process of the active group calls them; the destination comes first.
import type { AnyArray, DistArray } from "./arrays";
import type { DType, Elements, FlatArrays, NumericDType, ReducibleDType } from "./dtypes";
import type { Range } from "./ranges";

/** How two values are joined. */
export type Operation = "sum" | "product" | "min" | "max";

export interface MaskOptions {
  /** Only elements where this aligned array is true take part. */
  readonly mask?: AnyArray<"bool"> | undefined;
}

export interface ScatterOptions extends MaskOptions {
  /** Folds each element into what the destination holds, instead of replacing it. */
  readonly combine?: Operation | undefined;
}

/**
 * What the ghost cells past the ends of `a b c d` get: nothing (`"edge"`), `c d | a b` (`"cyclic"`), `a a | a b`
 * (`"clamp"`), `c b | a b` (`"mirror"`), `b a | a b` (`"symmetric"`) or `value` (`"constant"`). `"none"` skips the dimension.
 */
export type HaloMode = "edge" | "cyclic" | "none" | "clamp" | "mirror" | "symmetric" | "constant";

export interface HaloOptions<T extends DType = DType> {
  /** How many ghost cells to fill, all by default: a number, or one entry per dimension, each a number or `[lo, hi]`. */
  readonly width?: number | readonly (number | readonly number[])[] | undefined;
  /** One mode, or one per dimension; `"edge"` by default. */
  readonly mode?: HaloMode | readonly HaloMode[] | undefined;
  /** For the mode `"constant"`: one element, or one per dimension; 0 by default. */
  readonly value?: Elements[T] | readonly Elements[T][] | undefined;
}

/** Collective: copies `src` to `dst`, which has the same shape and dtype but any layout, even on another grid. */
export declare function remap<T extends DType>(dst: AnyArray<T>, src: AnyArray<NoInfer<T>>): void;

/** Copies `src` to an aligned `dst`. It never communicates; for other layouts use `remap`. */
export declare function copy<T extends DType>(dst: AnyArray<T>, src: AnyArray<NoInfer<T>>): void;

/**
 * Collective: fills the array's ghost cells, corners included, with its neighbours' elements. Call it after the array
 * changes and before a loop that reads shifted subscripts.
 * @example writeHalo(board, { mode: "cyclic" });
 */
export declare function writeHalo<T extends DType>(array: AnyArray<T>, options?: HaloOptions<NoInfer<T>>): void;

/** Collective: `dst[k] = src[k + amount]` along `dim` (default 0), for aligned arrays. The rest of `dst` is unchanged. */
export declare function shift<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  amount: number,
  dim?: number,
): void;

/** Collective: `dst[k] = src[k + amount]` along `dim` (default 0), for aligned arrays, wrapping round at the ends. */
export declare function cshift<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  amount: number,
  dim?: number,
): void;

/** Collective: a `shift` with its own amount for each line. `amounts` holds integers and has the shape of `src` without `dim`. */
export declare function skew<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  amounts: AnyArray<NumericDType>,
  dim: number,
): void;

/** Collective: a `cshift` with its own amount for each line. `amounts` holds integers and has the shape of `src` without `dim`. */
export declare function cskew<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  amounts: AnyArray<NumericDType>,
  dim: number,
): void;

/** Collective: dimension `d` of `dst` is dimension `axes[d]` of `src`. Without `axes` the dimensions are reversed, as in NumPy. */
export declare function transpose<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  axes?: readonly number[],
): void;

/** Collective: `dst[k] = src[subscripts[0][k], subscripts[1][k], …]`. The subscripts and mask are aligned with `dst`. */
export declare function gather<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  subscripts: readonly AnyArray<NumericDType>[],
  options?: MaskOptions,
): void;

/**
 * Collective: `dst[subscripts[0][k], …] = src[k]`. The subscripts and mask are aligned with `src`, whose elements
 * apply in row-major order, so the last one wins.
 * @example scatter(histogram, ones, [bins], { combine: "sum" });
 */
export declare function scatter<T extends DType>(
  dst: AnyArray<T>,
  src: AnyArray<NoInfer<T>>,
  subscripts: readonly AnyArray<NumericDType>[],
  options?: ScatterOptions,
): void;

/**
 * Collective: the element of a rank-0 array, on every process.
 * @example const corner = broadcast(a.section(0, 0));
 */
export declare function broadcast<T extends DType>(
  array: DistArray<readonly Range[] & { readonly 0?: never }, T>,
): Elements[T];
/**
 * Collective: a structured clone of the value that one process passes, on every process. The others' values are ignored.
 * @example const settings = broadcast(processId() === 0 ? readSettings() : undefined);
 */
export declare function broadcast<Value>(
  value: Value & ([Value] extends [AnyArray] ? never : unknown),
  options?: BroadcastOptions,
): Value;
/** Collective: a structured clone of the value that one process passes. This form also takes a value of a generic type. */
export declare function broadcast<Value>(value: Value, options: BroadcastOptions): Value;

export interface BroadcastOptions {
  /** The sender's place in the active group; 0 by default. */
  readonly from?: number | undefined;
}

/**
 * Collective: sorts an array of rank 1 in place: ascending, stable, with -0 equal to 0 and NaN last. The `others`, in
 * any layouts, move with it along their first dimension.
 * @example sort(cell, position, velocity);
 */
export declare function sort(keys: AnyArray<ReducibleDType>, ...others: AnyArray[]): void;

/** Collective: the whole array on every process, flat in row-major order. */
export declare function collect<T extends DType>(array: AnyArray<T>): FlatArrays[T];

/** Collective: waits until every process of the active group has reached it. */
export declare function barrier(): void;

/** Collective: `console.log` once, by the active group's first process. Distributed arrays are shown as NumPy shows them. */
export declare function print(...values: unknown[]): void;
