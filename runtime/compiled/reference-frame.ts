import { modelErrors } from "../errors/model";
import { toStored } from "../memory/dtype";
import type { Elements } from "../memory/dtype";
import { small } from "../model/arithmetic";
import { DistArray } from "../model/array";
import type { Axis } from "../model/axis";
import { Location } from "../model/location";
import { world } from "../model/world";
import type { LevelFrame } from "./level-frame";
import { Refusal } from "./refusal";
import type { Reference, Subscript } from "./site";

/** How one subscript moves through storage, in elements. A shift or an integer subscript must lie within `low..high`. */
export interface DimensionFrame {
  readonly perUnit: number;
  readonly stride: number;
  readonly low: number;
  readonly high: number;
  /** The shift that a location bound outside the nest came with. */
  readonly carried: number;
}

/** A reference whose accesses are proved to obey the subscript rules, for one execution of a nest. */
export class ReferenceFrame {
  readonly array: DistArray;
  readonly data: Elements;
  readonly isBool: boolean;
  readonly dimensions: DimensionFrame[] = [];
  /** The offset of the element at unit 0 of each level, and index 0 of each integer subscript. */
  base: number;
  private readonly written: boolean;

  constructor(reference: Reference, inputs: readonly unknown[], levels: readonly LevelFrame[]) {
    const array = inputs[reference.array];
    const { subscripts } = reference;
    if (!(array instanceof DistArray) || array.axes.length !== subscripts.length)
      throw new Refusal("an array does not have the rank of its subscripts");
    if (!reference.dtypes.includes(array.dtype))
      throw new Refusal(
        `an array has dtype ${array.dtype}, where the loop was compiled for ${reference.dtypes.join(" or ")}`,
      );
    for (const level of reference.within) {
      if (!array.group.contains(levels[level].holders))
        throw new Refusal("an array is not held by the whole active group");
    }
    if (reference.written) for (const level of reference.within) array.noteWrite(levels[level].holders);
    this.written = reference.written;
    this.array = array;
    this.data = array.checkLive().storage.data;
    this.isBool = array.dtype === "bool";
    this.base = array.offset;
    for (let d = 0; d < subscripts.length; d++)
      this.dimensions.push(this.place(array.axes[d], subscripts[d], d, inputs, levels));
    this.base = small(this.base);
  }

  private place(
    axis: Axis,
    subscript: Subscript,
    d: number,
    inputs: readonly unknown[],
    levels: readonly LevelFrame[],
  ): DimensionFrame {
    const { range } = axis;
    let perUnit = 0;
    let carried = 0;
    if (subscript.level !== undefined) {
      const level = levels[subscript.level];
      if (!range.holds(level.range, level.first, level.step, level.count))
        throw new Refusal(`subscript ${d} runs over ${level.range}, which ${range} does not hold`);
      if (level.runs.length > 0) this.base += axis.offsetOfSlot(level.origin);
      perUnit = axis.strideOfSlots(level.unitSlots);
    } else if (subscript.location !== undefined) {
      const location = inputs[subscript.location];
      if (!(location instanceof Location)) throw new Refusal(`subscript ${d} is not a location`);
      axis.checkBelongs(location, d);
      carried = location.shift;
      this.base += axis.offsetOfSlot(location.scope.slot + carried);
    } else {
      if (range.dimension !== undefined) throw new Refusal(`subscript ${d} is an integer, but ${range} is distributed`);
      if (range.extent > 0) this.base += axis.offsetOfSlot(range.base);
      return { perUnit, stride: small(axis.strideOfSlots(range.step)), low: 0, high: small(range.extent - 1), carried };
    }
    const low = small(-range.ghostLo - carried);
    const high = small(range.ghostHi - carried);
    if (subscript.shifts[0] < low || subscript.shifts[1] > high)
      throw new Refusal(`a shift in subscript ${d} passes the ghost cells of ${range}`);
    return { perUnit: small(perUnit), stride: small(axis.stride), low, high, carried };
  }

  /** The elements, for a body that calls code which might dispose of the array, or find its copies equal. */
  live(): Elements {
    if (this.written) this.array.noteWrite(world.active);
    return this.array.elements();
  }

  /** What to assign to an element so that it holds `value`. */
  stored(value: unknown): unknown {
    return toStored(this.array.dtype, value);
  }

  /** Throws what the access itself would for this integer subscript. */
  badIndex(dimension: number, index: unknown): never {
    this.array.axes[dimension].offsetOfIndex(index, dimension);
    throw new Error(`hpts: a compiled loop refused the valid subscript ${String(index)}`);
  }

  /** Throws what the access itself would for this shift. */
  badShift(dimension: number, shift: number): never {
    const { range } = this.array.axes[dimension];
    throw modelErrors.SHIFT_PAST_GHOSTS({
      shift: shift + this.dimensions[dimension].carried,
      dimension,
      lo: range.ghostLo,
      hi: range.ghostHi,
      range,
    });
  }
}

/** A frame whose array no access will find. */
export function wrongGuess({ subscripts }: Reference): ReferenceFrame {
  const dimensions = subscripts.map((): DimensionFrame => ({ perUnit: 0, stride: 0, low: 0, high: 0, carried: 0 }));
  return { array: {}, data: [], isBool: false, dimensions, base: 0 } as unknown as ReferenceFrame;
}
