// A turn is one iteration of a time loop, compiled as a single kernel. The kernel yields at each collective, and is then resumed.
import type { Output, Recipe, Slot } from "./variant";

/** The collectives that a turn may call, by what they give. */
export const TURN_COLLECTIVES = {
  barrier: "nothing",
  copy: "nothing",
  cshift: "nothing",
  cskew: "nothing",
  gather: "nothing",
  remap: "nothing",
  scatter: "nothing",
  shift: "nothing",
  skew: "nothing",
  transpose: "nothing",
  writeHalo: "nothing",
  allReduce: "number",
  broadcast: "number",
  count: "number",
  dotProduct: "number",
  maxval: "number",
  minval: "number",
  product: "number",
  sum: "number",
  all: "boolean",
  any: "boolean",
} as const;

export type CollectiveName = keyof typeof TURN_COLLECTIVES;

/** A section's subscripts, which the kernel has checked: none for ":", one for an index, and three for a triplet. */
export type Operand = Recipe | readonly ["section", array: Slot, subscripts: readonly (readonly Recipe[])[]];

export interface CollectiveCall {
  readonly kind: "collective";
  readonly name: CollectiveName;
  readonly operands: readonly Operand[];
}

/** A number or boolean that one turn leaves among its results, and the next takes among its scalars. */
export interface Carry {
  readonly result: number;
  readonly scalar: number;
}

/** A variable or field that a turn gives another array or object. The result at `result` is the slot that has its value. */
export interface Swap extends Omit<Output, "value"> {
  readonly result: number;
  /** The step that reads it on entry. */
  readonly reader: Slot;
}

/**
 * Its code is `int run(char *heap, int resumed, double answer, char *frame)`. That returns 0 where the loop goes on, and is resumed
 * with the status that it yielded, and what the collective gave.
 */
export interface TurnInterface {
  readonly carries: readonly Carry[];
  readonly swaps: readonly Swap[];
  /** Where it keeps its variables while it has yielded. */
  readonly frameBytes: number;
}
