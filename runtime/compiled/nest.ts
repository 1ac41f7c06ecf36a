import { chain } from "../chain/chain";
import { pauseChain, resumeChain } from "../chain/time-loops";
import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { host } from "../host";
import type { Location } from "../model/location";
import { Header, Range } from "../model/range";
import { TIERS, observers } from "../observe/observer";
import type { Outcome, Tier } from "../observe/observer";
import { timeLoop } from "../observe/time-loop";
import { noteCompiledCode } from "../observe/uncompiled-time";
import type { Links } from "./description";
import type { NativePolicy } from "./engines";
import { proveFrame } from "./frame";
import type { Frame } from "./frame";
import { KernelTiers } from "./kernel-tiers";
import { OUTSIDE_GRID } from "./level-frame";
import { Refusal } from "./refusal";
import type { ShortcutRequest } from "./shortcut";
import { SITE_VERSION } from "./site";
import type { Site } from "./site";
import { DescribedFunction, headerOf, singleton, traitOfDescription } from "./steps";
import { toolchain } from "./toolchain";

/** The parts of a nest that close over the program's variables. */
export interface Closures {
  /** Those of a body that is written in the call. */
  readonly links?: Links;
  /** The values that the JavaScript loops capture. */
  inputs?(): unknown[];
  loops?(frame: Frame, inputs: readonly unknown[]): void;
  /** The call as it was written. */
  library(...operands: unknown[]): void;
}

const JS = TIERS.indexOf("js");
const WASM = TIERS.indexOf("wasm");
const NATIVE = TIERS.indexOf("native");
/** An entry this many times as long as those that did not repay their gathering tries a kernel again. */
const LONGER = 4;

class CompiledNest implements Outcome {
  tier: Tier = "library";
  reason: string | undefined = undefined;
  details: Outcome["details"] = undefined;
  notNative: string | undefined = undefined;
  notChained: string | undefined = undefined;
  tookShortcut = false;
  private readonly cause: string;
  /** The highest tier allowed, and why. */
  private readonly cap: number;
  private readonly capped: string;
  private readonly kernels: KernelTiers | undefined;
  private readonly describeBody: ShortcutRequest["describeBody"];
  private readonly noNative: string | undefined;
  private wastefulUpTo = -1;

  constructor(readonly site: Site) {
    noteCompiledCode();
    // A newer transformer's nest still has the loop as written, which is always right.
    const limit = site.version > SITE_VERSION ? 0 : site.id === undefined ? JS : NATIVE;
    const wanted = tierSetting();
    this.cap = Math.min(limit, wanted ?? NATIVE);
    this.capped =
      this.cap === limit
        ? `it was compiled for ${limit === 0 ? "a newer" : "an earlier"} hpts`
        : `HPTS_TIER is ${TIERS[this.cap]}`;
    const native = this.cap === NATIVE ? toolchain.openNative() : undefined;
    if (typeof native === "string" && wanted === NATIVE) throw modelErrors.NO_NATIVE({ problem: native });
    this.noNative = typeof native === "string" ? native : undefined;
    const policy: NativePolicy | undefined =
      typeof native === "object" ? { native, waits: wanted === NATIVE } : undefined;
    this.cause = site.line === 0 ? site.file : `the loop at ${site.file}:${site.line}`;
    const describe = site.body && (() => site.body!);
    const trait = describe && traitOfDescription(describe);
    this.describeBody = describe && (links => new DescribedFunction(describe, links, trait));
    this.kernels =
      this.cap < WASM
        ? undefined
        : new KernelTiers(site, policy, this.cap === WASM ? this.capped : undefined, this.cause, this.describeBody);
  }

