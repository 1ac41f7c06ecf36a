// The arguments of a kernel that depend only on how its ranges and arrays are laid out. Solvers enter the same nest again and
// again, on the same arrays or on new ones laid out alike; what the frame proved then still holds, so plans are kept.
import { layoutOf, mix } from "../collectives/plan/layout";
import type { Layout } from "../collectives/plan/layout";
import type { TypedArray } from "../memory/dtype";
import type { DistArray } from "../model/array";
import type { Group } from "../model/group";
import { Header } from "../model/range";
import type { Range } from "../model/range";
import { world } from "../model/world";
import { Column } from "./columns";
import { proveFrame } from "./frame";
import type { Frame } from "./frame";
import { DIMENSION, LEVEL, sizeOf } from "./kernel-area";
import type { AreaLayout } from "./kernel-area";
import type { LevelFrame, UnitRun } from "./level-frame";
import { Refusal } from "./refusal";
import type { Input, Signature } from "./site";
import type { Interface, KernelReference } from "./variant";

/** A nest whose bounds differ on every entry fills the table, and then pays only for a look-up. */
const MOST_PLANS = 64;
const MISSES_BEFORE_FORGETTING = 4096;
/** With this many plans for the same layouts, a nest is taken to have bounds that move, and each new plan is cut from that of the whole ranges. */
const PLANS_BEFORE_CUTTING = 4;
const INDEX_LIMIT = 2 ** 31;
const DIMENSION_CELLS = sizeOf(DIMENSION);

export interface Plan {
  readonly active: Group;
  readonly atLocation: boolean;
  readonly headers: readonly (Range | Header)[];
  readonly levels: readonly LevelFrame[];
  readonly layouts: readonly Layout[];
  /** Per distributed array, how far its base lies from the array's own offset, and the groups that are active at its stores. */
  readonly bases: readonly number[];
  readonly writers: readonly (readonly Group[])[];
  /** The area from its first level on, but for what `runs` tells. */
  readonly cells: Float64Array;
  /** Whether it is that of the whole ranges, from which each entry cuts its `runs`. */
  readonly isCut: boolean;
  /** For one that is not cut, once it has been written: the area from its first level on, with the records of its runs. */
  image: Int32Array | undefined;
  /** Why a dense kernel cannot take these strides. */
  readonly sparse: string | undefined;
  /** About how many bytes it goes through on an average process, once a time loop has asked. */
  bytes: number | undefined;
  /** Per level, the locations that this entry visits. */
  runs: readonly (readonly UnitRun[])[];
}

/** A reference, and its position among the kernel's. */
export interface Placed extends KernelReference {
  readonly position: number;
}

export const membersOf = (value: unknown): DistArray[] =>
  (value instanceof Column ? value.present() : [value]) as DistArray[];
export const firstOf = (value: unknown): DistArray =>
  (value instanceof Column ? value.present()[0] : value) as DistArray;

export class Planner {
  readonly arrays: readonly Placed[];
  private readonly signature: Signature;
  private readonly known = new Map<number, Plan>();
  private readonly wholes = new Map<number, Plan>();
  private readonly headerInputs: readonly Input[];
  /** How many entries have lacked a plan, by the key of their layouts. */
  private readonly counts = new Map<number, number>();
  private last: Plan | undefined = undefined;
  private cuts = true;
  private misses = 0;
  /** An outer location's position changes between entries. */
  readonly keeps: boolean;

  constructor(
    private readonly kernel: Interface,
    private readonly layout: AreaLayout,
  ) {
    this.arrays = kernel.references
      .map((reference, position) => ({ ...reference, position }))
      .filter(({ form }) => form === "array" || form === "family");
    this.headerInputs = kernel.levels.map(level => level.header);
    this.signature = {
      levels: kernel.levels,
      references: this.arrays.map(array => ({
        ...array,
        subscripts: array.subscripts.slice(array.form === "family" ? 1 : 0),
      })),
    };
    this.keeps = this.arrays.every(({ subscripts }) => subscripts.every(({ location }) => location === undefined));
  }

  frameOf(inputs: readonly unknown[]): Frame {
    const hasFamily = this.arrays.some(({ form }) => form === "family");
    return proveFrame(
      this.signature,
      hasFamily
        ? inputs.map((value, slot) => (this.arrays.some(({ array }) => array === slot) ? firstOf(value) : value))
        : inputs,
    );
  }

