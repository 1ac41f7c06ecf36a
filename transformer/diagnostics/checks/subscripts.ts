// The subscripts of `at`, `set` and `section`.
import type ts from "typescript";
import { only } from "../../analyze/facts/facts";
import type { ArrayFact, LocationFact } from "../../analyze/facts/facts";
import type { Frame } from "../../analyze/facts/frame";
import { isDistributed, isSequential, lacks, samplesOf, whyUnrelated } from "../../analyze/facts/ranges";
import { unwrap } from "../../analyze/recognize";
import { textOf } from "../../analyze/syntax";
import { finding, replace, useIndex } from "../finding";
import type { Details, Finding } from "../finding";
import { checkIndex, checkTriplet } from "./bounds";
import { checkShift } from "./shifts";

/** One subscripted array, under the name that the call uses. */
export interface Access {
  readonly array: ArrayFact;
  readonly name: string;
  readonly subscripts: readonly ts.Expression[];
}

export function checkSubscripts(
  frame: Frame,
  receiver: ts.Expression,
  subscripts: readonly ts.Expression[],
  isSection: boolean,
): Finding[] {
  const { ts, checker } = frame.context;
  const array = only("array", frame.factOf(receiver));
  if (array?.ranges.length !== subscripts.length) return [];
  const access: Access = { array, name: textOf(receiver), subscripts };
  const locations = subscripts.map(subscript => only("location", frame.factOf(subscript)));
  const swap = checkSwap(access, locations);
  if (swap !== undefined) return [swap];
  return array.ranges.flatMap((range, dimension) => {
    const subscript = subscripts[dimension];
    const location = locations[dimension];
    const literal = unwrap(frame.context, subscript);
    if (location !== undefined)
      return (
        checkLocation(access, dimension, location) ??
        (isSection ? undefined : checkShift(frame.context, access, dimension, location)) ??
        []
      );
    if (ts.isArrayLiteralExpression(literal))
      return (
        (isSection && !literal.elements.some(ts.isSpreadElement) && checkTriplet(frame, range, literal.elements)) || []
      );
    if (isSection || !isDistributed(range)) return checkIndex(frame, range, subscript) ?? [];
    const isNumber = checker.getTypeAtLocation(subscript).flags & ts.TypeFlags.NumberLike;
    return isNumber
      ? finding(
          "INTEGER_SUBSCRIPT",
          subscript,
          { dimension, array: access.name, range: range.name },
          { about: [range] },
        )
      : [];
  });
}

/** Why `location` is no subscript for a dimension, and how sure that is. */
function objection(
  { ranges }: ArrayFact,
  dimension: number,
  location: LocationFact,
): { reason: string; wrong?: Details["wrong"] } | undefined {
  const expected = ranges[dimension];
  const reason = whyUnrelated(location.range, expected);
  if (reason !== undefined) return { reason };
  // Two dimensions of one array share locations only if both are sequential.
  const sibling = ranges.findIndex((range, d) => d !== dimension && range.distribution === location.range.distribution);
  if (
    sibling < 0 ||
    expected.distribution === location.range.distribution ||
    isSequential(expected) ||
    isSequential(ranges[sibling])
  )
    return undefined;
  return {
    reason: `the location belongs in dimension ${sibling}`,
    wrong: isDistributed(expected) || isDistributed(ranges[sibling]) ? undefined : "if-distributed",
  };
}

function checkSwap(
  { array, name, subscripts }: Access,
  locations: readonly (LocationFact | undefined)[],
): Finding | undefined {
  const objections = locations.map((location, d) => location && objection(array, d, location));
  const wrong = objections.flatMap((found, d) => (found ? [d] : []));
  const [dimension, other] = wrong;
  if (
    wrong.length !== 2 ||
    objection(array, dimension, locations[other]!) ||
    objection(array, other, locations[dimension]!)
  )
    return undefined;
  const [first, second] = [subscripts[dimension], subscripts[other]];
  const actual = locations[dimension]!.range;
  const expected = array.ranges[dimension];
  const values = {
    subscript: textOf(first),
    other: textOf(second),
    actual: actual.name,
    expected: expected.name,
    dimension,
    array: name,
  };
  return finding("SWAPPED_SUBSCRIPTS", first, values, {
    about: [actual, expected],
    wrong: objections[dimension]!.wrong,
    fix: {
      description: `Swap '${values.subscript}' and '${values.other}'`,
      edits: [replace(first, second.getText()), replace(second, first.getText())],
    },
  });
}

function checkLocation(
  { array, name, subscripts }: Access,
  dimension: number,
  location: LocationFact,
): Finding | undefined {
  const node = subscripts[dimension];
  const actual = location.range;
  const expected = array.ranges[dimension];
  const about = [actual, expected];
  const values = { subscript: textOf(node), actual: actual.name, expected: expected.name, dimension, array: name };
  const found = objection(array, dimension, location);
  if (found !== undefined) {
    const isIndexMeant = isSequential(expected) && !isSequential(actual);
    const advice = isIndexMeant
      ? `That dimension is sequential, so use ${values.subscript}.index`
      : `Loop over ${name}.rng(${dimension}), or remap '${name}' to an array built on '${actual.name}'`;
    const fix = isIndexMeant ? useIndex(node) : undefined;
    return finding(
      "MISALIGNED_SUBSCRIPT",
      node,
      { ...values, reason: found.reason, fix: advice },
      { about, fix, wrong: found.wrong },
    );
  }
  const index = location.indices && samplesOf(location.indices).find(sample => lacks(expected, actual, sample));
  return index === undefined
    ? undefined
    : finding("OUTSIDE_SUBRANGE", node, { ...values, index }, { about, wrong: "at-some-locations" });
}