  run(operands: unknown[], closures: Closures): void {
    const { kernels } = this;
    const unfinished = kernels?.shortcut?.(operands, closures.links);
    if (unfinished === "done") return;
    const { site, describeBody } = this;
    this.tookShortcut = unfinished !== undefined;
    // Version 1 does not pass the body.
    const count = operands.length - (site.id === undefined ? 0 : 1);
    const headers = site.at ? [singleton(operands[0], operands[1])] : operands.slice(0, count);
    for (let k = 0; k < headers.length; k++) if (typeof headers[k] === "number") headers[k] = headerOf(headers[k]);
    this.reason = this.capped;
    if (kernels === undefined) return this.runSlowly(operands, headers, closures);
    if (unfinished === undefined && this.wastefulUpTo >= 0 && sizeOf(headers) <= this.wastefulUpTo) {
      this.reason = "a plain array is too long to copy for so short a loop";
      return this.runSlowly(operands, headers, closures);
    }

    headers.push(describeBody === undefined ? operands[count] : describeBody(closures.links));
    this.notNative = undefined;
    const progress = unfinished === undefined ? kernels.run(headers, this) : kernels.finish(unfinished, headers, this);
    headers.pop();
    this.notNative ??= this.noNative;
    if (kernels.isWasteful && closures.loops !== undefined) this.wastefulUpTo = LONGER * sizeOf(headers);
    if (progress === "declined") this.runSlowly(operands, headers, closures);
    else if (progress !== "done")
      this.settleAfter("library", () =>
        closures.library(...operands.slice(0, count), resuming(operands[count] as Body, progress)),
      );
  }

  private runSlowly(operands: unknown[], headers: unknown[], closures: Closures): void {
    const { site } = this;
    let frame: Frame;
    let inputs: unknown[];
    try {
      if (this.cap < JS) throw new Refusal(this.capped);
      if (closures.loops === undefined) throw new Refusal([this.reason, site.unspliced].filter(Boolean).join(", and "));
      inputs = headers.concat(closures.inputs!());
      frame = proveFrame(site, inputs);
      for (const { input, name, type } of site.kernel?.scalars ?? [])
        if (typeof inputs[input] !== type) throw new Refusal(`${name} is not a ${type}`);
    } catch (refusal) {
      // Whatever went wrong in the proof, the loop as written will either succeed or throw the precise error.
      const isIdle = refusal === OUTSIDE_GRID;
      this.reason = isIdle ? undefined : (refusal as Error).message;
      const tier = !isIdle ? "library" : (this.details?.kernel?.tier ?? "js");
      return this.settleAfter(tier, () => closures.library(...operands));
    }
    this.settleAfter("js", () => closures.loops!(frame, inputs));
  }

  /** The body may run this same nest. */
  private settleAfter(tier: Tier, run: () => void): void {
    const { reason, details } = this;
    const wasOpen = pauseChain(this.cause);
    try {
      run();
    } finally {
      resumeChain(wasOpen, undefined);
      this.tier = tier;
      this.reason = reason;
      this.details = details;
      this.notNative = undefined;
    }
  }
}

type Body = (...locations: Location[]) => unknown;

/** A body that does nothing until the iteration with these indices. */
function resuming(body: Body, indices: readonly unknown[]): Body {
  let isReached = false;
  return (...locations) => {
    isReached ||= locations.every(({ index }, k) => index === indices[k]);
    return isReached ? body(...locations) : undefined;
  };
}

const sizeOf = (headers: readonly unknown[]): number =>
  headers.reduce<number>(
    (size, header) => size * (header instanceof Header ? header.count : header instanceof Range ? header.extent : 1),
    1,
  );

function tierSetting(): number | undefined {
  const value = host.setting("HPTS_TIER");
  if (!value) return undefined;
  const cap = TIERS.indexOf(value as Tier);
  if (cap < 0) throw modelErrors.BAD_TIER({ value: show(value) });
  return cap;
}

const compiled = new WeakMap<() => Site, CompiledNest>();

/** Runs a loop nest on the fastest tier that can take it. `operands` are those of the outermost call. */
export function nest(describe: () => Site, operands: unknown[], closures: Closures): void {
  let known = compiled.get(describe);
  if (known === undefined) compiled.set(describe, (known = new CompiledNest(describe())));
  const loop = known;
  if (loop.site.brief && chain.starter === undefined) return closures.library(...operands);
  if (observers.loop === undefined) loop.run(operands, closures);
  else timeLoop(loop, () => loop.run(operands, closures));
}
