// Constant indices, triplets and dimension numbers.
import type ts from "typescript";
import { only } from "../../analyze/facts/facts";
import type { NumberFact, RangeFact } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { plus, showNumber, valueOf } from "../../analyze/facts/numbers";
import { countOf, isOutside, knownTriplet } from "../../analyze/facts/ranges";
import { finding } from "../finding";
import type { Finding } from "../finding";

const valuesFor = (range: RangeFact, index: NumberFact): { index: string; range: string; limit: string } => ({
  index: showNumber(index),
  range: range.name,
  limit: showNumber(plus(range.extent, -1)),
});

export function checkIndex(frame: Frame, range: RangeFact, node: ts.Expression): Finding | undefined {
  const index = only("number", frame.factOf(node));
  return index && isOutside(range, index)
    ? finding("INDEX_OUT_OF_RANGE", node, valuesFor(range, index), { about: [range] })
    : undefined;
}

/** `parts` are the first bound, the last and perhaps the step. */
export function checkTriplet(frame: Frame, range: RangeFact, parts: readonly ts.Expression[]): Finding | undefined {
  const triplet = knownTriplet(parts.map(part => frame.factOf(part)));
  const { first, last, step } = triplet;
  const count = countOf(triplet);
  if (step === 0) return finding("ZERO_STEP", parts[2], {});
  if (first === undefined || last === undefined || step === undefined) return undefined;
  // An empty triplet is legal whatever its bounds.
  const length = valueOf(count);
  const growsWithUnknown =
    step > 0 ? valueOf(first) !== undefined && last.unknown : valueOf(last) !== undefined && first.unknown;
  if (length === undefined ? !growsWithUnknown : length === 0) return undefined;
  const final = length !== undefined ? plus(first, (length - 1) * step) : Math.abs(step) === 1 ? last : undefined;
  const wrong = [first, final].findIndex(index => isOutside(range, index));
  return wrong < 0
    ? undefined
    : finding("TRIPLET_OUT_OF_RANGE", parts[wrong], valuesFor(range, [first, final][wrong]!), { about: [range] });
}

/** `a.rng(d)` and `p.dim(d)`. */
export function checkDimensionNumber(frame: Frame, receiver: ts.Expression, node: ts.Expression): Finding | undefined {
  const fact = frame.factOf(receiver);
  const owner = only("array", fact) ?? only("grid", fact);
  const dimension = valueOf(frame.factOf(node));
  const rank = owner?.kind === "array" ? owner.ranges.length : owner?.rank;
  if (owner === undefined || rank === undefined || dimension === undefined || (dimension >= 0 && dimension < rank))
    return undefined;
  return finding("NO_SUCH_DIMENSION", node, { owner: owner.name, dimension, rank }, { about: [owner] });
}
