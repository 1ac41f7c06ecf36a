// The ranges of a new array, and the arrays that a collective pairs.
import type ts from "typescript";
import { only } from "../../analyze/facts/facts";
import type { ArrayFact, RangeFact } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { differ, showNumber } from "../../analyze/facts/numbers";
import { isDistributed, onDifferentGrids, whyNotAligned } from "../../analyze/facts/ranges";
import { unwrap } from "../../analyze/recognize";
import { textOf } from "../../analyze/syntax";
import { finding } from "../finding";
import type { Finding } from "../finding";

/** What each collective needs of its first two arguments. */
export const PAIRINGS: Record<string, "aligned" | "same shape" | "reversed shapes" | undefined> = {
  copy: "aligned",
  shift: "aligned",
  cshift: "aligned",
  remap: "same shape",
  skew: "same shape",
  cskew: "same shape",
  prefix: "same shape",
  dotProduct: "same shape",
  transpose: "reversed shapes",
};

export function checkPair(frame: Frame, operation: string, operands: readonly ts.Expression[]): Finding | undefined {
  const [first, second] = operands.slice(0, 2).map(operand => only("array", frame.factOf(operand)));
  const pairing = PAIRINGS[operation];
  if (first === undefined || second === undefined || (pairing === "reversed shapes" && operands.length > 2))
    return undefined;
  const names = { operation, first: textOf(operands[0]), second: textOf(operands[1]) };
  const partners = pairing === "reversed shapes" ? second.ranges.toReversed() : second.ranges;
  const unequal = first.ranges.findIndex((range, d) => differ(range.extent, partners[d]?.extent));
  if (unequal >= 0 || first.ranges.length !== partners.length) {
    const values = {
      ...names,
      relation: pairing === "reversed shapes" ? pairing : "the same shape",
      firstShape: showShape(first),
      secondShape: showShape(second),
    };
    return finding("SHAPE_MISMATCH", operands[1], values, {
      about: unequal < 0 ? [first, second] : [first.ranges[unequal], partners[unequal]],
    });
  }
  const reasons = pairing === "aligned" ? first.ranges.map((range, d) => whyNotAligned(range, partners[d])) : [];
  const dimension = reasons.findIndex(reason => reason !== undefined);
  const about = [first.ranges[dimension], partners[dimension]];
  if (dimension < 0) return undefined;
  return finding(
    "ARRAYS_NOT_ALIGNED",
    operands[1],
    { ...names, dimension, firstRange: about[0].name, secondRange: about[1].name, reason: reasons[dimension]! },
    { about },
  );
}

const showShape = ({ ranges }: ArrayFact): string => `[${ranges.map(range => showNumber(range.extent)).join(", ")}]`;

export function checkDims(frame: Frame, dims: ts.Expression): Finding | undefined {
  const list = unwrap(frame.context, dims);
  const ranges = only("list", frame.factOf(dims))?.items.map(item => only("range", item)) ?? [];
  for (const [d, second] of ranges.entries()) {
    const node = frame.context.ts.isArrayLiteralExpression(list) ? list.elements[d] : dims;
    const conflict =
      second &&
      ranges
        .slice(0, d)
        .map(first => first && checkNeighbours(first, second, node))
        .find(Boolean);
    if (conflict) return conflict;
  }
  return undefined;
}

function checkNeighbours(first: RangeFact, second: RangeFact, node: ts.Node): Finding | undefined {
  const a = first.distribution.dimension;
  const b = second.distribution.dimension;
  const names = { first: first.name, second: second.name };
  const about = [first, second];
  if (a === b && isDistributed(first) && isDistributed(second))
    return finding("DIMENSION_REUSED", node, names, { about });
  return onDifferentGrids(first, second)
    ? finding("MIXED_GRIDS", node, { ...names, firstGrid: a.grid!.name, secondGrid: b.grid!.name }, { about })
    : undefined;
}