  /** Throws unless every access obeys the subscript rules. One that is cut is good until the next call. */
  planFor(inputs: readonly unknown[]): Plan {
    let plan = this.last;
    if (plan === undefined || !this.matches(plan, inputs, plan.isCut)) {
      if (!this.keeps) return this.makePlan(inputs, false);
      plan = this.last =
        this.find(inputs, this.known) ??
        (this.movesOften(inputs) ? this.wholePlan(inputs) : undefined) ??
        this.keep(inputs, this.known);
    }
    if (!plan.isCut) return plan;
    const { headerInputs } = this;
    const runs = new Array<readonly UnitRun[]>(headerInputs.length);
    for (let l = 0; l < headerInputs.length; l++) runs[l] = runsOf(plan.levels[l], inputs[headerInputs[l]]);
    plan.runs = runs;
    return plan;
  }

  private find(inputs: readonly unknown[], plans: Map<number, Plan>): Plan | undefined {
    const known = plans.get(this.keyOf(inputs));
    return known !== undefined && this.matches(known, inputs, false) ? known : undefined;
  }

  /** For an entry that has no plan: whether arrays laid out like these have had several. */
  private movesOften(inputs: readonly unknown[]): boolean {
    const key = this.keyOfLayouts(inputs);
    const count = (this.counts.get(key) ?? 0) + 1;
    if (this.counts.size >= MOST_PLANS) this.counts.clear();
    this.counts.set(key, count);
    return this.cuts && (count > PLANS_BEFORE_CUTTING || this.known.size >= MOST_PLANS);
  }

  private keep(inputs: readonly unknown[], plans: Map<number, Plan>): Plan {
    const plan = this.makePlan(inputs, plans === this.wholes);
    if (plans.size >= MOST_PLANS && ++this.misses % MISSES_BEFORE_FORGETTING === 0) plans.clear();
    if (plans.size < MOST_PLANS) plans.set(this.keyOf(inputs), plan);
    return plan;
  }

  /** Undefined if the whole ranges break a rule or a stride that their parts may not. */
  private wholePlan(inputs: readonly unknown[]): Plan | undefined {
    const whole = inputs.slice();
    for (let l = 0; l < this.headerInputs.length; l++) {
      const header = inputs[this.headerInputs[l]];
      if (isPlainPart(header)) whole[this.headerInputs[l]] = header.range;
    }
    try {
      const plan = this.find(whole, this.wholes) ?? this.keep(whole, this.wholes);
      if (plan.sparse === undefined) return plan;
    } catch {
      // The exact plan will tell whether this is an error.
    }
    this.cuts = false;
    return undefined;
  }

  private keyOf(inputs: readonly unknown[]): number {
    const { headerInputs } = this;
    let key = this.keyOfLayouts(inputs);
    for (let l = 0; l < headerInputs.length; l++) {
      const header = inputs[headerInputs[l]] as Range | Header;
      key = header instanceof Header ? mix(mix(key, header.first), header.count) : mix(key, header.extent);
    }
    return key >> 1;
  }

  private keyOfLayouts(inputs: readonly unknown[]): number {
    const { arrays } = this;
    let key = 0;
    for (let r = 0; r < arrays.length; r++) key = mix(key, layoutOf(firstOf(inputs[arrays[r].array])).id);
    return key >> 1;
  }

  private matches(plan: Plan, inputs: readonly unknown[], asWhole: boolean): boolean {
    const { arrays, headerInputs } = this;
    const { headers, layouts } = plan;
    if (plan.active !== world.active || plan.atLocation !== world.atLocation) return false;
    for (let l = 0; l < headerInputs.length; l++) {
      let range = inputs[headerInputs[l]] as Range | Header;
      let known = headers[l];
      if (range instanceof Header) {
        if (!asWhole || range.step !== 1) {
          if (!(known instanceof Header)) return false;
          if (range.first !== known.first || range.count !== known.count || range.step !== known.step) return false;
          known = known.range;
        }
        range = range.range;
      }
      if (range !== known && (known instanceof Header || !range.alignedWith(known))) return false;
      if (range.dimension?.bound) return false;
    }
    for (let r = 0; r < arrays.length; r++) {
      const { array: input, form } = arrays[r];
      const array = form === "array" ? (inputs[input] as DistArray) : firstOf(inputs[input]);
      if ((array.layout ?? layoutOf(array)) !== layouts[r] || !array.live) return false;
    }
    return true;
  }

