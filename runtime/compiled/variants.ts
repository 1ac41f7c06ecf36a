// The variants of one nest: those that earlier runs have left in the cache, and those that this one compiles.
import { host } from "../host";
import type { Chainer } from "./chainer";
import type { NativePolicy } from "./engines";
import { Guard } from "./guard";
import { LoadedKernel } from "./kernel";
import type { Site } from "./site";
import { INSPECTOR } from "./steps";
import { toolchain } from "./toolchain";
import type { Mode, Request, Step, Variant } from "./variant";

/** After this many that differ only in values, fewer values are compiled in; after the next, nothing more is compiled. */
const VARIANTS_BEFORE_WARY = 4;
const MOST_BY_VALUE = 16;
/** Each callback or class has its own, so there may rightly be many. */
const MOST_VARIANTS = 128;

export class Candidate {
  readonly guard: Guard;
  /** Whether its guard gathers columns, at a cost that grows with their lengths. */
  readonly gathers: boolean;
  /** Set once it has had to hand an iteration to the library, which it would again. */
  resumed = false;
  /** Whether this run has used it. */
  used = false;
  /** How many entries it has run to their ends, the general way. */
  entries = 0;
  /** Made in its first time loop, or for its shortcut. */
  chainer: Chainer | undefined = undefined;
  loaded: LoadedKernel | undefined = undefined;

  constructor(readonly variant: Variant) {
    this.guard = new Guard(variant.guard);
    this.gathers = variant.guard.some(({ operation }) => operation === "items");
  }

  load(depth: number, policy: NativePolicy | undefined): LoadedKernel | undefined {
    const { kernel, mode } = this.variant;
    return kernel && (this.loaded = new LoadedKernel(kernel, mode, depth, policy));
  }
}

/** `body` tells apart the bodies of a nest that is handed them. */
export class Variants {
  /** The values of the steps of the variant last found. Whoever asked takes them, so that they keep no array alive. */
  private inputs: unknown[] = [];
  private readonly key: string;
  /** The last used comes first. */
  private readonly candidates: Candidate[];

  constructor(
    private readonly site: Pick<Site, "file" | "line" | "id"> & Pick<Request, "at" | "isTurn">,
    private readonly policy: NativePolicy | undefined,
    body: string,
  ) {
    this.key = `${site.id}${body}-${policy?.native.vectorBytes ?? 0}`;
    this.candidates = (host.setting("HPTS_DUMP") ? [] : toolchain.loadVariants(this.key)).map(
      variant => new Candidate(variant),
    );
  }

  takeInputs(): unknown[] {
    const { inputs } = this;
    this.inputs = NONE;
    return inputs;
  }

  find(mode: Mode, given: readonly unknown[]): Candidate {
    return this.known(mode, given) ?? this.compile(mode, given);
  }

  /** Compiles nothing. */
  known(mode: Mode, given: readonly unknown[]): Candidate | undefined {
    const { candidates } = this;
    for (let k = 0; k < candidates.length; k++) {
      const candidate = candidates[k];
      const inputs = candidate.variant.mode === mode ? candidate.guard.pass(given) : undefined;
      if (inputs === undefined) continue;
      if (k > 0) candidates.unshift(...candidates.splice(k, 1));
      candidate.used = true;
      this.inputs = inputs;
      return candidate;
    }
    return undefined;
  }

  private compile(mode: Mode, given: readonly unknown[]): Candidate {
    const { file, line } = this.site;
    const refusal = (problem: string, fix: string): Candidate =>
      new Candidate({ mode, guard: [], obstacles: [{ file, line, problem, fix }] });
    const used = this.candidates.filter(candidate => candidate.used && candidate.variant.mode === mode);
    const count = used.filter(({ guard }) => guard.missedByValue).length;
    if (count >= MOST_BY_VALUE || used.length >= MOST_VARIANTS)
      return refusal(
        `it has been compiled for ${used.length} combinations of functions, classes and options`,
        "Write a loop for each",
      );

    const dump = host.setting("HPTS_DUMP")
      ? (pass: string, text: string): void => host.warn(`== ${file}:${line}, ${mode}, after ${pass}\n${text}`)
      : undefined;
    const wary = count >= VARIANTS_BEFORE_WARY;
    const variant = toolchain.compile({
      file,
      line,
      inspector: INSPECTOR,
      given,
      at: this.site.at,
      isTurn: this.site.isTurn,
      mode,
      wary,
      emit: true,
      vectorBytes: this.policy?.native.vectorBytes,
      dump,
    });
    const compiled = new Candidate(variant);
    const inputs = compiled.guard.pass(given);
    const isCostlyRefusal = variant.kernel === undefined && compiled.gathers;
    const candidate =
      inputs === undefined
        ? refusal("what it reads changes as it is read", "Read it into a constant before the loop")
        : isCostlyRefusal
          ? new Candidate({ ...variant, guard: withoutColumns(variant.guard) })
          : compiled;
    candidate.used = true;
    this.candidates.unshift(candidate);
    if (candidate === compiled && !variant.failed) toolchain.saveVariant(this.key, variant);
    this.inputs = inputs ?? NONE;
    return candidate;
  }
}

const NONE: unknown[] = [];

/** A nest that has no kernel should not gather columns on every entry to find that out. */
function withoutColumns(steps: readonly Step[]): Step[] {
  const dropped = new Set<number>();
  return steps.map((step, slot) => {
    if (
      step.operation !== "items" &&
      !step.operands.some(operand => dropped.has(operand)) &&
      !dropped.has(step.same ?? -1)
    )
      return step;
    dropped.add(slot);
    return { operation: "constant", operands: [], trait: "undefined", pinned: ["undefined"] };
  });
}
