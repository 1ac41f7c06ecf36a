// Picks the variant for each entry to a nest, and runs it.
import { chain } from "../chain/chain";
import { now } from "../clock";
import { zeroAroundEach } from "../model/overwrite";
import type { Lines } from "../model/overwrite";
import type { Outcome } from "../observe/observer";
import { area } from "./area";
import { Chainer } from "./chainer";
import { BYTES_PER_ITERATION, excessBytes } from "./copying";
import type { NativePolicy } from "./engines";
import type { Departure, LoadedKernel } from "./kernel";
import type { Plan } from "./plan";
import { shortcuts } from "./shortcut";
import type { Shortcut, ShortcutRequest, Unfinished } from "./shortcut";
import type { Site } from "./site";
import { descriptionOf } from "./steps";
import { toolchain } from "./toolchain";
import type { Mode, Trait } from "./variant";
import { Variants } from "./variants";
import type { Candidate } from "./variants";

/** Copying or gathering is out of proportion when it takes this many times as long as the loop, and this many milliseconds. */
const DISPROPORTION = 16;
const LEAST_WASTE_MS = 0.1;
/** One slow entry may only have been interrupted. */
const PATIENCE = 3;
/** They are tried in turn. */
const MOST_SHORTCUTS = 4;

/** All was done; nothing was; or the library must go on from the iteration with these indices. */
export type Progress = "done" | "declined" | readonly unknown[];

export class KernelTiers {
  /** To be tried before `run`. */
  shortcut: Shortcut | undefined = undefined;
  private shortcutCount = 0;
  /** By the trait of the body's description. */
  private readonly byBody = new Map<Trait, Variants>();
  /** Those of a body that is written in the call. */
  private inline: Variants | undefined = undefined;
  /** Whether typed arrays too large for what the headers tell of the work are copied all the same. Unknown until it has been tried. */
  private copiesPay: boolean | undefined;
  /** How many entries in a row have spent their time copying typed arrays, and gathering columns. */
  private wastedCopies = 0;
  private wasted = 0;
  private gathers = false;

  /** `cap` is why no entry may use SIMD, if none may. */
  constructor(
    private readonly site: Site,
    private readonly policy: NativePolicy | undefined,
    private readonly cap: string | undefined,
    /** The nest, as the end of a chain. */
    private readonly cause: string,
    private readonly describeBody: ShortcutRequest["describeBody"],
  ) {}

  private variantsFor(body: unknown): Variants {
    const { site, byBody } = this;
    const trait = site.body === undefined && typeof body === "function" ? descriptionOf(body).trait : "";
    if (!byBody.has(trait)) byBody.set(trait, new Variants(site, this.policy, trait));
    if (site.body !== undefined) this.inline = byBody.get(trait);
    return byBody.get(trait)!;
  }

  /** Whether the last entries were too short for the plain arrays that they had to gather. */
  get isWasteful(): boolean {
    return this.wasted >= PATIENCE;
  }

  /** `outcome` is told what ran, or why nothing did. */
  run(given: readonly unknown[], outcome: Outcome): Progress {
    if (chain.isOpen) chain.noteLoop();
    return this.runFrom(this.cap === undefined ? "dense" : "general", given, outcome);
  }

  /** Does the rest of an entry that took a shortcut. */
  finish({ candidate, status, inputs }: Unfinished, given: readonly unknown[], outcome: Outcome): Progress {
    const kernel = candidate.loaded!;
    outcome.reason = this.cap;
    outcome.details = candidate.variant;
    outcome.notChained = undefined;
    outcome.tier = kernel.kernel.tier;
    if (status === undefined) return settleIdle(outcome, kernel);
    noteEngine(outcome, kernel);
    const left = kernel.finish(status, inputs);
    return left?.fault.kind === "retry"
      ? this.runFrom("cautious", given, outcome)
      : this.settle(candidate, left, outcome);
  }

