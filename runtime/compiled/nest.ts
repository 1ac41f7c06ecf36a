import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { host } from "../host";
import { heap } from "../memory/heap";
import { Header, Range } from "../model/range";
import { observers } from "../profile/observer";
import { timeLoop } from "../profile/time-loop";
import type { Outcome } from "../profile/time-loop";
import { proveFrame } from "./frame";
import type { Frame } from "./frame";
import { LoadedKernel } from "./kernel";
import { OUTSIDE_GRID } from "./level-frame";
import { SITE_VERSION, TIERS } from "./site";
import type { Site, Tier } from "./site";

/** The parts of a nest that close over the program's variables. */
export interface Closures {
  /** The captured values that the kernel takes. */
  kernelInputs?(): unknown[];
  /** Stores the captured variables that the kernel assigned. */
  assign?(values: unknown[]): void;
  loopInputs?(): unknown[];
  loops?(frame: Frame): void;
  /** The loop as it was written. */
  library(...operands: unknown[]): void;
}

class CompiledNest implements Outcome {
  tier: Tier = "library";
  reason: string | undefined = undefined;
  private kernel: LoadedKernel | undefined = undefined;
  private readonly cap: number;

  constructor(readonly site: Site) {
    // A newer transformer's nest still has the loop as written, which is always right.
    this.cap = site.version > SITE_VERSION ? 0 : tierCap();
  }

  run(operands: unknown[], closures: Closures): void {
    this.reason = undefined;
    const headers = this.site.at ? [singleton(operands[0], operands[1])] : operands;
    if (this.ranKernel(headers, closures) || this.ranLoops(headers, closures)) return;
    const idle = this.reason === OUTSIDE_GRID.message;
    this.settle(idle ? this.site.tier : "library");
    closures.library(...operands);
  }

  private ranKernel(headers: unknown[], closures: Closures): boolean {
    const { kernel } = this.site;
    if (kernel === undefined || this.cap < WASM) return false;
    const memory = heap();
    if (memory === undefined) return this.refuse({ message: "the WebAssembly heap could not be created" });
    let frame: Frame, inputs: unknown[];
    try {
      inputs = headers.concat(closures.kernelInputs!());
      frame = proveFrame(kernel, inputs);
      (this.kernel ??= new LoadedKernel(kernel, memory)).prepare(frame, inputs, this.cap > WASM);
    } catch (refusal) {
      return this.refuse(refusal);
    }
    this.tier = "wasm";
    const vectorised = this.kernel.run(frame, inputs, closures.assign);
    // A process without locations runs no loop of either kind.
    const idle = this.kernel.obstacle === undefined && frame.levels.some(level => level.runs.length === 0);
    this.reason = this.kernel.obstacle ?? "no SIMD loop was reached with its subscripts proved in range";
    this.settle(vectorised || idle ? this.site.tier : "wasm");
    return true;
  }

  private ranLoops(headers: unknown[], closures: Closures): boolean {
    const { loops } = this.site;
    if (loops === undefined || this.cap < JS) return false;
    let frame: Frame;
    try {
      frame = proveFrame(loops, headers.concat(closures.loopInputs!()));
    } catch (refusal) {
      return this.refuse(refusal);
    }
    const { reason } = this;
    try {
      closures.loops!(frame);
    } finally {
      this.reason = reason; // The body may have run this nest again.
      this.settle("js");
    }
    return true;
  }

  /** Whatever went wrong in a guard, a slower tier will either succeed or throw the precise error. */
  private refuse(refusal: unknown): false {
    this.reason = (refusal as Error).message;
    return false;
  }

  private settle(tier: Tier): void {
    this.tier = tier;
    if (tier === this.site.tier) this.reason = undefined;
    else this.reason ??= this.site.version > SITE_VERSION ? "it was compiled for a newer hpts" : `HPTS_TIER is ${TIERS[this.cap]}`;
  }
}

const JS = TIERS.indexOf("js"), WASM = TIERS.indexOf("wasm");

function tierCap(): number {
  const value = host.setting("HPTS_TIER") || "simd";
  const cap = TIERS.indexOf(value as Tier);
  if (cap < 0) throw modelErrors.BAD_TIER({ value: show(value) });
  return cap;
}

/** The header that `at(range, index, …)` amounts to; undefined if the call is an error. */
export function singleton(range: unknown, index: unknown): Header | undefined {
  const valid = range instanceof Range && Number.isInteger(index) && (index as number) >= 0 && (index as number) < range.extent;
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
