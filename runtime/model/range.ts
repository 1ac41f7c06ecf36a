import { modelErrors } from "../errors/model";
import { checkInteger } from "./arguments";
import { tripletCount } from "./arithmetic";
import { overallOne } from "./control";
import type { Body } from "./control";
import type { Format, Run } from "./format";
import type { Dimension } from "./ranges";

/** Some or all of the locations of a format: index k is the format's index `base + k * step`. */
export class Range {
  private knownRuns: readonly Run[] | undefined;

  constructor(
    readonly format: Format,
    /** Undefined for a sequential range. */
    readonly dimension: Dimension | undefined,
    readonly ghostLo: number = 0,
    readonly ghostHi: number = 0,
    readonly extent: number = format.extent,
    readonly base: number = 0,
    readonly step: number = 1,
    /** The range that a subrange was first cut from. */
    private readonly parent?: Range,
  ) {}

  size(): number {
    return this.extent;
  }

  dim(): Dimension | undefined {
    return this.dimension;
  }

  sub(first: number, last: number, step = 1): Range {
    const count = this.checkTriplet(first, last, step);
    if (count === this.extent && (step === 1 || count <= 1)) return this;
    // Subranges that select the same locations get the same base and step.
    const base = count === 0 ? 0 : this.base + first * this.step;
    return new Range(
      this.format,
      this.dimension,
      0,
      0,
      count,
      base,
      count <= 1 ? 1 : step * this.step,
      this.parent ?? this,
    );
  }

  for(first: number, last: number, step = 1): Header {
    const count = this.checkTriplet(first, last, step);
    return new Header(this, count === 0 ? 0 : first + 0, count <= 1 ? 1 : step, count);
  }

  overall(body: Body): void {
    overallOne(this, body);
  }

  /** This process's coordinate along the range: 0 if it is sequential, -1 outside its grid. */
  get coordinate(): number {
    return this.dimension === undefined ? 0 : this.dimension.ownCoordinate;
  }

  /** The coordinate that holds `index`. */
  owner(index: number): number {
    return this.format.owner(this.base + index * this.step);
  }

  /** Where its owner keeps `index`. */
  slot(index: number): number {
    return this.format.slot(this.base + index * this.step);
  }

  /** The locations that `coordinate` holds, in order. */
  runsAt(coordinate: number): readonly Run[] {
    return coordinate < 0 ? [] : this.format.runs(coordinate, this.base, this.step, this.extent);
  }

  /** The locations that this process holds, in order. */
  localRuns(): readonly Run[] {
    return (this.knownRuns ??= this.runsAt(this.coordinate));
  }

  /** Whether the two ranges are cut from the same locations. */
  sharesFormat(other: Range): boolean {
    const { format } = other;
    return (
      this.dimension === other.dimension &&
      (this.format === format || (this.format.extent === format.extent && this.format.key === format.key))
    );
  }

  alignedWith(other: Range): boolean {
    return (
      this.sharesFormat(other) && this.extent === other.extent && this.base === other.base && this.step === other.step
    );
  }

  /** Whether the `count` indices `first, first + step, …` of `other` are all locations of this range. */
  holds(other: Range, first: number, step: number, count: number): boolean {
    if (!this.sharesFormat(other)) return false;
    if (count === 0) return true;
    const from = (other.base + first * other.step - this.base) / this.step;
    const stride = count === 1 ? 0 : (step * other.step) / this.step;
    const to = from + (count - 1) * stride;
    return (
      Number.isInteger(from) && Number.isInteger(stride) && Math.min(from, to) >= 0 && Math.max(from, to) < this.extent
    );
  }

  /** Equal on all processes for ranges with the same locations and ghost widths on the same axis of a grid. */
  get signature(): string {
    return `${this.format.key} ${this.format.extent}@${this.dimension?.axis ?? ""}:${this.base},${this.step},${this.extent},${this.ghostLo},${this.ghostHi}`;
  }

  /** Returns `index` if the range has it. */
  checkIndex(index: unknown): number {
    if (Number.isInteger(index) && (index as number) >= 0 && (index as number) < this.extent)
      return (index as number) + 0;
    throw modelErrors.INDEX_OUT_OF_RANGE({ index: String(index), range: this, limit: this.extent - 1 });
  }

  /** Returns how many indices the triplet selects. */
  checkTriplet(first: number, last: number, step: number): number {
    // The usual case, without a call: a loop makes a header on every entry, long before V8 has optimised anything.
    if (
      (step === 1 || step === -1) &&
      typeof first === "number" &&
      typeof last === "number" &&
      first >>> 0 === first &&
      last >>> 0 === last &&
      (last - first) * step >= 0 &&
      first < this.extent &&
      last < this.extent
    )
      return (last - first) * step + 1;
    if (checkInteger("The step of a triplet", step) === 0) throw modelErrors.ZERO_STEP({ first, last });
    if (step > 0 ? last < first : last > first) return 0;
    const count = tripletCount(
      checkInteger("The first bound of a triplet", first),
      checkInteger("The last bound of a triplet", last),
      step,
    );
    const index = first < 0 || first >= this.extent ? first : first + (count - 1) * step;
    if (index < 0 || index >= this.extent)
      throw modelErrors.TRIPLET_OUT_OF_RANGE({ first, last, step, index, range: this, limit: this.extent - 1 });
    return count;
  }

  toString(): string {
    const last = this.base + (this.extent - 1) * this.step;
    return `${this.parent}.sub(${this.base}, ${last}${this.step === 1 ? "" : `, ${this.step}`})`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/** What `x.for(…)` gives: `count` indices of a range, from `first`. */
export class Header {
  constructor(
    readonly range: Range,
    readonly first: number,
    readonly step: number,
    readonly count: number,
  ) {}

  overall(body: Body): void {
    overallOne(this, body);
  }

  /** The locations that this process visits, in order, by their indices in the range. */
  localRuns(): readonly Run[] {
    const { range, first, step } = this;
    if (range.coordinate < 0) return [];
    return range.format
      .runs(range.coordinate, range.base + first * range.step, step * range.step, this.count)
      .map(run => ({
        count: run.count,
        index: first + run.index * step,
        indexStep: run.indexStep * step,
        slot: run.slot,
        slotStep: run.slotStep,
      }));
  }

  toString(): string {
    return `${this.range}.for(${this.first}, ${this.first + (this.count - 1) * this.step}, ${this.step})`;
  }
}

export const hasGhosts = ({ ghostLo, ghostHi }: Range): boolean => ghostLo + ghostHi > 0;
