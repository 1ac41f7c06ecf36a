// Where a kernel finds its arguments and leaves its results: 8-byte cells from address 0, all float64 but for bigints.
import type { Kernel, Signature } from "./site";

/** The values that failed a check, whether a SIMD loop was entered, and two cells that a kernel may scribble on. */
export const RESULT = { value: 0, last: 1, step: 2, vectorised: 3, scratch: 4, scratchEnd: 5 } as const;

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
export const TABLE = { address: 0, rows: 1, columns: 2 } as const;

export const sizeOf = (record: object): number => Object.keys(record).length;

/** The first cell of each part of the arguments. */
export interface AreaLayout {
  readonly scalars: number;
  readonly levels: readonly number[];
  readonly references: readonly number[];
  readonly tables: readonly number[];
  readonly end: number;
}

export function layOutArea(signature: Signature, kernel: Pick<Kernel, "scalars" | "tables">): AreaLayout {
  let next = sizeOf(RESULT);
  const reserve = (cells: number): number => (next += cells) - cells;
  return {
    scalars: reserve(kernel.scalars.length),
    levels: signature.levels.map(() => reserve(sizeOf(LEVEL))),
    references: signature.references.map(reference => reserve(1 + reference.subscripts.length * sizeOf(DIMENSION))),
    tables: kernel.tables.map(() => reserve(sizeOf(TABLE))),
    end: next,
  };
}
