// Where a kernel finds its arguments and leaves its results: 8-byte cells from address 0, all float64 but for bigints.
// A boolean is 0 or 1.
import type { Interface } from "./variant";

/** `simd` has bit 0 set if a SIMD loop was entered, and bit 1 if one was refused. A kernel may scribble on the other two. */
export const HEAD = { simd: 0, scratch: 1, scratchEnd: 2 } as const;

/**
 * `runs` is the address of `runCount` records. `contiguous` is 1 when each iteration moves every array by one element;
 * `lowest` and `highest` bound the indices visited.
 */
export const LEVEL = { runs: 0, runCount: 1, indexStep: 2, contiguous: 3, lowest: 4, highest: 5, extent: 6 } as const;
/** A record of 32-bit integers, in RUN_CELLS cells. */
export const RUN = { count: 0, index: 1, unit: 2 } as const;
export const RUN_CELLS = 2;

/**
 * In bytes: `perUnit` of a run's start, `perStep` of the loop, and `stride` of a shift or an integer subscript,
 * which must lie within `low..high`. A reference has its base address, then one of these for each dimension.
 */
export const DIMENSION = { perUnit: 0, perStep: 1, stride: 2, low: 3, high: 4 } as const;

export const sizeOf = (record: object): number => Object.keys(record).length;

/** The first cell of each part of the arguments. */
export interface AreaLayout {
  readonly results: number;
  readonly scalars: number;
  readonly levels: readonly number[];
  readonly references: readonly number[];
  readonly end: number;
}

export function layOutArea({ results, scalars, levels, references }: Interface): AreaLayout {
  let next = sizeOf(HEAD);
  const reserve = (cells: number): number => (next += cells) - cells;
  return {
    results: reserve(results),
    scalars: reserve(scalars.length),
    levels: levels.map(() => reserve(sizeOf(LEVEL))),
    references: references.map(reference => reserve(1 + reference.subscripts.length * sizeOf(DIMENSION))),
    end: next,
  };
}
