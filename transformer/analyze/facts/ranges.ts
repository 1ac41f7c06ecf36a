// The run-time rules for ranges, applied to facts.
import { only } from "./facts";
import type { Distribution, Fact, HeaderFact, Indices, Named, NumberFact, RangeFact } from "./facts";
import { constant, differ, difference, plus, showNumber, unknownNumber, valueOf } from "./numbers";

export interface Triplet {
  readonly first: NumberFact | undefined;
  readonly last: NumberFact | undefined;
  readonly step: number | undefined;
}

export const knownTriplet = (facts: readonly (Fact | undefined)[]): Triplet => ({
  first: only("number", facts[0]),
  last: only("number", facts[1]),
  step: facts.length < 3 ? 1 : valueOf(facts[2]),
});

/** A range that is all of its distribution. */
export function wholeRange(
  named: Named,
  distribution: Distribution,
  ghostLo: number | undefined,
  ghostHi: number | undefined,
): RangeFact {
  const extent = distribution.extent ?? unknownNumber(`${named.name}.size()`);
  return {
    kind: "range",
    name: named.name,
    node: named.node,
    distribution: { ...distribution, extent },
    extent,
    base: 0,
    step: 1,
    ghostLo,
    ghostHi,
  };
}

export function countOf({ first, last, step }: Triplet): NumberFact | undefined {
  const span = difference(last, first);
  const start = valueOf(first);
  if (span !== undefined && step) return constant(Math.max(0, Math.floor(span / step) + 1));
  // Exact unless the triplet is empty, which is taken not to be what a program is written for.
  return step === 1 && start !== undefined && last !== undefined ? plus(last, 1 - start) : undefined;
}

export function indicesOf(triplet: Triplet): Indices | undefined {
  const first = valueOf(triplet.first);
  const count = valueOf(countOf(triplet));
  return count === 0
    ? { first: 0, step: 1, count }
    : first === undefined || count === undefined
      ? undefined
      : { first, step: triplet.step!, count };
}

export function subrange(named: Named, range: RangeFact, triplet: Triplet): RangeFact {
  const extent = countOf(triplet) ?? unknownNumber(`${named.name}.size()`);
  const first = valueOf(triplet.first);
  if (first === 0 && triplet.step === 1 && difference(extent, range.extent) === 0) return range;
  const isProper =
    differ(extent, range.extent) || (triplet.step !== undefined && triplet.step !== 1 && (valueOf(extent) ?? 0) > 1);
  return {
    kind: "range",
    name: named.name,
    node: named.node,
    distribution: range.distribution,
    extent,
    base:
      range.base === undefined || range.step === undefined || first === undefined
        ? undefined
        : range.base + first * range.step,
    step: range.step === undefined || triplet.step === undefined ? undefined : range.step * triplet.step,
    ...(isProper ? { ghostLo: 0, ghostHi: 0, parent: range } : { ghostLo: range.ghostLo, ghostHi: range.ghostHi }),
  };
}

export function headerOf(fact: Fact | undefined): HeaderFact | undefined {
  if (fact?.kind !== "range") return only("header", fact);
  const count = valueOf(fact.extent);
  return { kind: "header", range: fact, indices: count === undefined ? undefined : { first: 0, step: 1, count } };
}

/** The first, second and last of some indices: if these lie in a strided interval, so do the rest. */
export const samplesOf = ({ first, step, count }: Indices): number[] =>
  [...new Set([0, 1, count - 1])].filter(k => k >= 0 && k < count).map(k => first + k * step);

export const isSequential = (range: RangeFact): boolean => range.distribution.format === "collapsed";

export const isDistributed = ({ distribution: { format, dimension } }: RangeFact): boolean =>
  format === undefined ? dimension.axis !== undefined : format !== "collapsed";

export function onDifferentGrids(first: RangeFact, second: RangeFact): boolean {
  const a = first.distribution.dimension.grid;
  const b = second.distribution.dimension.grid;
  return a !== undefined && b !== undefined && a.constructed && b.constructed && a !== b;
}

const FORMAT_NAMES: Record<string, string | undefined> = { collapsed: "sequential", coordinate: "a process dimension" };

/** Why no location of one range belongs to the other, if that is certain. */
export function whyUnrelated(first: RangeFact, second: RangeFact): string | undefined {
  const a = first.distribution;
  const b = second.distribution;
  if (a.format !== undefined && b.format !== undefined && a.format !== b.format)
    return `the first is ${FORMAT_NAMES[a.format] ?? a.format} and the second is ${FORMAT_NAMES[b.format] ?? b.format}`;
  if (onDifferentGrids(first, second))
    return `they are on different grids, '${a.dimension.grid!.name}' and '${b.dimension.grid!.name}'`;
  if (a.dimension.axis !== undefined && b.dimension.axis !== undefined && a.dimension.axis !== b.dimension.axis) {
    return `they are on process dimensions ${a.dimension.axis} and ${b.dimension.axis}`;
  }
  if (
    a.blocks &&
    b.blocks &&
    (a.blocks.length !== b.blocks.length || a.blocks.some((size, k) => differ(size, b.blocks![k])))
  ) {
    return `their block sizes are ${showBlocks(a.blocks)} and ${showBlocks(b.blocks)}`;
  }
  if (!differ(a.extent, b.extent)) return undefined;
  return `${first.parent || second.parent ? "they are cut from ranges whose" : "their"} extents are ${showNumber(a.extent!)} and ${showNumber(b.extent!)}`;
}

function showBlocks(sizes: readonly (NumberFact | undefined)[]): string {
  const list = sizes.map(size => (size === undefined ? "?" : showNumber(size))).join(", ");
  return sizes.length === 1 ? list : `[${list}]`;
}

/** Why two ranges of one extent do not pair off location by location, if that is certain. */
export function whyNotAligned(first: RangeFact, second: RangeFact): string | undefined {
  // Sequential dimensions of one extent always do.
  if (!isDistributed(first) && !isDistributed(second)) return undefined;
  const count = valueOf(first.extent) ?? valueOf(second.extent) ?? Infinity;
  const unequal = (field: "base" | "step"): boolean =>
    first[field] !== undefined && second[field] !== undefined && first[field] !== second[field];
  return (
    whyUnrelated(first, second) ??
    ((count > 0 && unequal("base")) || (count > 1 && unequal("step")) ? "they select different locations" : undefined)
  );
}

/** Whether index `index` of `from` is certainly not a location of `range`, given that they share a distribution. */
export function lacks(range: RangeFact, from: RangeFact, index: number): boolean {
  if (range.base === undefined || !range.step || from.base === undefined || from.step === undefined) return false;
  const own = (from.base + index * from.step - range.base) / range.step;
  return isOutside(range, constant(own));
}

/** Whether `index` is certainly not an index of `range`. */
export function isOutside(range: RangeFact, index: NumberFact | undefined): boolean {
  const value = valueOf(index);
  return (
    (value !== undefined && (value < 0 || !Number.isInteger(value))) || (difference(index, range.extent) ?? -1) >= 0
  );
}
