// How the types of subscripts and results follow from an array's ranges.
import type { ranges, takes } from "./phantoms";
import type { CollapsedRange, Location, Range } from "./ranges";

/**
 * An array whose dimensions take the subscripts `S`. Methods infer `S` from `this` rather than compute it from the
 * array's ranges: that keeps `DistArray` covariant, and works when the ranges are type parameters.
 */
export type Taking<S> = { readonly [ranges]: { readonly [D in keyof S]: { readonly [takes]: S[D] } } } | object;

/** `S`, as a list of parameters that takes no part in inferring it. A range of unknown format takes either kind. */
export type Subscripts<S> = S extends infer List extends readonly unknown[]
  ? { -readonly [D in keyof List]: unknown extends List[D] ? Location | number : List[D] }
  : never;

/** The ranges of the array type `A`. */
export type RangesIn<A extends { readonly [ranges]: unknown }> = A[typeof ranges];

/** `[first, last, step?]`, with `last` included. */
export type Triplet = readonly number[];

/** What `section` takes in dimensions whose subscripts are `S`. */
export type SectionSubscripts<S extends readonly unknown[]> = {
  readonly [D in keyof S]: ":" | Triplet | number | Unshifted<S[D]>;
};

export type Unshifted<S> = S extends Location<infer F, infer Axis> ? Location<F, Axis, "unshifted"> : never;

/** The ranges that a section with the subscripts `S` keeps. */
export type SectionRanges<
  Ranges extends readonly Range[],
  S extends readonly unknown[],
  Seen extends unknown[] = [],
> = S extends readonly []
  ? []
  : S extends readonly [infer First, ...infer Rest]
    ? First extends ":" | Triplet
      ? [Ranges[Seen["length"]], ...SectionRanges<Ranges, Rest, [...Seen, First]>]
      : SectionRanges<Ranges, Rest, [...Seen, First]>
    : Range[];

/** The ranges that remain after a reduction along `Dim`. */
export type RangesWithout<
  Ranges extends readonly Range[],
  Dim extends number,
  Seen extends Range[] = [],
> = Ranges extends readonly [infer First extends Range, ...infer Rest extends Range[]]
  ? number extends Dim
    ? { [D in keyof Rest]: Range }
    : Dim extends Seen["length"]
      ? [...Seen, ...Rest]
      : RangesWithout<Rest, Dim, [...Seen, First]>
  : Range[];

/** Each is a range, or an integer for a sequential dimension of that extent. */
export type Dims = readonly (Range | number)[];

/** The ranges of an array built on `D`. */
export type RangesOf<D extends Dims> = { -readonly [K in keyof D]: RangeOf<D[K]> };

/** A look-up, because a conditional type alone would stay opaque when `Dim` is a type parameter. */
export type RangeOf<Dim> = { extent: CollapsedRange; range: Extract<Dim, Range> }[Dim extends number
  ? "extent"
  : "range"];
