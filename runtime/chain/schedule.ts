// Splits each loop of a chain into a core, which needs no exchange and runs tile by tile, and a rim, which runs in order
// afterwards. Each core trails behind those that it depends on by its lag.
import type { Storage } from "../memory/storage";
import type { Entry, ExchangeEntry, LoopEntry, Reach } from "./entries";
import { DIRECTIONS } from "./geometry";

export interface Core {
  readonly loop: LoopEntry;
  readonly low: number[];
  readonly high: number[];
  /** The point `p` runs with the tile that holds `p + lag`. */
  readonly lag: number[];
}

/** What earlier entries have done to a storage, by their writes or by all their uses. */
class History {
  /** The cell `c` was last met in the tile that holds `c + lag`, or before. */
  readonly lag: (number | undefined)[] = [undefined, undefined, undefined];
  /** Rims and exchanges keep to the cells below `from` and above `to`. */
  readonly from: (number | undefined)[] = [undefined, undefined, undefined];
  readonly to: (number | undefined)[] = [undefined, undefined, undefined];
}

class Histories {
  readonly writes = new History();
  readonly uses = new History();
}

function raise(bounds: (number | undefined)[], d: number, value: number): void {
  if (bounds[d] === undefined || bounds[d] < value) bounds[d] = value;
}

function lower(bounds: (number | undefined)[], d: number, value: number): void {
  if (bounds[d] === undefined || bounds[d] > value) bounds[d] = value;
}

/** One core for each loop, in order. */
export function coresOf(entries: readonly Entry[]): Core[] {
  const histories = new Map<Storage, Histories>();
  const cores: Core[] = [];
  for (let e = 0; e < entries.length; e++) {
    const entry = entries[e];
    const own: Histories[] = [];
    for (let s = 0; s < entry.storages.length; s++) {
      if (!histories.has(entry.storages[s])) histories.set(entry.storages[s], new Histories());
      own.push(histories.get(entry.storages[s])!);
    }
    if (entry.kind === "exchange") noteExchange(entry, own[0]);
    else cores.push(noteCore(coreOf(entry, own), own));
  }
  return cores;
}

function noteExchange({ borders }: ExchangeEntry, { writes, uses }: Histories): void {
  for (let b = 0; b < borders.length; b++) {
    const { direction: d, side, edge, width } = borders[b];
    if (side === "low") {
      raise(writes.from, d, edge);
      raise(uses.from, d, edge + width);
    } else {
      lower(writes.to, d, edge);
      lower(uses.to, d, edge - width);
    }
  }
}

function coreOf(loop: LoopEntry, histories: readonly Histories[]): Core {
  const { extent, reaches } = loop;
  const core: Core = { loop, low: extent.low.slice(), high: extent.high.slice(), lag: [0, 0, 0] };
  const { low, high } = core;
  for (let r = 0; r < reaches.length; r++) {
    const reach = reaches[r];
    const { lag, from, to } = reach.writes ? histories[r].uses : histories[r].writes;
    for (let d = 0; d < DIRECTIONS; d++) {
      if (lag[d] !== undefined) raise(core.lag, d, lag[d]! + reach.high[d]);
      if (from[d] !== undefined) raise(low, d, from[d]! - reach.low[d]);
      if (to[d] !== undefined) lower(high, d, to[d]! - reach.high[d]);
    }
  }
  for (let d = 0; d < DIRECTIONS; d++) {
    // An ordered loop can have no low rim, whose points would run after those that depend on them.
    if (low[d] > extent.high[d] || (extent.isOrdered && low[d] > extent.low[d])) low[d] = extent.high[d] + 1;
    raise(high, d, low[d] - 1);
  }
  return core;
}

function noteCore(core: Core, histories: readonly Histories[]): Core {
  const { reaches } = core.loop;
  for (let r = 0; r < reaches.length; r++) {
    noteReach(core, reaches[r], histories[r].uses);
    if (reaches[r].writes) noteReach(core, reaches[r], histories[r].writes);
  }
  return core;
}

function noteReach({ loop: { extent }, low, high, lag }: Core, reach: Reach, history: History): void {
  for (let d = 0; d < DIRECTIONS; d++) {
    raise(history.lag, d, lag[d] - reach.low[d]);
    if (low[d] > extent.low[d]) raise(history.from, d, low[d] + reach.high[d]);
    if (high[d] < extent.high[d]) lower(history.to, d, high[d] + reach.low[d]);
  }
}
