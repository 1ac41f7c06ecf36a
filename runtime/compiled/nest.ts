import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { host } from "../host";
import { heap } from "../memory/heap";
import { Header, Range } from "../model/range";
import { observers } from "../observe/observer";
import { timeLoop } from "../observe/time-loop";
import type { Outcome } from "../observe/time-loop";
import { proveFrame } from "./frame";
import type { Frame } from "./frame";
import { LoadedKernel } from "./kernel";
import { OUTSIDE_GRID } from "./level-frame";
import { Refusal } from "./refusal";
import { SITE_VERSION, TIERS } from "./site";
import type { Site, Tier } from "./site";

/** The parts of a nest that close over the program's variables. */
export interface Closures {
  /** The values that the body captures. */
  inputs(): unknown[];
  /** Stores the captured variables that the kernel assigned. */
  assign?(values: unknown[]): void;
  loops(frame: Frame, inputs: readonly unknown[]): void;
  /** The loop as it was written. */
  library(...operands: unknown[]): void;
}

class CompiledNest implements Outcome {
  tier: Tier = "library";
  reason: string | undefined = undefined;
  private kernel: LoadedKernel | undefined = undefined;
  /** The highest tier allowed, and why. */
  private readonly cap: number;
  private readonly capped: Refusal;

  constructor(readonly site: Site) {
    // A newer transformer's nest still has the loop as written, which is always right.
    const isNewer = site.version > SITE_VERSION;
    this.cap = isNewer ? 0 : tierCap();
    this.capped = new Refusal(isNewer ? "it was compiled for a newer hpts" : `HPTS_TIER is ${TIERS[this.cap]}`);
  }

  run(operands: unknown[], closures: Closures): void {
    const { site } = this;
    let frame: Frame | undefined, inputs: unknown[];
    try {
      if (this.cap === 0) throw this.capped;
      inputs = (site.at ? [singleton(operands[0], operands[1])] : operands).concat(closures.inputs());
      if (!this.kernel?.prepareAgain(inputs)) frame = proveFrame(site, inputs);
    } catch (refusal) {
      // Whatever went wrong in the guard, the loop as written will either succeed or throw the precise error.
      return this.runOn(refusal === OUTSIDE_GRID ? site.tier : "library", (refusal as Error).message, () =>
        closures.library(...operands),
      );
    }
    const refusal = frame && this.prepareKernel(frame, inputs);
    if (refusal !== undefined) return this.runOn("js", refusal, () => closures.loops(frame!, inputs));

    const kernel = this.kernel!;
    this.settle("wasm", kernel.obstacle ?? "a subscript could not be proved in range on entry to the SIMD loop");
    if (kernel.run(inputs, closures.assign)) this.settle(site.tier, "");
  }

  /** Returns why the kernel cannot run, if it cannot. */
  private prepareKernel(frame: Frame, inputs: readonly unknown[]): string | undefined {
    const { site } = this;
    if (site.kernel === undefined || this.cap < WASM) return this.capped.message;
    if (frame.unproved !== undefined) return frame.unproved;
    const memory = heap();
    if (memory === undefined) return "the WebAssembly heap could not be created";
    try {
      (this.kernel ??= new LoadedKernel(
        site,
        site.kernel,
        memory,
        this.cap > WASM ? undefined : this.capped.message,
      )).prepare(frame, inputs);
      return undefined;
    } catch (refusal) {
      return (refusal as Error).message;
    }
  }

  /** Settles afterwards, as the body may run this same nest. */
  private runOn(tier: Tier, reason: string, run: () => void): void {
    try {
      run();
    } finally {
      this.settle(tier, reason);
    }
  }

  private settle(tier: Tier, reason: string): void {
    this.tier = tier;
    this.reason = tier === this.site.tier ? undefined : reason;
  }
}

const WASM = TIERS.indexOf("wasm");

function tierCap(): number {
  const value = host.setting("HPTS_TIER") || "simd";
  const cap = TIERS.indexOf(value as Tier);
  if (cap < 0) throw modelErrors.BAD_TIER({ value: show(value) });
  return cap;
}

/** The header that `at(range, index, …)` amounts to; undefined if the call is an error. */
export function singleton(range: unknown, index: unknown): Header | undefined {
  const valid =
    range instanceof Range && Number.isInteger(index) && (index as number) >= 0 && (index as number) < range.extent;
  return valid ? new Header(range, (index as number) + 0, 1, 1) : undefined;
}

const compiled = new WeakMap<() => Site, CompiledNest>();

/** Runs a loop nest on the fastest tier whose guard passes. `operands` are the outermost call's, without the body. */
export function nest(describe: () => Site, operands: unknown[], closures: Closures): void {
  let known = compiled.get(describe);
  if (known === undefined) compiled.set(describe, (known = new CompiledNest(describe())));
  const loop = known;
  if (observers.loop === undefined) loop.run(operands, closures);
  else timeLoop(loop, () => loop.run(operands, closures));
}
