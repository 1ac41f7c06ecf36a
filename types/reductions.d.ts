// @hpts-intrinsics
// The collectives that combine elements. Every process of the active group calls them.
import type { AnyArray, DistArray } from "./arrays";
import type { MaskOptions, Operation } from "./collectives";
import type { DType, ReducibleDType, Scalars } from "./dtypes";
import type { Range } from "./ranges";
import type { RangesIn, RangesWithout } from "./subscripts";

/** An extreme element and its index in each dimension. */
export interface Extremum<T extends ReducibleDType = "float64"> {
  value: Scalars[T];
  index: number[];
}

/** The extreme element of each line, and its index along the line. */
export interface Extrema<Ranges extends readonly Range[], T extends ReducibleDType = "float64"> {
  value: DistArray<Ranges, T>;
  index: DistArray<Ranges, "int32">;
}

/** The dtype of sums and products of `T`. */
export type Widened<T extends DType> = T extends "int64" ? "int64" : "float64";

export interface PrefixOptions {
  /** `"sum"` by default. */
  readonly op?: Operation | undefined;
  /** 0 by default. */
  readonly dim?: number | undefined;
  /** Whether each result leaves out its own element; false by default. */
  readonly exclusive?: boolean | undefined;
}

/** Collective: the correctly rounded sum, whose bits do not depend on layout or process count; 0 if empty. Integer sums do not wrap. */
export declare function sum<T extends ReducibleDType>(array: AnyArray<T>, options?: MaskOptions): Scalars[T];

/** Collective: the product of the elements; 1 if there are none. */
export declare function product<T extends ReducibleDType>(array: AnyArray<T>, options?: MaskOptions): Scalars[T];

/** Collective: the largest element; NaN if there is one, and -Infinity (even for `int64`) if there are no elements. */
export declare function maxval<T extends ReducibleDType>(array: AnyArray<T>, options?: MaskOptions): Scalars[T];

/** Collective: the smallest element; NaN if there is one, and Infinity (even for `int64`) if there are no elements. */
export declare function minval<T extends ReducibleDType>(array: AnyArray<T>, options?: MaskOptions): Scalars[T];

/** Collective: the correctly rounded sum of the rounded products of corresponding elements. */
export declare function dotProduct<T extends ReducibleDType>(a: AnyArray<T>, b: AnyArray<ReducibleDType>): Scalars[T];

/** Collective: whether every element is truthy; true if there are none. */
export declare function all(array: AnyArray, options?: MaskOptions): boolean;

/** Collective: whether some element is truthy. */
export declare function any(array: AnyArray, options?: MaskOptions): boolean;

/** Collective: the number of truthy elements. */
export declare function count(array: AnyArray, options?: MaskOptions): number;

/** Collective: the first largest element in row-major order (the first NaN, if any) and its index; `undefined` if there are no elements. */
export declare function maxloc<T extends ReducibleDType>(
  array: AnyArray<T>,
  options?: MaskOptions,
): Extremum<T> | undefined;

/** Collective: the first smallest element in row-major order (the first NaN, if any) and its index; `undefined` if there are no elements. */
export declare function minloc<T extends ReducibleDType>(
  array: AnyArray<T>,
  options?: MaskOptions,
): Extremum<T> | undefined;

/** Collective: `sum` of each line along `dim`, as a new array over the remaining ranges. */
export declare function sumDim<A extends AnyArray<ReducibleDType>, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, Widened<A["dtype"]>>;

/** Collective: `product` of each line along `dim`, as a new array over the remaining ranges. */
export declare function productDim<A extends AnyArray<ReducibleDType>, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, Widened<A["dtype"]>>;

/** Collective: `maxval` of each line along `dim`, as a new array over the remaining ranges. */
export declare function maxvalDim<A extends AnyArray<ReducibleDType>, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, A["dtype"]>;

/** Collective: `minval` of each line along `dim`, as a new array over the remaining ranges. */
export declare function minvalDim<A extends AnyArray<ReducibleDType>, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, A["dtype"]>;

/** Collective: `all` of each line along `dim`, as a new array over the remaining ranges. */
export declare function allDim<A extends AnyArray, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, "bool">;

/** Collective: `any` of each line along `dim`, as a new array over the remaining ranges. */
export declare function anyDim<A extends AnyArray, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, "bool">;

/** Collective: `count` of each line along `dim`, as a new array over the remaining ranges. */
export declare function countDim<A extends AnyArray, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): DistArray<RangesWithout<RangesIn<A>, Dim>, "int32">;

/** Collective: `maxloc` of each line along `dim`, as two new arrays over the remaining ranges. */
export declare function maxlocDim<A extends AnyArray<ReducibleDType>, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): Extrema<RangesWithout<RangesIn<A>, Dim>, A["dtype"]>;

/** Collective: `minloc` of each line along `dim`, as two new arrays over the remaining ranges. */
export declare function minlocDim<A extends AnyArray<ReducibleDType>, Dim extends number>(
  array: A,
  dim: Dim,
  options?: MaskOptions,
): Extrema<RangesWithout<RangesIn<A>, Dim>, A["dtype"]>;

/** Collective: a running reduction of `src` along a dimension, into an aligned `dst`. */
export declare function prefix(
  dst: AnyArray<ReducibleDType>,
  src: AnyArray<ReducibleDType>,
  options?: PrefixOptions,
): void;

/**
 * Collective: joins one value from each process, and returns the result on all of them.
 * @example const total = allReduce(partial, "sum");
 */
export declare function allReduce(value: number, op: Operation): number;
/** Collective: joins one bigint from each process, and returns the result on all of them. */
export declare function allReduce(value: bigint, op: Operation): bigint;
/** Collective: joins one array of numbers from each process, element by element, into a new one. */
export declare function allReduce(values: readonly number[], op: Operation): number[];
/**
 * Collective: joins one typed array from each process, element by element, into a new one of its kind.
 * @example const histogram = allReduce(tally, "sum");
 */
export declare function allReduce<List extends ArrayBufferView & ArrayLike<number | bigint>>(
  values: List,
  op: Operation,
): List;

/**
 * Collective: joins the copies of a replicated array, element by element, so that they are equal again. Returns the array.
 * @example overall(x, i => bins.set(bin(i), bins.at(bin(i)) + 1)); reduceCopies(bins, "sum");
 */
export declare function reduceCopies<A extends AnyArray<ReducibleDType>>(array: A, op: Operation): A;
