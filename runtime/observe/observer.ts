/** From the slowest to the fastest. */
export const TIERS = ["library", "js", "wasm", "simd", "native"] as const;
export type Tier = (typeof TIERS)[number];

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** What keeps a loop from a faster tier. Both are sentences without their full stops. */
export interface Obstacle extends Place {
  readonly problem: string;
  readonly fix: string;
}

/** An innermost loop, as it is left after inlining and unrolling. */
export interface LoopReport extends Place {
  /** Such as "the loop over j". */
  readonly name: string;
  /** In a vector of 128 bits; 1 without SIMD. They may run across an enclosing loop, which `across` then names. */
  readonly lanes: number;
  readonly across?: string;
  readonly obstacles: readonly Obstacle[];
}

/** What the compiler made of a nest. Without a kernel, it has obstacles. */
export interface Details {
  readonly obstacles: readonly Obstacle[];
  readonly kernel?: {
    /** `simd` when every innermost loop has lanes. */
    readonly tier: "simd" | "wasm";
    readonly loops: readonly LoopReport[];
    /** The optimisations that changed it. */
    readonly applied: readonly string[];
  };
}

/** How a nest ran; read once it has ended. An untransformed loop has no `site`, and that of a `map` has no line. */
export interface Outcome {
  readonly site: Place | undefined;
  tier: Tier;
  /** Why this entry fell below what the nest's code allows. */
  reason: string | undefined;
  details?: Details;
  /** Why a kernel will get no native code. */
  notNative?: string;
  /** Why a large nest of a time loop could not be put off. */
  notChained?: string;
  tookShortcut?: boolean;
}

/** What a loop or exchange that was put off has cost, once it has run. */
export interface Charge {
  milliseconds: number;
  waitMs: number;
  bytes: number;
}

/** A chain that has run. */
export interface ChainReport {
  /** One for each loop and exchange. */
  readonly charges: readonly Charge[];
  /** In cells, by direction. Undefined if the loops ran whole. */
  readonly tile: readonly number[] | undefined;
  /** What ended it. */
  readonly cause: string;
  readonly milliseconds: number;
}

export interface TurnsReport {
  readonly site: Place;
  readonly details: Details;
  /** Whole turns; the collectives that JavaScript made in them; and the exchanges that it finished. */
  readonly turns: number;
  readonly calls: number;
  readonly legs: number;
}

/** Empty unless the run is being profiled. */
export const observers: {
  /** After each outermost nest. */
  loop?: (outcome: Outcome, milliseconds: number) => void;
  /** As the running nest or collective is put off. */
  charge?: () => Charge;
  chain?: (report: ChainReport) => void;
  /** Before each native routine of the collectives or the chains, if it was set before the first. */
  routine?: (name: string) => void;
  /** Likewise after each native transfer, with the status that it returned. */
  transfer?: (status: number) => unknown;
  /** After native code has had a time loop. It never has one while `loop` is set. */
  turns?: (report: TurnsReport) => void;
} = {};