  private makePlan(inputs: readonly unknown[], isCut: boolean): Plan {
    const { kernel, layout, arrays } = this;
    const frame = this.frameOf(inputs);
    const start = layout.levels[0];
    const cells = new Float64Array(layout.end - start);
    for (let l = 0; l < frame.levels.length; l++) {
      const { range, runs } = frame.levels[l];
      const cell = layout.levels[l] - start;
      if (range.extent >= INDEX_LIMIT) throw TOO_MANY_INDICES;
      cells[cell + LEVEL.extent] = range.extent;
      cells[cell + LEVEL.contiguous] = 1;
      cells[cell + LEVEL.indexStep] = runs.length === 0 ? 1 : runs[0].indexStep;
    }
    let sparse: string | undefined;
    for (let r = 0; r < arrays.length; r++) sparse = this.writeArray(cells, frame, r) ?? sparse;
    return {
      active: world.active,
      atLocation: world.atLocation,
      headers: kernel.levels.map(level => inputs[level.header] as Range | Header),
      layouts: frame.references.map(({ array }) => layoutOf(array)),
      bases: frame.references.map(({ array, base }) => base - array.offset),
      writers: arrays.map(({ written, within }) => (written ? within.map(level => frame.levels[level].holders) : [])),
      levels: frame.levels,
      runs: frame.levels.map(level => level.runs),
      cells,
      isCut,
      image: undefined,
      sparse,
      bytes: undefined,
    };
  }

  /** Returns why a dense kernel cannot take it, if one cannot. */
  private writeArray(cells: Float64Array, frame: Frame, r: number): string | undefined {
    const { layout, kernel } = this;
    const { data, dimensions } = frame.references[r];
    const { subscripts } = this.signature.references[r];
    const size = (data as TypedArray).BYTES_PER_ELEMENT;
    const start = layout.levels[0];
    let cell = layout.references[this.arrays[r].position] + 1 - start;
    let sparse: string | undefined;
    if (this.arrays[r].form === "family") {
      cells[cell + DIMENSION.stride] = size;
      cells[cell + DIMENSION.low] = -INDEX_LIMIT;
      cells[cell + DIMENSION.high] = INDEX_LIMIT;
      cell += DIMENSION_CELLS;
    }
    for (let d = 0; d < dimensions.length; d++, cell += DIMENSION_CELLS) {
      const { perUnit, stride, low, high } = dimensions[d];
      if (high >= INDEX_LIMIT || -low >= INDEX_LIMIT) throw TOO_MANY_INDICES;
      const { level } = subscripts[d];
      const runs = level === undefined ? undefined : frame.levels[level].runs;
      const perStep = runs === undefined || runs.length === 0 ? 0 : perUnit * runs[0].unitStep;
      if (level !== undefined && perStep !== stride) cells[layout.levels[level] - start + LEVEL.contiguous] = 0;
      cells[cell + DIMENSION.perUnit] = perUnit * size;
      cells[cell + DIMENSION.perStep] = perStep * size;
      cells[cell + DIMENSION.stride] = stride * size;
      cells[cell + DIMENSION.low] = low;
      cells[cell + DIMENSION.high] = high;
      if (d < dimensions.length - 1 || data.length === 0) continue;
      // An `at` has no pace, and stays put even if its plan is cut from that of the whole range.
      const pace = level === undefined ? 0 : (this.arrays[r].pace ?? kernel.levels[level].pace);
      const moves = pace !== 0 && (runs!.length > 1 || (runs!.length === 1 && runs![0].count > 1));
      if ((high > 0 || low < 0) && stride !== 1) sparse = "the last dimension of an array is strided";
      else if (moves && perStep !== pace) sparse = "a loop steps over elements of the last dimension";
    }
    return sparse;
  }
}

const TOO_MANY_INDICES = new Refusal("a range has 2^31 indices or more");

export const isPlainPart = (header: unknown): header is Header => header instanceof Header && header.step === 1;

/** For a level of a plan that is cut. */
export const runsOf = (level: LevelFrame, header: unknown): readonly UnitRun[] =>
  isPlainPart(header) ? level.cut(header.first, header.count) : level.runs;
