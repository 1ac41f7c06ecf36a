// A link says how one dimension of a source maps to one of a destination; a transfer is the product of its links.
import { floorDivide, modulo } from "../../model/arithmetic";
import type { Axis } from "../../model/axis";
import type { ContiguousFormat } from "../../model/format";
import type { Range } from "../../model/range";
import type { Box } from "./box";
import { addOwners, addPartners, overlap } from "./overlap";

export interface Link {
  readonly from: Axis;
  readonly to: Axis;
  /** The coordinates of `from` that may have something for this process. */
  sources(): Iterable<number>;
  /** The coordinates of `to` that may need something of this process. */
  targets(): Iterable<number>;
  /** What goes from one coordinate to another, as boxes of source and destination slots. */
  pieces(fromCoordinate: number, toCoordinate: number): Box[];
}

/** `count` consecutive indices of the source, and where they go. */
export interface Window {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export function windowLink(
  to: Axis,
  from: Axis,
  windows: readonly Window[] = [{ from: 0, to: 0, count: from.range.extent }],
): Link {
  const pairs = windows
    .filter(({ count }) => count > 0)
    .map(window => [
      from.range.sub(window.from, window.from + window.count - 1),
      to.range.sub(window.to, window.to + window.count - 1),
    ]);
  const partners = (own: 0 | 1): Set<number> => {
    const found = new Set<number>();
    for (const pair of pairs) addPartners(pair[own], pair[1 - own], found);
    return found;
  };
  return {
    from,
    to,
    sources: () => partners(1),
    targets: () => partners(0),
    pieces(fromCoordinate, toCoordinate) {
      const pieces: Box[] = [];
      for (const pair of pairs)
        for (const piece of overlap(pair[0], fromCoordinate, pair[1], toCoordinate)) pieces.push(piece);
      return pieces;
    },
  };
}

/** The windows of `dst[k] = src[k + amount]`. */
export function shiftWindows(extent: number, amount: number, cyclic: boolean): Window[] {
  if (!cyclic) return [{ from: Math.max(amount, 0), to: Math.max(-amount, 0), count: extent - Math.abs(amount) }];
  const remainder = extent === 0 ? 0 : amount % extent;
  const turn = remainder < 0 ? remainder + extent : remainder + 0;
  return [
    { from: turn, to: 0, count: extent - turn },
    { from: 0, to: extent - turn, count: turn },
  ];
}

/** What the cells past the ends of a range stand for; with "edge", nothing. */
export type Ends = "edge" | "cyclic" | keyof typeof REFLECTIONS;

const folded = (index: number, period: number, turn: number): number =>
  Math.min(modulo(index, period), turn - modulo(index, period));

/** The index that one past the ends stands for. */
const REFLECTIONS = {
  clamp: (index: number, extent: number): number => (index < 0 ? 0 : extent - 1),
  mirror: (index: number, extent: number): number => (extent === 1 ? 0 : folded(index, 2 * extent - 2, 2 * extent - 2)),
  symmetric: (index: number, extent: number): number => folded(index, 2 * extent, 2 * extent - 1),
};

/** Links each block, with `lo` and `hi` of its ghost cells, to the cells that they mirror. */
export function haloLink(axis: Axis, lo: number, hi: number, ends: Ends): Link {
  const { range } = axis;
  const format = range.format as ContiguousFormat;
  const widened = (coordinate: number, before: number, after: number): Window[] => {
    const start = format.start(coordinate);
    const size = format.start(coordinate + 1) - start;
    if (size === 0) return [];
    return [
      [0, size],
      [-before, before],
      [size, after],
    ].flatMap(([slot, count]) => wrap(range, start + slot, slot, count, ends));
  };
  const owners = (windows: Window[]): Set<number> => {
    const found = new Set<number>();
    for (const { from, count } of windows) addOwners(range, from, 1, count, found);
    return found;
  };
  // The blocks near either end may reflect any other.
  const nearEnds = (): Window[] =>
    ends === "edge" || ends === "cyclic"
      ? []
      : [...wrap(range, 0, 0, lo, "edge"), ...wrap(range, range.extent - hi, 0, hi, "edge")];
  return {
    from: axis,
    to: axis,
    sources: () => owners(widened(range.coordinate, lo, hi)),
    targets: () => owners([...widened(range.coordinate, hi, lo), ...nearEnds()]),
    pieces: (fromCoordinate, toCoordinate) =>
      widened(toCoordinate, lo, hi).flatMap(({ from, to, count }) =>
        format
          .runs(fromCoordinate, from, 1, count)
          .map(run => ({ starts: [run.slot, to + run.index], loops: [{ count: run.count, steps: [1, 1] }] })),
      ),
  };
}

/** The indices that `count` cells from `index` stand for, as windows onto the slots from `slot`. */
function wrap({ extent }: Range, index: number, slot: number, count: number, ends: Ends): Window[] {
  const windows: Window[] = [];
  if (count === 0 || extent === 0) return windows;
  for (let lap = floorDivide(index, extent); lap * extent < index + count; lap++) {
    const first = Math.max(index, lap * extent);
    const end = Math.min(index + count, (lap + 1) * extent);
    if (ends === "cyclic" || lap === 0) {
      windows.push({ from: first - lap * extent, to: slot + first - index, count: end - first });
    } else if (ends !== "edge") {
      for (let cell = first; cell < end; cell++)
        windows.push({ from: REFLECTIONS[ends](cell, extent), to: slot + cell - index, count: 1 });
    }
  }
  return windows;
}
