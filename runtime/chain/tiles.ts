// Chooses the size of a chain's tiles, so that a cell stays in a cache from the first loop that meets it to the last.
import { host } from "../host";
import type { Caches } from "../host";
import type { TypedArray } from "../memory/dtype";
import type { Storage } from "../memory/storage";
import { world } from "../model/world";
import { DIRECTIONS } from "./geometry";
import type { Core } from "./schedule";

/** Tiles of `size` cover the cells from `low` to `high`, lags included. */
export interface Tiling {
  readonly low: number[];
  readonly high: number[];
  readonly lag: number[];
  readonly size: number[];
}

/** The share of a cache that chains count on. One process alone counts on less: on a shared machine others use it too. */
const OWN_SHARE = 0.6;
const SHARED_SHARE = 0.5;
/** Plain sweeps wait for memory once they fill this share. A virtual machine may be told of a cache that it hardly gets to use. */
const CACHED_SHARE = 0.75;
const MOST_CACHED = 24 << 20;
/** A light loop gains from a core's own cache too, once its steps are long beside the cost of putting them off. */
const LEAST_LIGHT = 12 << 20;
/** Smaller loops are in a cache on any machine, and short beside the cost of putting them off. */
export const LEAST_BYTES = 2 << 20;
/** A kernel's call costs about as much as a few hundred cells. */
const LEAST_CELLS = 8192;
const LEAST_ROWS = 4;
/** Light loops take rows this long singly: their prefetching then runs on into the next tile's row while the others work. */
const LONG_ROW_CELLS = 3072;
/** Shorter pieces of rows defeat the processor's prefetching, and are mostly the ends of vector loops. */
const LEAST_ROW_CELLS = 256;
/** Tiling pays once the loops use each byte this often. */
const LEAST_REUSE = 1.3;

let known: Caches | undefined;
export const caches = (): Caches => (known ??= host.caches());

/** A sweep over no more bytes than this, on each process, gains nothing from tiles. */
export function cachedBytes(isLight: boolean): number {
  const { own, shared, sharers } = caches();
  const share = Math.min(MOST_CACHED, CACHED_SHARE * shared) / Math.min(sharers, world.transport.count);
  return Math.max(LEAST_BYTES, 2 * own, isLight ? Math.min(share, LEAST_LIGHT) : share);
}

const bytesOf = ({ data }: Storage): number => (data as TypedArray).byteLength;

/** Undefined if the loops may as well run whole. `forced` are sizes to use whatever they gain. */
export function tilingOf(
  cores: readonly Core[],
  cached: number,
  forced: readonly number[] | undefined,
): Tiling | undefined {
  const tiling = wholeTile(cores);
  if (tiling === undefined) return undefined;
  const { low, high, lag, size } = tiling;
  if (forced !== undefined) return { low, high, lag, size: size.map((whole, d) => forced[d] ?? whole) };

  const extents = size.map((whole, d) => Math.max(1, whole - lag[d]));
  const cells = extents[0] * extents[1] * extents[2];
  const storages = new Set<Storage>();
  let held = 0;
  let swept = 0;
  for (let c = 0; c < cores.length; c++) {
    const core = cores[c];
    const share = cellsOf(core) / cells;
    for (let s = 0; s < core.loop.storages.length; s++) {
      const storage = core.loop.storages[s];
      if (core.loop.storages.indexOf(storage) === s) swept += share * bytesOf(storage);
      if (!storages.has(storage)) held += bytesOf(storage);
      storages.add(storage);
    }
  }
  if (held <= cached || swept < LEAST_REUSE * held) return undefined;
  const { own, shared, sharers } = caches();
  const roomIn = (bytes: number): number => (bytes / held) * cells;
  const ownRoom = roomIn(OWN_SHARE * own);
  const sharedRoom = roomIn((SHARED_SHARE * shared) / Math.max(1.6, Math.min(sharers, world.transport.count)));
  const isBanded = fitBands(tiling, extents, ownRoom) || (cells > sharedRoom && fitBands(tiling, extents, sharedRoom));
  if (!isBanded) return cells > sharedRoom && fitStrips(tiling, extents, sharedRoom) ? tiling : undefined;
  if (cores.every(({ loop }) => loop.isLight) && extents[2] === 1 && extents[1] >= LONG_ROW_CELLS) size[0] = 1;
  return tiling;
}

function cellsOf({ low, high }: Core): number {
  return (high[0] - low[0] + 1) * (high[1] - low[1] + 1) * (high[2] - low[2] + 1);
}

/** Undefined if the cores are all empty. */
export function wholeTile(cores: readonly Core[]): Tiling | undefined {
  let tiling: Tiling | undefined;
  for (let c = 0; c < cores.length; c++) {
    const { low, high, lag } = cores[c];
    if (cellsOf(cores[c]) === 0) continue;
    tiling ??= { low: low.map((cell, d) => cell + lag[d]), high: [0, 0, 0], lag: [0, 0, 0], size: [0, 0, 0] };
    for (let d = 0; d < DIRECTIONS; d++) {
      tiling.low[d] = Math.min(tiling.low[d], low[d] + lag[d]);
      tiling.high[d] = Math.max(tiling.high[d], high[d] + lag[d]);
      tiling.lag[d] = Math.max(tiling.lag[d], lag[d]);
      tiling.size[d] = tiling.high[d] - tiling.low[d] + 1;
    }
  }
  return tiling;
}

/** The fewest rows of this many cells that are worth a call. A row of three dimensions is a plane. */
const leastRows = (cells: number, depth: number): number =>
  Math.max(depth > 1 ? 2 : LEAST_ROWS, Math.ceil(LEAST_CELLS / cells));

/** The rows behind a tile that its last loops have yet to use. */
const trailOf = ({ lag }: Tiling, height: number): number => Math.min(height, lag[0] + 2);

/** Makes the tiles bands of whole rows, if those can have no more than `room` cells in use at once. */
function fitBands(tiling: Tiling, [height, width, depth]: readonly number[], room: number): boolean {
  const rows = Math.floor(room / (width * depth)) - trailOf(tiling, height);
  const least = leastRows(width * depth, depth);
  if (rows >= least) tiling.size[0] = Math.min(rows, 4 * least);
  return rows >= least;
}

/** The same with bands that are cut in the second direction. The third is left whole. */
function fitStrips(tiling: Tiling, [height, , depth]: readonly number[], room: number): boolean {
  const { lag, size } = tiling;
  // A strip's edge is fetched again for the next, so it must be wider than its lag.
  const narrowest = Math.max(lag[1], depth > 1 ? 1 : LEAST_ROW_CELLS);
  for (let strips = 2; size[1] / strips >= narrowest; strips++) {
    const strip = Math.ceil(size[1] / strips);
    const rows = leastRows(strip * depth, depth);
    if ((rows + trailOf(tiling, height)) * Math.min(strip + lag[1], size[1]) * depth > room) continue;
    [size[0], size[1]] = [rows, strip];
    return true;
  }
  return false;
}
