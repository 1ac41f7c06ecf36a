// The cells of its storage that a load or store meets in one entry to a nest.
import { geometryOf } from "../chain/geometry";
import type { DistArray } from "../model/array";
import type { UnitRun } from "./level-frame";
import type { Subscript } from "./site";

/** Along one dimension of the whole array. */
export interface Track {
  /** The level that moves it, by `step` cells in each iteration; or -1. */
  level: number;
  step: number;
  /** In the level's first iteration. */
  low: number;
  high: number;
  /** In all iterations. */
  lowest: number;
  highest: number;
}

export const STILL: Track = { level: -1, step: 0, low: 0, high: 0, lowest: 0, highest: 0 };

/** Undefined if it meets none. `offsets` are a `Touch`'s. */
export function tracksOf(
  array: DistArray,
  subscripts: readonly Subscript[],
  offsets: readonly (number | null)[],
  runs: readonly (readonly UnitRun[])[],
): Track[] | undefined {
  if (array.storage.data.length === 0) return undefined;
  const geometry = geometryOf(array);
  const tracks = geometry
    .cellAt(array.offset)
    .map((cell): Track => ({ level: -1, step: 0, low: cell, high: cell, lowest: cell, highest: cell }));
  for (let d = 0; d < subscripts.length; d++) {
    const axis = array.axes[d];
    const { range, stride } = axis;
    const { level } = subscripts[d];
    const offset = offsets[d];
    const track = tracks[geometry.dimensionOf(axis)];
    const slots =
      level === undefined
        ? [offset ?? 0, offset ?? range.extent - 1].map(index => range.base + index * range.step)
        : runs[level].flatMap(({ slot, slotStep, count }) => [slot, slot + (count - 1) * slotStep]);
    if (slots.length === 0) return undefined;
    const cells = slots.map(slot => axis.offsetOfSlot(slot) / stride);
    const below = level === undefined ? 0 : (offset ?? -range.ghostLo);
    const above = level === undefined ? 0 : (offset ?? range.ghostHi);
    const [lowest, highest] = [Math.min(...cells) + below, Math.max(...cells) + above];
    const moves = level !== undefined && runs[level].length === 1 && runs[level][0].count > 1;
    if (moves) [track.level, track.step] = [level, (cells[1] - cells[0]) / (runs[level][0].count - 1)];
    track.low += moves ? cells[0] + below : lowest;
    track.high += moves ? cells[0] + above : highest;
    track.lowest += lowest;
    track.highest += highest;
  }
  return tracks;
}
