// Decides when a time loop is handed to native code. Its nests are then one kernel, and its steps cost no JavaScript.
// Each process decides for itself, as the messages are the same either way.
import { chain } from "../chain/chain";
import { tilingSetting } from "../chain/setting";
import { now } from "../clock";
import type { Description, Links } from "../compiled/description";
import type { NativePolicy } from "../compiled/engines";
import { SITE_VERSION } from "../compiled/site";
import type { TimeLoopSite } from "../compiled/site";
import { DescribedFunction } from "../compiled/steps";
import type { Variant } from "../compiled/variant";
import { Variants } from "../compiled/variants";
import type { ArrayScope } from "../model/array-scope";
import { CollapsedRange } from "../model/ranges";
import { observers } from "../observe/observer";
import { COLLECTIVE_NAMES } from "./collective";
import type { Driver } from "./driver";
import { Run } from "./run";
import type { Ending } from "./run";

/** Tests change these. */
export const turnLimits = {
  /** Turns are timed this many at a time. The first such window is often slow, as it compiles the nests. */
  window: 128,
  /** Longer turns are never compiled. */
  quickMs: 0.5,
  /** Handing it over costs about as much as this many turns gain. */
  cost: 32,
};

/** A loop that gains nothing is left alone for ever more windows. */
const LONGEST_REST = 4096;
/** How many hand-overs that gain nothing its earlier gains can pay for. */
const MOST_CREDIT = 8;

/** Compiling stalls the program, and longer turns gain less by it: one window of the shortest is enough, but 16 of the longest. */
const meritOf = (turnMs: number): number => (turnLimits.quickMs / 4 / turnMs) ** 2;

/** What time loops need of the platform. */
export interface TurnTools {
  /** Undefined if loops will get no native code. */
  policy(): NativePolicy | undefined;
  /** Undefined until it has been built. */
  driver(): Driver | undefined;
}

/** Emitted code counts `wait` down at the start of each turn, and calls `run` when that is negative. Those two must not change. */
export class TimeLoop {
  wait = 0;
  /** Whether each entry tries native code at once. The first does, as the cache may have it. */
  private isEager = true;
  private credit = MOST_CREDIT;
  /** In windows. */
  private rest = 1;
  /** Since the wait began. */
  private entries = 0;
  private waitedSince = 0;
  /** What its windows have counted for. At 1, it is compiled. */
  private merit = 0;
  private variants: Variants | undefined = undefined;
  private readonly describe: () => Description;

  constructor(
    private readonly site: TimeLoopSite,
    private readonly tools: TurnTools,
  ) {
    this.describe = () => site.body;
  }

  enter(): this {
    this.entries++;
    return this;
  }

  /**
   * Returns true if the loop has ended. Otherwise the program goes on, at the start of this turn or of a later one.
   * `scopes` would lose track of their arrays in compiled turns.
   */
  run(links: Links | undefined, ...scopes: ArrayScope[]): boolean {
    const { site } = this;
    // The profile times each nest, and forced tiles are for trying chains.
    const isAllowed =
      site.version <= SITE_VERSION && observers.loop === undefined && typeof tilingSetting() === "string";
    const policy = isAllowed ? this.tools.policy() : undefined;
    if (policy === undefined) return this.pause(Infinity);
    if (chain.starter !== undefined || !(this.isEager || this.hasShortTurns())) return this.pause(this.rest);

    const variants = (this.variants ??= new Variants({ ...site, id: site.body.id, isTurn: true }, policy, "-turn"));
    const given = [new CollapsedRange(1), new DescribedFunction(this.describe, links), COLLECTIVE_NAMES];
    const candidate = this.isEager ? variants.known("dense", given) : variants.find("dense", given);
    const inputs = variants.takeInputs();
    if (candidate === undefined) return this.pause(this.rest);
    const { engines } = candidate.loaded ?? candidate.load(1, policy) ?? {};
    const driver = engines && this.tools.driver();
    if (driver === undefined || engines!.native() === undefined) {
      if (engines === undefined) this.report(candidate.variant, undefined);
      return engines === undefined || engines.notNative !== undefined ? this.giveUp() : this.pause(1);
    }

    for (const scope of scopes) scope.keepAll();
    const run = new Run(candidate, given, driver);
    try {
      return this.learn(run.go(inputs, 2 * turnLimits.quickMs), run.turns);
    } finally {
      this.report(candidate.variant, run);
    }
  }

  private hasShortTurns(): boolean {
    const turns = this.rest * turnLimits.window;
    const each = (now() - this.waitedSince) / turns;
    if (turns < this.entries * turnLimits.cost || each >= turnLimits.quickMs) return false;
    return (this.merit += this.rest * meritOf(each)) >= 1;
  }

  private learn(ending: Ending, turns: number): boolean {
    this.credit = Math.min(MOST_CREDIT, this.credit + turns / turnLimits.cost - 1);
    if (ending === "long") this.pause(1);
    else if (this.credit < 0) this.giveUp();
    else {
      this.isEager = true;
      this.wait = 0;
      if (turns > turnLimits.cost) this.rest = 1;
    }
    return ending === "ended";
  }

  private giveUp(): false {
    this.credit = 0;
    return this.pause(Math.min(LONGEST_REST, 4 * this.rest));
  }

  private pause(windows: number): false {
    this.isEager = false;
    this.rest = windows;
    this.wait = windows * turnLimits.window;
    this.entries = 0;
    this.waitedSince = now();
    return false;
  }

  private report(details: Variant, run: Run | undefined): void {
    observers.turns?.({
      site: this.site,
      details,
      turns: run?.turns ?? 0,
      calls: run?.calls ?? 0,
      legs: run?.legs ?? 0,
    });
  }
}
