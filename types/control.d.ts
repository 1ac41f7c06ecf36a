// @hpts-intrinsics
import type { AnyArray } from "./arrays";
import type { Elements } from "./dtypes";
import type { Group } from "./groups";
import type { binds } from "./phantoms";
import type { CollapsedRange, Header, Range } from "./ranges";

/** The location that a loop over `X` binds. */
export type LocationOf<X extends Header> = X[typeof binds];

/** The location that a loop over a header, or over an extent, binds. A look-up stays clear when `X` is a type parameter. */
export type BoundBy<X extends Header | number> = LocationOf<
  { extent: CollapsedRange; header: Extract<X, Header> }[X extends number ? "extent" : "header"]
>;

/**
 * The members of `group` run `body` with that group active; it must lie within the active group.
 * @returns The body's value, or `undefined` on other processes.
 */
export declare function on<Result>(group: Group, body: () => Result): Result | undefined;

/**
 * The processes that hold `index` of `range` run `body`, with the active group restricted to them.
 * @returns The body's value, or `undefined` on other processes.
 * @example at(x, 1, i => at(y, 4, j => a.set(i, j, 73)));
 */
export declare function at<X extends Range, Result>(
  range: X,
  index: number,
  body: (location: LocationOf<X>) => Result,
): Result | undefined;

/**
 * A parallel loop: each process runs `body` for the locations of `x` that it holds, in order. No barrier, no copy-in.
 * @example overall(x.for(1, n - 2), i => b.set(i, a.at(i.minus(1)) + a.at(i.plus(1))));
 */
export declare function overall<X extends Header>(x: X, body: (i: LocationOf<X>) => unknown): void;
/**
 * Two nested parallel loops, over different process dimensions: each process visits the locations that it holds.
 * @example overall(x, y, (i, j) => c.set(i, j, a.at(i, j) + b.at(i, j)));
 */
export declare function overall<X extends Header, Y extends Header>(
  x: X,
  y: Y,
  body: (i: LocationOf<X>, j: LocationOf<Y>) => unknown,
): void;
/** Three nested parallel loops, over different process dimensions: each process visits the locations that it holds. */
export declare function overall<X extends Header, Y extends Header, Z extends Header>(
  x: X,
  y: Y,
  z: Z,
  body: (i: LocationOf<X>, j: LocationOf<Y>, k: LocationOf<Z>) => unknown,
): void;
/** Any number of nested parallel loops, over different process dimensions: each process visits the locations that it holds. */
export declare function overall<Headers extends readonly Header[]>(
  ...headersAndBody: [...headers: Headers, body: (...locations: LocationsOf<Headers>) => unknown]
): void;

/**
 * A loop in which an integer stands for a sequential range of that extent, as it does in `zeros`.
 * @example overall(x, 3, (i, c) => velocity.set(i, c, 0));
 */
export declare function overall<Headers extends readonly (Header | number)[]>(
  ...headersAndBody: [
    ...headers: Headers,
    body: (...locations: { -readonly [K in keyof Headers]: BoundBy<Headers[K]> }) => unknown,
  ]
): void;

/**
 * `dst[k] = fn(sources[0][k], …)` for aligned arrays of any rank, without communication. Returns `dst`.
 * @example const speed = map(zerosLike(u), Math.hypot, u, v);
 */
export declare function map<Dst extends AnyArray, Sources extends readonly AnyArray[]>(
  dst: Dst,
  fn: (...elements: { -readonly [K in keyof Sources]: Elements[Sources[K]["dtype"]] }) => Elements[Dst["dtype"]],
  ...sources: Sources
): Dst;

/** The locations that nested loops over `Headers` bind. */
export type LocationsOf<Headers extends readonly Header[]> = { -readonly [K in keyof Headers]: LocationOf<Headers[K]> };
