// Carries out a chain: the cores tile by tile, and then the rims and exchanges in the program's order.
import { now } from "../clock";
import { world } from "../model/world";
import type { Entry, ExchangeEntry, LoopEntry } from "./entries";
import { DIRECTIONS } from "./geometry";
import type { Core } from "./schedule";
import type { Tiling } from "./tiles";

/** Does all of `runCores`, or returns false. */
export type TileRunner = (cores: readonly Core[], tiling: Tiling) => boolean;

interface NativeTiles {
  run?: TileRunner;
}

/** `node/install.ts` fills it in. */
export const nativeTiles: NativeTiles = {};

export function runCores(cores: readonly Core[], tiling: Tiling): void {
  const { low, high, size } = tiling;
  // The profile times each loop.
  if (cores[0].loop.charge === undefined && nativeTiles.run?.(cores, tiling)) return;
  for (let third = low[2]; third <= high[2]; third += size[2]) {
    for (let second = low[1]; second <= high[1]; second += size[1]) {
      const present = cores.filter(core => select(core, 2, third, size[2]) && select(core, 1, second, size[1]));
      for (let first = low[0]; first <= high[0]; first += size[0]) runTile(present, first, size[0]);
    }
  }
}

function runTile(cores: readonly Core[], start: number, rows: number): void {
  for (let c = 0; c < cores.length; c++) if (select(cores[c], 0, start, rows)) runLoop(cores[c].loop);
}

function select({ loop, low, high, lag }: Core, d: number, start: number, size: number): boolean {
  const from = start - lag[d];
  const to = from + size - 1;
  return loop.select(d, from < low[d] ? low[d] : from, to > high[d] ? high[d] : to);
}

/**
 * Runs what `cores` leave of the entries: all of them, if there are none. Returns how many exchanges met a neighbour
 * outside any chain. If one throws, as in a cancelled call, the loops still run, since the program has passed them.
 */
export function runRest(entries: readonly Entry[], cores: readonly Core[] | undefined): number {
  let alone = 0;
  let failure: { error: unknown } | undefined;
  for (let e = 0, c = 0; e < entries.length; e++) {
    const entry = entries[e];
    if (entry.kind === "loop") {
      if (cores === undefined) runPiece(entry, entry.extent.low, entry.extent.high);
      else runRim(cores[c++]);
    } else if (failure === undefined) {
      try {
        if (!runExchange(entry)) alone++;
      } catch (error) {
        failure = { error };
      }
    }
  }
  if (failure !== undefined) throw failure.error;
  return alone;
}

/** The last direction comes first, which keeps the order that an ordered loop needs. */
function runRim(core: Core): void {
  const { loop } = core;
  const { extent } = loop;
  const low = core.low.slice();
  const high = core.high.slice();
  for (let d = DIRECTIONS - 1; d >= 0; d--) {
    low[d] = extent.low[d];
    high[d] = core.low[d] - 1;
    if (low[d] <= high[d]) runPiece(loop, low, high);
    low[d] = core.high[d] + 1;
    high[d] = extent.high[d];
    if (low[d] <= high[d]) runPiece(loop, low, high);
    low[d] = extent.low[d];
  }
}

function runPiece(loop: LoopEntry, low: readonly number[], high: readonly number[]): void {
  for (let d = 0; d < DIRECTIONS; d++) if (!loop.select(d, low[d], high[d])) return;
  runLoop(loop);
}

function runLoop(loop: LoopEntry): void {
  if (loop.charge === undefined) return loop.run();
  const start = now();
  loop.run();
  loop.charge.milliseconds += now() - start;
}

function runExchange(exchange: ExchangeEntry): boolean {
  const { charge } = exchange;
  if (charge === undefined) return exchange.run();
  const { traffic } = world.transport;
  const { bytes, waitMs } = traffic;
  const start = now();
  const isShared = exchange.run();
  charge.milliseconds += now() - start;
  charge.waitMs += traffic.waitMs - waitMs;
  charge.bytes += traffic.bytes - bytes;
  return isShared;
}
