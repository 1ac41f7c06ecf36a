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
import type { Signature } from "./site";
import type { Interface, KernelReference } from "./variant";

/** A nest whose bounds differ on every entry fills the table, and then pays only for a look-up. */
const MOST_PLANS = 64;
const MISSES_BEFORE_FORGETTING = 4096;
/** With this many plans, a nest is taken to have bounds that move, and each new plan is cut from that of the whole ranges. */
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
  readonly cells: readonly number[];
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
  private cuts = true;
  private misses = 0;
  /** An outer location's position changes between entries. */
  private readonly keeps: boolean;

  constructor(
    private readonly kernel: Interface,
    private readonly layout: AreaLayout,
  ) {
    this.arrays = kernel.references
      .map((reference, position) => ({ ...reference, position }))
      .filter(({ form }) => form === "array" || form === "family");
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

  /** Throws unless every access obeys the subscript rules. */
  planFor(inputs: readonly unknown[]): Plan {
    if (!this.keeps) return this.makePlan(inputs);
    const cut = this.cuts && this.known.size >= PLANS_BEFORE_CUTTING ? this.cutPlan(inputs) : undefined;
    return cut ?? this.keptPlan(inputs, this.known);
  }

  private keptPlan(inputs: readonly unknown[], plans: Map<number, Plan>): Plan {
    const key = this.keyOf(inputs);
    const known = plans.get(key);
    if (known !== undefined && this.matches(known, inputs)) return known;
    const plan = this.makePlan(inputs);
    if (plans.size >= MOST_PLANS && ++this.misses % MISSES_BEFORE_FORGETTING === 0) plans.clear();
    if (plans.size < MOST_PLANS) plans.set(key, plan);
    return plan;
  }

  /** Good until the next call. Undefined if the whole ranges break a rule or a stride that their parts may not. */
  private cutPlan(inputs: readonly unknown[]): Plan | undefined {
    const { levels } = this.kernel;
    const whole = inputs.slice();
    for (let l = 0; l < levels.length; l++) {
      const header = inputs[levels[l].header];
      if (header instanceof Header && header.step === 1) whole[levels[l].header] = header.range;
    }
    let plan: Plan | undefined;
    try {
      plan = this.keptPlan(whole, this.wholes);
    } catch {
      // The exact plan will tell whether this is an error.
    }
    if (plan === undefined || plan.sparse !== undefined) return void (this.cuts = false);
    const runs: (readonly UnitRun[])[] = [];
    for (let l = 0; l < levels.length; l++) {
      const header = inputs[levels[l].header] as Header;
      runs.push(
        header === whole[levels[l].header]
          ? plan.levels[l].runs
          : plan.levels[l].select(header.first, header.first + header.count - 1),
      );
    }
    plan.runs = runs;
    return plan;
  }

  private keyOf(inputs: readonly unknown[]): number {
    const {
      arrays,
      kernel: { levels },
    } = this;
    let key = 0;
    for (let l = 0; l < levels.length; l++) {
      const header = inputs[levels[l].header] as Range | Header;
      key = header instanceof Header ? mix(mix(key, header.first), header.count) : mix(key, header.extent);
    }
    for (let r = 0; r < arrays.length; r++) key = mix(key, layoutOf(firstOf(inputs[arrays[r].array])).id);
    return key >> 1;
  }

  private matches(plan: Plan, inputs: readonly unknown[]): boolean {
    const {
      arrays,
      kernel: { levels },
    } = this;
    if (plan.active !== world.active || plan.atLocation !== world.atLocation) return false;
    for (let l = 0; l < levels.length; l++)
      if (!sameHeader(inputs[levels[l].header] as Range | Header, plan.headers[l])) return false;
    for (let r = 0; r < arrays.length; r++) {
      const array = firstOf(inputs[arrays[r].array]);
      if (array.layout !== plan.layouts[r] || !array.live) return false;
    }
    return true;
  }

  private makePlan(inputs: readonly unknown[]): Plan {
    const { kernel, layout, arrays } = this;
    const frame = this.frameOf(inputs);
    const start = layout.levels[0];
    const cells = new Array<number>(layout.end - start).fill(0);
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
      sparse,
      bytes: undefined,
    };
  }

  /** Returns why a dense kernel cannot take it, if one cannot. */
  private writeArray(cells: number[], frame: Frame, r: number): string | undefined {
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
      const pace = level === undefined ? 0 : kernel.levels[level].pace;
      const moves = pace !== 0 && (runs!.length > 1 || (runs!.length === 1 && runs![0].count > 1));
      if ((high > 0 || low < 0) && stride !== 1) sparse = "the last dimension of an array is strided";
      else if (moves && perStep !== pace) sparse = "a loop steps over elements of the last dimension";
    }
    return sparse;
  }
}

const TOO_MANY_INDICES = new Refusal("a range has 2^31 indices or more");

function sameHeader(a: Range | Header, b: Range | Header): boolean {
  if (a instanceof Header)
    return (
      b instanceof Header &&
      a.first === b.first &&
      a.count === b.count &&
      a.step === b.step &&
      sameHeader(a.range, b.range)
    );
  return (a === b || (!(b instanceof Header) && a.alignedWith(b))) && a.dimension?.bound !== true;
}
