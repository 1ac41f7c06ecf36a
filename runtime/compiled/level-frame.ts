import { small } from "../model/arithmetic";
import { holdersOf, rangeOf } from "../model/control";
import type { Run } from "../model/format";
import type { Group } from "../model/group";
import { Scope } from "../model/location";
import type { Location } from "../model/location";
import { Header, Range } from "../model/range";
import { world } from "../model/world";
import { Refusal } from "./refusal";
import type { Level } from "./site";

/** A run whose slots are also counted in units, in which every array that holds them is evenly spaced. */
export interface UnitRun extends Run {
  readonly unit: number;
  readonly unitStep: number;
}

const NO_RUNS: readonly UnitRun[] = [];

/** One level of a nest, for one execution of it. */
export class LevelFrame {
  readonly range: Range;
  /** The header's indices, on all processes. */
  readonly first: number;
  readonly step: number;
  readonly count: number;
  readonly runs: readonly UnitRun[];
  /** The slot of unit 0, and the slots in a unit. */
  readonly origin: number;
  readonly unitSlots: number;
  /** The active group in the body. */
  readonly holders: Group;
  private readonly atLocation: boolean;
  private scope: Scope | undefined = undefined;
  private readonly outside: { readonly holders: Group; readonly atLocation: boolean };

  constructor(
    level: Level,
    header: unknown,
    private readonly parent: LevelFrame | undefined,
  ) {
    if (!(header instanceof Range || (header instanceof Header && level.moving === undefined)))
      throw new Refusal("a header is not a range");
    const range = (this.range = rangeOf(header));
    const { dimension } = range;
    const outside = (this.outside = {
      holders: parent?.holders ?? world.active,
      atLocation: parent?.atLocation ?? world.atLocation,
    });
    for (let outer = parent; outer !== undefined; outer = outer.parent) {
      if (dimension !== undefined && outer.range.dimension === dimension)
        throw new Refusal("two loops use one process dimension");
    }
    const holders =
      dimension === undefined ? outside.holders : holdersOf(range, dimension, outside.holders, outside.atLocation);
    if (holders === undefined) throw OUTSIDE_GRID;
    this.holders = holders;
    this.atLocation = outside.atLocation || dimension !== undefined;

    if (header instanceof Header) {
      this.first = header.first;
      this.step = header.step;
      this.count = header.count;
    } else {
      this.first = level.moving === -1 ? range.extent - 1 : 0;
      this.step = level.moving ?? 1;
      this.count = range.extent;
    }
    const runs = this.formatRuns(this.first, this.step, this.count);
    this.origin = runs.length === 0 ? 0 : runs[0].slot;
    this.unitSlots = runs.length === 1 ? runs[0].slotStep : 1;
    this.runs = this.inUnits(runs, this.first, this.step);
  }

  /** The runs of `range.for(first, last, step)`. */
  select(first: number, last: number, step = 1): readonly UnitRun[] {
    const count = this.range.checkTriplet(first, last, step);
    if (count === 0) return NO_RUNS;
    return this.inUnits(this.formatRuns(first, step, count), first, step);
  }

  /** For a whole range: the runs of `count` indices from `first`, which it has. */
  cut(first: number, count: number): readonly UnitRun[] {
    const { runs } = this;
    if (runs.length !== 1) return this.select(first, first + count - 1);
    const { index, indexStep, slot, slotStep, count: held } = runs[0];
    let from = first - index;
    let to = from + count - 1;
    if (indexStep !== 1) {
      from = small(Math.ceil(from / indexStep));
      to = small(Math.floor(to / indexStep));
    }
    if (from < 0) from = 0;
    if (to >= held) to = held - 1;
    if (to < from) return NO_RUNS;
    return [
      {
        count: to - from + 1,
        index: index + from * indexStep,
        indexStep,
        slot: small(slot + from * slotStep),
        slotStep,
        unit: from,
        unitStep: 1,
      },
    ];
  }

  /** The run of `at(range, index, …)`, if this process has it. */
  selectOne(index: number): readonly UnitRun[] {
    return this.select(this.range.checkIndex(index), index);
  }

  enter(): void {
    world.active = this.holders;
    world.atLocation = this.atLocation;
    if (this.range.dimension !== undefined) this.range.dimension.bound = true;
  }

  /** A real location, for a body that hands it on. */
  bind(index: number, slot: number): Location {
    return (this.scope ??= new Scope(this.range)).bind(index, slot);
  }

  locationAt(index: number): Location {
    return this.bind(index, this.range.slot(index));
  }

  leave(): void {
    this.scope?.close();
    this.scope = undefined;
    world.active = this.outside.holders;
    world.atLocation = this.outside.atLocation;
    if (this.range.dimension !== undefined) this.range.dimension.bound = false;
  }

  private formatRuns(first: number, step: number, count: number): Run[] {
    const { range } = this;
    return range.format.runs(range.coordinate, range.base + first * range.step, step * range.step, count);
  }

  private inUnits(runs: readonly Run[], first: number, step: number): UnitRun[] {
    // Not `map`, whose result has another hidden class once it is optimised, which would deoptimise the loops.
    const result: UnitRun[] = [];
    for (let k = 0; k < runs.length; k++) {
      const run = runs[k];
      result.push({
        count: small(run.count),
        index: small(first + run.index * step),
        indexStep: small(run.indexStep * step),
        slot: small(run.slot),
        slotStep: small(run.slotStep),
        unit: small((run.slot - this.origin) / this.unitSlots),
        unitStep: small(Math.trunc(run.slotStep / this.unitSlots)),
      });
    }
    return result;
  }
}

/** Not a fall in speed: the loop as written has nothing to do on this process. */
export const OUTSIDE_GRID = new Refusal("this process is outside the loop's grid");
