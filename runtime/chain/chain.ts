// Puts off the loops and halo exchanges of a time loop, to run them together. Whatever uses their arrays in another way
// catches up first, so results never depend on what is put off. Rewritten time loops catch up before they end, and before any
// call that might read a clock or wait for another process.
//
// Neighbours wait for each other unless they end their chains at the same exchanges. So that rests only on what is the same on
// every process.
import { now } from "../clock";
import { heldBytes } from "../memory/heap";
import { putOff } from "../memory/put-off";
import { world } from "../model/world";
import { observers } from "../observe/observer";
import type { Entry, LoopEntry } from "./entries";
import { runCores, runRest } from "./run";
import { coresOf } from "./schedule";
import { tilingSetting } from "./setting";
import { LEAST_BYTES, cachedBytes, caches, tilingOf, wholeTile } from "./tiles";

/** The ghost widths that a chain's exchanges may add up to. A deeper one saves little more traffic, and needs more cache. */
const MOST_DEPTH = 16;
const MOST_ENTRIES = 512;
const MOST_WITHOUT_EXCHANGE = 32;
const LONGEST_REST = 1023;
const FULL = "its full depth";

/** Where a chain can gain only a little, it needs about this many nests to repay its making. */
const LEAST_STREAK = 8;

/** A nest that may start chains. It rests for longer and longer while they gain nothing. */
export class Starter {
  private misses = 0;
  private rest = 0;
  private knownCached: number | undefined = undefined;

  /** `isLight` tells whether it runs so quickly that even the last cache holds it back. */
  constructor(readonly isLight: boolean) {}

  /** Its chains gain nothing on this many bytes. */
  get cached(): number {
    return (this.knownCached ??= cachedBytes(this.isLight));
  }

  isReady(): boolean {
    if (this.rest === 0) return true;
    this.rest--;
    return false;
  }

  learn(gained: boolean): void {
    this.misses = gained ? 0 : this.misses + 1;
    if (this.misses > 1) this.rest = Math.min(LONGEST_REST, 4 ** (this.misses - 1) - 1);
  }
}

class Chain {
  /** Whether a time loop is running, and has not paused for a call. */
  isOpen = false;
  /** Set while anything is put off. */
  starter: Starter | undefined = undefined;
  private entries: Entry[] = [];
  /** Not counted from the chain's start, so that a process which ends one early comes back into step with the others. */
  private depth = 0;
  private loopsInRow = 0;
  /** Chains in a row in which the neighbours made most exchanges at once. */
  private lonely = 0;
  /** How many nests have run since anything would have ended a chain, and in the streak before. */
  private streak = 0;
  private lastStreak = 0;
  private farBeyondCache: number | undefined = undefined;

  /** Whether a nest may start a chain, if it goes through this many bytes on an average process. */
  mayStart(starter: Starter, bytes: number): boolean {
    if (!this.isLarge(bytes)) return false;
    if (tilingSetting() !== "auto") return true;
    const isCalm = this.streak > LEAST_STREAK || this.lastStreak >= LEAST_STREAK;
    const least = isCalm ? starter.cached : (this.farBeyondCache ??= 2 * cachedBytes(false));
    return this.lonely < 2 && heldBytes() > least && starter.isReady();
  }

  /** Whether `mayStart` is sure to say no, as chains would soon be ended. It is much the quicker to ask. */
  isHopeless(): boolean {
    return this.streak <= LEAST_STREAK && this.lastStreak < LEAST_STREAK && heldBytes() <= this.farBeyondCache!;
  }

  /** A nest that is not starts no chain. A small one spares the program reading the caches' sizes. */
  isLarge(bytes: number): boolean {
    const setting = tilingSetting();
    return setting === "auto" ? bytes >= LEAST_BYTES && bytes >= 2 * caches().own : setting !== "off" && bytes >= 0;
  }

  addLoop(loop: LoopEntry, starter: Starter): void {
    this.starter ??= starter;
    this.add(loop);
  }

  add(entry: Entry): void {
    putOff.finish = this.finish;
    for (let s = 0; s < entry.storages.length; s++) entry.storages[s].isAwaited = true;
    this.entries.push(entry);
  }

  /** Comes before each nest of a time loop, whether or not this process has a part in it. */
  noteLoop(): void {
    if (putOff.wasNeeded) {
      putOff.wasNeeded = false;
      this.lastStreak = this.streak;
      this.streak = 0;
    }
    this.streak++;
    if (++this.loopsInRow % MOST_WITHOUT_EXCHANGE === 0 || this.entries.length >= MOST_ENTRIES) this.finish(FULL);
  }

  /** Comes before each exchange of a time loop. Those with no nest between them count once. */
  noteExchange(width: number): void {
    if (this.loopsInRow > 0) this.depth += width;
    this.loopsInRow = 0;
    if (this.depth < MOST_DEPTH && this.entries.length < MOST_ENTRIES) return;
    this.depth %= MOST_DEPTH;
    this.finish(FULL);
  }

  /** Comes before any other collective of a time loop. */
  noteCollective(cause: string): void {
    if (world.active.size() === world.transport.count) this.depth = this.loopsInRow = 0;
    this.finish(cause);
  }

  /** Comes before a time loop that lies in no other. */
  noteTimeLoop(): void {
    this.depth = this.loopsInRow = this.lonely = 0;
  }

  readonly finish = (cause: string): void => {
    const { entries, starter } = this;
    if (cause !== FULL) putOff.wasNeeded = true;
    if (starter === undefined) return;
    this.entries = [];
    this.starter = putOff.finish = undefined;
    const setting = tilingSetting();
    const start = observers.chain === undefined ? 0 : now();
    const cores = coresOf(entries);
    const tiling = tilingOf(cores, starter.cached, typeof setting === "string" ? undefined : setting);
    const exchanges = entries.length - cores.length;
    // A neighbour may tile, and then makes no exchange before all its cores are done. To wait for it would double the time.
    const order = tiling ?? (exchanges > 1 && world.transport.count > 1 ? wholeTile(cores) : undefined);
    try {
      if (order !== undefined) runCores(cores, order);
      const alone = runRest(entries, order && cores);
      if (exchanges > 2) this.lonely = 2 * alone > exchanges ? this.lonely + 1 : 0;
    } finally {
      for (let e = 0; e < entries.length; e++) release(entries[e]);
    }
    starter.learn(tiling !== undefined);
    observers.chain?.({
      charges: entries.map(entry => entry.charge!),
      tile: tiling && tiling.size.map((size, d) => Math.min(size, tiling.high[d] - tiling.low[d] + 1 - tiling.lag[d])),
      cause,
      milliseconds: now() - start,
    });
  };
}

function release(entry: Entry): void {
  for (let s = 0; s < entry.storages.length; s++) entry.storages[s].isAwaited = false;
  if (entry.kind === "loop") entry.release();
}

export const chain = new Chain();
