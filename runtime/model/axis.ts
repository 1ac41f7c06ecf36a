import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { small } from "./arithmetic";
import { Location } from "./location";
import type { Range } from "./range";

/** Evenly spaced local elements along one axis: their indices in its range, and their offsets in storage. */
export interface Span {
  readonly count: number;
  readonly index: number;
  readonly indexStep: number;
  readonly offset: number;
  readonly offsetStep: number;
}

/**
 * One dimension of an array on this process. Slot s of the range's format lies `(s - origin) / spacing * stride`
 * elements into the array; `spacing` is 1 unless the array was built on a strided subrange, which it stores without gaps.
 */
export class Axis {
  /** A range already seen to have only locations of this axis. */
  private trusted: Range | undefined = undefined;
  private readonly lowestShift: number;
  private readonly highestShift: number;
  /** For a sequential range whose elements are stored one after another, its extent and where it starts; otherwise 0. */
  private readonly plainExtent: number;
  private readonly plainStart: number;

  constructor(
    readonly range: Range,
    readonly stride: number,
    readonly origin: number,
    readonly spacing: number,
  ) {
    const plain = range.dimension === undefined && range.step === 1 && spacing === 1;
    this.lowestShift = 0 - range.ghostLo;
    this.highestShift = range.ghostHi;
    this.plainExtent = plain ? range.extent : 0;
    this.plainStart = plain ? small(range.base - origin) : 0;
  }

  /** The same storage seen through a subrange. */
  narrow(range: Range): Axis {
    return new Axis(range, this.stride, this.origin, this.spacing);
  }

  offsetOfSlot(slot: number): number {
    return small((this.spacing === 1 ? slot - this.origin : (slot - this.origin) / this.spacing) * this.stride);
  }

  /** The distance between elements that are `slots` apart. */
  strideOfSlots(slots: number): number {
    return small((this.spacing === 1 ? slots : Math.trunc(slots / this.spacing)) * this.stride);
  }

  /** The elements that this process holds, in index order, without ghost cells. */
  spans(): Span[] {
    return this.range.localRuns().map(({ count, index, indexStep, slot, slotStep }) => ({
      count,
      index,
      indexStep,
      offset: this.offsetOfSlot(slot),
      offsetStep: this.strideOfSlots(slotStep),
    }));
  }

  /** The offset for a subscript that plainly keeps the rules, or else -1. With no calls, V8 keeps it in registers. */
  quickOffsetOf(subscript: unknown): number {
    if (typeof subscript === "number")
      return subscript >>> 0 === subscript && subscript < this.plainExtent
        ? (subscript + this.plainStart) * this.stride
        : -1;
    // Unlike `instanceof`, this folds into V8's check of the object's shape.
    if (subscript == null || subscript.constructor !== Location) return -1;
    const { scope, position, shift } = subscript as Location;
    return scope.range === this.trusted &&
      position === scope.index &&
      shift <= this.highestShift &&
      shift >= this.lowestShift
      ? (scope.slot + shift - this.origin) * this.stride
      : -1;
  }

  /** Applies the subscript rules. `dimension` is this axis's number, for messages. */
  offsetOf(subscript: unknown, dimension: number): number {
    const offset = this.quickOffsetOf(subscript);
    if (offset >= 0) return offset;
    return subscript instanceof Location
      ? this.offsetOfLocation(subscript, dimension)
      : this.offsetOfIndex(subscript, dimension);
  }

  offsetOfIndex(index: unknown, dimension: number): number {
    if (typeof index === "number" && index >>> 0 === index && index < this.plainExtent)
      return (index + this.plainStart) * this.stride;
    const { range } = this;
    if (range.dimension !== undefined) throw modelErrors.INTEGER_SUBSCRIPT({ dimension, range, value: show(index) });
    return this.offsetOfSlot(range.base + range.checkIndex(index) * range.step);
  }

  private offsetOfLocation(location: Location, dimension: number): number {
    const { range } = this;
    const { scope, shift } = location;
    this.checkBelongs(location, dimension);
    if (shift > this.highestShift || shift < this.lowestShift)
      throw modelErrors.SHIFT_PAST_GHOSTS({ shift, dimension, lo: range.ghostLo, hi: range.ghostHi, range });
    if (this.spacing === 1 && range.holds(scope.range, 0, 1, scope.range.extent)) this.trusted = scope.range;
    return this.offsetOfSlot(scope.slot + shift);
  }

  checkBelongs(location: Location, dimension: number): void {
    if (!location.alive) throw location.dead();
    const { range: actual, index } = location.scope;
    if (this.range.holds(actual, index, 1, 1)) return;
    const lookAlike =
      actual.dimension !== undefined &&
      this.range.dimension !== undefined &&
      actual.dimension.grid !== this.range.dimension.grid;
    throw modelErrors.MISALIGNED_SUBSCRIPT({
      index,
      actual: lookAlike ? `${actual}, on another grid,` : actual,
      expected: this.range,
      dimension,
    });
  }
}
