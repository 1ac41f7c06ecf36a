// Where a heat map's values fall on its colour map.
import { badArgument } from "../../model/arguments";
import { LEVELS } from "./colormaps";

export interface PngOptions {
  readonly min?: number;
  readonly max?: number;
  readonly colormap?: string;
}

export function checkBounds(what: string, { min, max }: PngOptions): void {
  if (min !== undefined && !Number.isFinite(min)) throw badArgument(`The min of ${what}`, min, "a finite number");
  if (max !== undefined && !(Number.isFinite(max) && max >= (min ?? max)))
    throw badArgument(
      `The max of ${what}`,
      max,
      min === undefined ? "a finite number" : `a finite number of at least min, ${min}`,
    );
}

/** The values at the two ends of the colour map. `extremes` finds the least and greatest finite elements. */
export function scaleOf({ min, max }: PngOptions, extremes: () => readonly [number, number]): [number, number] {
  if (min !== undefined && max !== undefined) return [min, max];
  const [least, greatest] = extremes();
  const low = min ?? Math.min(max ?? Number.MAX_VALUE, least);
  return [low, max ?? Math.max(low, greatest)];
}

export function levelOf(value: number, low: number, high: number): number {
  if (Number.isNaN(value)) return LEVELS;
  if (value <= low) return 0;
  if (value >= high) return LEVELS - 1;
  // Halving keeps the differences finite.
  return Math.min(LEVELS - 1, Math.floor(((value / 2 - low / 2) / (high / 2 - low / 2)) * LEVELS));
}
