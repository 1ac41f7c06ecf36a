// @hpts-intrinsics
/// <reference lib="esnext.disposable" />
import type { Buffers, DType, Elements } from "./dtypes";
import type { Group } from "./groups";
import type { ranges } from "./phantoms";
import type { Location, Range } from "./ranges";
import type { Dims, RangesIn, RangesOf, SectionRanges, SectionSubscripts, Subscripts, Taking } from "./subscripts";

/**
 * An array spread over processes, or a view of one. `DistArray<[Range, Range]>` is a matrix of any layout, and
 * `DistArray<[Range, CollapsedRange], "float32">` is one whose second dimension takes integer subscripts.
 */
export declare abstract class DistArray<
  out Ranges extends readonly Range[] = readonly Range[],
  out T extends DType = "float64",
> {
  readonly [ranges]: Ranges;
  /** The extent of each dimension, over all processes. */
  readonly shape: readonly number[];
  readonly dtype: T;
  /**
   * Reads an element, without communication. A distributed dimension takes a location of its range, shifted at most
   * by its ghost width; a sequential one also takes an integer.
   * @example overall(x, y, (i, j) => b.set(i, j, a.at(i.plus(1), j)));
   */
  at<S extends readonly unknown[]>(this: Taking<S>, ...subscripts: Subscripts<S>): Elements[T];
  /**
   * Writes an element, without communication: the subscripts as for `at`, then the value.
   * @example overall(x, y, (i, j) => a.set(i, j, i.index + j.index));
   */
  set<S extends readonly unknown[]>(
    this: Taking<S>,
    ...subscriptsAndValue: [...Subscripts<S>, value: Elements[T]]
  ): void;
  /**
   * A view that shares the array's elements. Each subscript is `":"` for a whole dimension, `[first, last, step?]`
   * for part of one, or an integer or location, which drops the dimension and restricts the group.
   * @example const interior = a.section([1, n - 2], [1, n - 2]), firstRow = a.section(0, ":");
   */
  section<S extends readonly unknown[], const Chosen extends SectionSubscripts<S>>(
    this: Taking<S>,
    ...subscripts: Chosen
  ): DistArray<SectionRanges<Ranges, Chosen>, T>;
  /** The processes that hold the array. */
  grp(): Group;
  /** The range of one dimension, counted from 0. */
  rng<D extends number>(dimension: D): Ranges[D];
  /** Sets this process's elements to `value`, without communication, and returns the array. */
  fill(value: Elements[T]): this;
  /** Narrows a replicated array to the copies that hold `location`. */
  restrict(location: Location<any, any, "unshifted">): this;
  /** This process's elements, for other libraries. The view keeps the array alive. */
  local(): LocalView<T>;
  /** Frees the elements now, which is never required. Later use is an error. */
  [Symbol.dispose](): void;
}

/** An array of any rank and layout whose dtype is `T`. */
export type AnyArray<T extends DType = DType> = DistArray<readonly Range[], T>;

/** The layout of the `ndarray` package: element (i, j) is `data[offset + i * stride[0] + j * stride[1]]`. */
export interface LocalView<out T extends DType = "float64"> {
  readonly data: Buffers[T];
  readonly shape: number[];
  readonly stride: number[];
  readonly offset: number;
}

export interface ArrayOptions<T extends DType = DType> {
  /** The element type; `"float64"` by default. */
  readonly dtype?: T | undefined;
  /** The processes that hold the array: by default the active group, or the ranges' grid when that is not active. */
  readonly on?: Group | undefined;
}

/** Lists of `Element`, nested to any depth. */
export type Nested<Element> = Element | ArrayLike<Element> | readonly Nested<Element>[];

/**
 * A new array of zeros, without communication. Each of `dims` is a range, or an integer for a sequential dimension.
 * The array is replicated over the process dimensions that it does not use.
 * @example const a = zeros([x, y]), counts = zeros([x, 8], { dtype: "int32" });
 */
export declare function zeros<const D extends Dims, T extends DType = "float64">(
  dims: D,
  options?: ArrayOptions<T>,
): DistArray<RangesOf<D>, NoInfer<T>>;

/** A new array as from `zeros`, with every element set to `value`. */
export declare function full<const D extends Dims, T extends DType = "float64">(
  dims: D,
  value: Elements[NoInfer<T>],
  options?: ArrayOptions<T>,
): DistArray<RangesOf<D>, NoInfer<T>>;

/** A new array of zeros with the ranges, ghost cells and group of `model`, and its dtype unless another is given. */
export declare function zerosLike<A extends AnyArray, T extends DType = A["dtype"]>(
  model: A,
  options?: Pick<ArrayOptions<T>, "dtype">,
): DistArray<RangesIn<A>, NoInfer<T>>;

/**
 * A new array from the whole of `data`, nested or flat in row-major order. Each process keeps its own part.
 * @example const a = fromArray([[1, 2], [3, 4]], [x, y]);
 */
export declare function fromArray<const D extends Dims, T extends DType = "float64">(
  data: NoInfer<Nested<Elements[T] | (T extends "bool" ? number : never)>>,
  dims: D,
  options?: ArrayOptions<T>,
): DistArray<RangesOf<D>, NoInfer<T>>;
