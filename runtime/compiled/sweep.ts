// One entry to a nest, as a chain sees it: which levels may be cut, and how far each point reaches into each array.
import type { Extent, Reach } from "../chain/entries";
import { DIRECTIONS, geometryOf } from "../chain/geometry";
import type { DistArray } from "../model/array";
import type { UnitRun } from "./level-frame";
import { firstOf } from "./plan";
import { STILL, tracksOf } from "./touched";
import type { Track } from "./touched";
import type { Chaining, Kernel, Slot } from "./variant";

export interface Sweep extends Extent {
  /** Per direction: the level that is cut along it, or -1, and the cells between its points. */
  readonly levels: readonly number[];
  readonly steps: readonly number[];
  readonly reaches: readonly InputReach[];
}

interface InputReach extends Reach {
  readonly input: Slot;
  readonly low: number[];
  readonly high: number[];
}

interface Use {
  readonly input: Slot;
  readonly array: DistArray;
  readonly writes: boolean;
  readonly tracks: readonly Track[];
}

type Runs = readonly (readonly UnitRun[])[];

/** Undefined if this entry stores nothing. */
export function sweepOf(kernel: Kernel, inputs: readonly unknown[], runs: Runs): Sweep | undefined {
  const chaining = kernel.chaining as Chaining;
  const uses = chaining.touches.flatMap(({ reference, writes, offsets }): Use[] => {
    const { array: input, subscripts, form } = kernel.references[reference];
    const array = firstOf(inputs[input]);
    const tracks = tracksOf(array, form === "family" ? subscripts.slice(1) : subscripts, offsets, runs);
    return tracks === undefined ? [] : [{ input, array, writes, tracks }];
  });
  const anchor = uses.find(use => use.writes);
  if (anchor === undefined) return undefined;

  const along = directedTracks(anchor);
  let levels = along.map(({ level, step }, d) =>
    step > 0 && chaining.separable.includes(level) && along.findIndex(track => track.level === level) === d
      ? level
      : -1,
  );
  const distances = distancesIn(uses, runs, chaining);
  const isOrdered = distances.some(distance => levels.some(level => level >= 0 && distance[level] !== 0));
  // Cutting the outermost level alone keeps the whole order.
  if (isOrdered && !distances.every(isOneWay)) levels = levels.map(level => (level === 0 ? 0 : -1));
  const low = along.map(track => track.low);
  const high = along.map(({ step }, d) => low[d] + (levels[d] < 0 ? 0 : (runs[levels[d]][0].count - 1) * step));
  const steps = along.map(({ step }, d) => (levels[d] < 0 ? 1 : step));
  const sweep = { low, high, isOrdered, levels, steps, reaches: [] as InputReach[] };
  for (const use of uses) addReach(sweep, use);
  return sweep;
}

function directedTracks({ array, tracks }: Use): Track[] {
  const { dimensions } = geometryOf(array);
  return Array.from({ length: DIRECTIONS }, (_, d) => (d < dimensions.length ? tracks[dimensions[d]] : STILL));
}

function addReach(sweep: Sweep & { readonly reaches: InputReach[] }, use: Use): void {
  const { input, writes } = use;
  const tracks = directedTracks(use);
  const follows = ({ level, step }: Track, d: number): boolean =>
    level >= 0 && level === sweep.levels[d] && step === sweep.steps[d];
  const low = tracks.map((track, d) => (follows(track, d) ? track.low - sweep.low[d] : track.lowest - sweep.high[d]));
  const high = tracks.map((track, d) => (follows(track, d) ? track.high : track.highest) - sweep.low[d]);
  const known = sweep.reaches.find(reach => reach.input === input && reach.writes === writes);
  if (known === undefined) return void sweep.reaches.push({ input, writes, low, high });
  for (let d = 0; d < DIRECTIONS; d++) {
    known.low[d] = Math.min(known.low[d], low[d]);
    known.high[d] = Math.max(known.high[d], high[d]);
  }
}

/** Per level, the iterations between two points that meet in a cell; NaN if that is not fixed. */
type Distance = readonly number[];

const isOneWay = (distance: Distance): boolean => distance.every(gap => gap >= 0) || distance.every(gap => gap <= 0);

/** Those between each store and whatever else uses its storage. */
function distancesIn(uses: readonly Use[], runs: Runs, { colours }: Chaining): Distance[] {
  const distances: Distance[] = [];
  for (const store of uses) {
    for (const other of store.writes ? uses : []) {
      const distance = other.array.storage === store.array.storage ? distanceOf(store, other, runs) : undefined;
      const changesColour = (colour: readonly number[]): boolean =>
        Math.abs(colour.reduce((sum, level) => sum + distance![level] * (runs[level][0]?.indexStep ?? 0), 0)) % 2 === 1;
      if (distance !== undefined && !colours.some(changesColour)) distances.push(distance);
    }
  }
  return distances;
}

/** Undefined if they never meet. */
function distanceOf(store: Use, other: Use, runs: Runs): Distance | undefined {
  const distance = runs.map(own => (own.length === 0 || (own.length === 1 && own[0].count === 1) ? 0 : NaN));
  for (let d = 0; d < store.tracks.length; d++) {
    const [a, b] = [store.tracks[d], other.tracks[d]];
    if (a.highest < b.lowest || b.highest < a.lowest) return undefined;
    if (a.level < 0 || a.level !== b.level || a.step !== b.step || a.low < a.high || b.low < b.high) continue;
    if ((a.low - b.low) % a.step !== 0) return undefined;
    distance[a.level] = (a.low - b.low) / a.step;
  }
  return distance;
}
