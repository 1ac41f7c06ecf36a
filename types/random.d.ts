// @hpts-intrinsics
// Random numbers that are pure functions of their arguments, and so the same on any layout and process count.
import type { AnyArray } from "./arrays";

/**
 * Number `n` of a stream: uniform in [0, 1), with 53 bits. `seed` and `n` are integers from 0 to 2^53 - 1, and `stream`,
 * 0 by default, is below 2^32.
 * @example overall(x, i => u.set(i, random(seed, i.index, step)));
 */
export declare function random(seed: number, n: number, stream?: number): number;

/** As `random`, and independent of it, but from the standard normal distribution. */
export declare function randomNormal(seed: number, n: number, stream?: number): number;

export interface RandomOptions {
  /** `"uniform"` by default. */
  readonly distribution?: "uniform" | "normal" | undefined;
  /** 0 by default. */
  readonly stream?: number | undefined;
}

/**
 * Gives element `n`, in row-major order, `random(seed, n, stream)` or `randomNormal(…)`, without communication. Returns the array.
 * @example const noise = fillRandom(zeros([x, y]), 42, { distribution: "normal" });
 */
export declare function fillRandom<A extends AnyArray<"float64" | "float32" | "object">>(
  array: A,
  seed: number,
  options?: RandomOptions,
): A;
