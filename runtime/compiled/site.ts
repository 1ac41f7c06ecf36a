// What the transformer tells the runtime about a loop nest. Emitted JavaScript depends on these shapes and on
// kernel-area.ts: a change that is not a pure addition needs a new SITE_VERSION, and support for the old one.
import type { DType } from "../memory/dtype";

export const SITE_VERSION = 1;

/** From the slowest to the fastest. */
export const TIERS = ["library", "js", "wasm", "simd"] as const;
export type Tier = (typeof TIERS)[number];

/** A position among a nest's inputs: the outermost headers, then the values that its body captures. */
export type Input = number;

/** One `overall` or `at` of a nest. */
export interface Level {
  readonly header: Input;
  /** The enclosing level, or -1. */
  readonly parent: number;
  /** Set when the header is a whole range from which the loop picks a new triplet each time: the sign of its step. */
  readonly moving?: 1 | -1;
  /** The elements per iteration that the dense kernel assumes where this level subscripts a last dimension. */
  readonly pace: number;
}

/** The location of a level, a location bound outside the nest, or, with neither, an integer. */
export interface Subscript {
  readonly level?: number;
  readonly location?: Input;
  /** The least and greatest constant shift. */
  shifts: [number, number];
}

/** All accesses to one array that take their subscripts from the same places. */
export interface Reference {
  readonly array: Input;
  readonly dtypes: readonly DType[];
  readonly subscripts: readonly Subscript[];
  /** The levels whose bodies hold the accesses. */
  readonly within: number[];
  written: boolean;
}

/** What the guard must prove before a nest may skip its checks. */
export interface Signature {
  readonly levels: readonly Level[];
  readonly references: readonly Reference[];
}

/** A captured variable or field. */
export interface Scalar {
  readonly input: Input;
  /** As the source names it. */
  readonly name: string;
  readonly type: "number" | "boolean" | "bigint";
  readonly assigned: boolean;
  /** The kernel assumes an integer within these bounds. */
  integers?: [number, number];
}

/** A captured array of numbers, or of rows of numbers, that the body only reads. */
export interface Table {
  readonly input: Input;
  readonly name: string;
  readonly rank: 1 | 2;
}

/** A check inside a kernel. `target` is a reference for `index` and `shift`, a level for `triplet` and `at`, and a table for `row`. */
export interface Fault {
  readonly kind: "index" | "shift" | "fraction" | "triplet" | "at" | "row";
  readonly target: number;
  readonly dimension: number;
}

/** A kernel is built for the first dtype of each reference. */
export interface Kernel {
  readonly scalars: readonly Scalar[];
  readonly tables: readonly Table[];
  readonly faults: readonly Fault[];
  /** Per fault, a function that calls its argument, so that the stack shows the access's line. */
  readonly raisers: readonly ((raise: () => void) => void)[];
  /** A module in base64. It exports `general`, and `dense` for arrays that lie apart and advance at their levels' paces. */
  readonly code: string;
}

export interface Site extends Signature {
  readonly version: number;
  readonly file: string;
  readonly line: number;
  /** The best tier that was compiled. */
  readonly tier: Tier;
  /** Whether the outermost construct is `at`, whose operands are a range and an index. */
  readonly at: boolean;
  readonly kernel?: Kernel;
}