  private runFrom(first: Mode, given: readonly unknown[], outcome: Outcome): Progress {
    const entered = this.gathers ? now() : NaN;
    const variants = this.inline ?? this.variantsFor(given[given.length - 1]);
    outcome.reason = this.cap;
    outcome.notChained = undefined;
    let mayPutOff = chain.isOpen;
    for (let mode = first; ;) {
      const candidate = variants.find(mode, given);
      const inputs = variants.takeInputs();
      const kernel = candidate.loaded ?? candidate.load(given.length - 1, this.policy);
      outcome.details = candidate.variant;
      this.gathers = candidate.gathers;
      if (kernel === undefined) return decline(outcome, undefined);
      if (candidate.resumed)
        return decline(
          outcome,
          "an earlier entry wrote past the end of a plain array, or met a value that a kernel cannot hold",
        );

      let bytes: number;
      let started = NaN;
      let plan: Plan;
      let overwritten: readonly Lines[] | undefined;
      outcome.tier = kernel.kernel.tier;
      try {
        plan = kernel.planner.planFor(inputs);
      } catch (refusal) {
        return refuse(outcome, refusal);
      }
      const chainer = mayPutOff ? (candidate.chainer ??= new Chainer(kernel)) : undefined;
      const isWanted = chainer !== undefined && chainer.wants(plan, inputs);
      outcome.notChained = chainer?.obstacle;
      // Also where the nest is idle, so that all processes end their chains together.
      if (!isWanted && chain.starter !== undefined) chain.finish(this.cause);
      try {
        if (kernel.isIdle(plan)) return settleIdle(outcome, kernel);
        bytes = kernel.tables.length === 0 ? 0 : excessBytes(kernel, plan, inputs);
        const isRemote = bytes > 0 && (bytes === Infinity || !(this.copiesPay ?? kernel.kernel.loopsOverTables));
        const obstacle: string | undefined =
          isRemote && mode !== "remote"
            ? "a typed array is too long to copy for so short a loop, or is shared"
            : kernel.obstacleIn(plan, inputs);
        if (obstacle !== undefined) {
          mode = isRemote ? "remote" : "general";
          outcome.reason = obstacle;
          continue;
        }
        if (bytes > 0) started = now();
        if (!isWanted) overwritten = kernel.prepare(plan, inputs);
        else if (!chainer.putOff(plan, inputs)) {
          mayPutOff = false;
          continue;
        }
      } catch (refusal) {
        return refuse(outcome, refusal);
      }

      noteEngine(outcome, kernel);
      if (isWanted) return "done";
      const prepared = bytes > 0 || this.gathers ? now() : NaN;
      const status = kernel.call();
      if (status === 0) zeroAroundEach(overwritten);
      const left = kernel.finish(status, inputs);
      if (prepared >= 0) this.weigh(kernel, bytes, prepared - started, prepared - entered, now() - prepared);
      if (left?.fault.kind === "retry") {
        mode = "cautious";
        continue;
      }
      if (mode === first && mode !== "cautious" && ++candidate.entries === shortcuts.after)
        this.addShortcut(candidate, kernel, given.length - 1);
      return this.settle(candidate, left, outcome);
    }
  }

  private settle(candidate: Candidate, left: Departure | undefined, outcome: Outcome): Progress {
    if (outcome.tier === "simd" && candidate.loaded!.wasRefusedSimd) {
      outcome.tier = "wasm";
      outcome.reason = "on entry to the SIMD loop, a subscript could not be proved in range, or apart from another";
    }
    if (left === undefined) return "done";
    candidate.resumed = true;
    this.shortcut = undefined;
    decline(outcome, "it writes past the end of a plain array, or meets a value that a kernel cannot hold");
    return left.values.length === 0 ? "declined" : left.values;
  }

  private addShortcut(candidate: Candidate, kernel: LoadedKernel, depth: number): void {
    if (++this.shortcutCount > MOST_SHORTCUTS) return;
    const { site, describeBody, shortcut: next } = this;
    const chainer = (candidate.chainer ??= new Chainer(kernel));
    this.shortcut =
      toolchain.makeShortcut({ candidate, kernel, chainer, depth, isAt: site.at, describeBody, next }) ?? next;
  }

  /** Learns from one run's times, in milliseconds, whether copying and gathering pay. */
  private weigh(
    { mode, engines }: LoadedKernel,
    bytes: number,
    copying: number,
    gathering: number,
    running: number,
  ): void {
    const isWaste = (overhead: number): boolean => overhead > LEAST_WASTE_MS && overhead > DISPROPORTION * running;
    if (bytes > 0 && mode === "remote") this.copiesPay = engines.reached * BYTES_PER_ITERATION > bytes;
    else if (bytes > 0) this.copiesPay = (this.wastedCopies = isWaste(copying) ? this.wastedCopies + 1 : 0) < PATIENCE;
    engines.reached = 0;
    this.wasted = isWaste(gathering) ? this.wasted + 1 : 0;
  }
}

function decline(outcome: Outcome, reason: string | undefined): Progress {
  outcome.reason = reason;
  return "declined";
}

/** Whatever went wrong, a slower tier will either succeed or throw the precise error. */
const refuse = (outcome: Outcome, refusal: unknown): Progress => decline(outcome, (refusal as Error).message);

function noteEngine(outcome: Outcome, kernel: LoadedKernel): void {
  if (kernel.wasNative) outcome.tier = "native";
  outcome.notNative = kernel.engines.notNative;
}

function settleIdle(outcome: Outcome, kernel: LoadedKernel): Progress {
  if (kernel.engines.native() !== undefined) outcome.tier = "native";
  else if (area().heap === undefined) return decline(outcome, "the WebAssembly heap could not be created");
  return "done";
}
