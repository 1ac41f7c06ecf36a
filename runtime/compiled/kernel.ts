import type { TypedArray } from "../memory/dtype";
import { TYPED_ARRAYS } from "../memory/dtype";
import { KERNEL_AREA } from "../memory/heap";
import type { Storage } from "../memory/storage";
import type { DistArray } from "../model/array";
import { linesOf, zeroAroundEach } from "../model/overwrite";
import type { Lines } from "../model/overwrite";
import { area } from "./area";
import type { Area } from "./area";
import type { Column } from "./columns";
import { Engines } from "./engines";
import type { NativePolicy } from "./engines";
import { raise } from "./faults";
import { DIMENSION, HEAD, LEVEL, layOutArea } from "./kernel-area";
import type { AreaLayout } from "./kernel-area";
import { Overlaps } from "./overlap";
import { Planner, firstOf, membersOf } from "./plan";
import type { Placed, Plan } from "./plan";
import { storeOutputs, valueOf } from "./recipes";
import type { Results } from "./recipes";
import { Refusal } from "./refusal";
import type { Room } from "./steps";
import type { EntryPoint } from "./toolchain";
import type { Fault, Kernel, Mode } from "./variant";

const SIMD_ENTERED = 1;
const SIMD_REFUSED = 2;

/** The arguments of a call that will be made later, and the copies of its tables, which its maker disposes of. */
export interface SavedCall {
  readonly entry: EntryPoint;
  readonly origin: number;
  readonly words: Int32Array;
  /** Per level, where its first run lies in `words`. */
  readonly records: readonly number[];
  readonly tables: readonly Storage[];
}

/** How a kernel has ended early, without an error. */
export interface Departure {
  readonly fault: Fault;
  readonly values: unknown[];
}

/** A variant's kernel, with what it has learnt from earlier entries. */
export class LoadedKernel {
  readonly planner: Planner;
  readonly engines: Engines;
  readonly tables: readonly Placed[];
  /** Of the last run. */
  wasNative = false;
  readonly layout: AreaLayout;
  private readonly memory: Area = area();
  private readonly overlaps: Overlaps | undefined;
  private entry: EntryPoint | undefined = undefined;
  origin = 0;

  /** `depth` is the number of levels in the outermost construct. */
  constructor(
    readonly kernel: Kernel,
    readonly mode: Mode,
    private readonly depth: number,
    policy: NativePolicy | undefined,
  ) {
    this.layout = layOutArea(kernel);
    this.planner = new Planner(kernel, this.layout);
    this.overlaps = mode === "dense" || mode === "cautious" ? new Overlaps(kernel.references) : undefined;
    this.engines = new Engines(kernel, policy);
    this.tables = kernel.references
      .map((reference, position) => ({ ...reference, position }))
      .filter(({ form }) => form !== "array" && form !== "family");
  }

  /** Why these inputs need a general kernel, if this is not one. */
  obstacleIn(plan: Plan, inputs: readonly unknown[]): string | undefined {
    if (this.overlaps === undefined) return undefined;
    return plan.sparse ?? (this.overlaps.areIn(inputs) ? "two arrays overlap" : undefined);
  }

  /** Whether the outermost construct has no locations on this process. */
  isIdle({ runs }: Plan): boolean {
    for (let l = 0; l < this.depth; l++) if (runs[l].length === 0) return true;
    return false;
  }

  /** Of the first chain of levels, as far as their headers tell. */
  iterationsOf({ runs }: Plan): number {
    const countOf = (l: number): number => runs[l].reduce((count, run) => count + run.count, 0);
    return this.kernel.levels.reduce((product, { parent }, l) => product * (parent === l - 1 ? countOf(l) : 1), 1);
  }

  /** Whether the last run had to leave every SIMD loop to its scalar form. */
  get wasRefusedSimd(): boolean {
    return (this.memory.cells[HEAD.simd] & (SIMD_ENTERED | SIMD_REFUSED)) === SIMD_REFUSED;
  }

  /**
   * Writes the arguments. Throws, having changed nothing, if the kernel cannot take them. Returns what it will overwrite of
   * arrays that lack their zeros: once it is sure not to fail, the caller must pass that to `zeroAroundEach`.
   */
  prepare(plan: Plan, inputs: readonly unknown[], saved?: Storage[]): readonly Lines[] | undefined {
    let overwritten: Lines[] | undefined;
    try {
      this.open(plan, saved);
      overwritten = this.write(plan, inputs);
    } catch (refusal) {
      this.memory.end(false);
      throw refusal;
    }
    if (this.tables.length > 0) this.writeTables(inputs);
    return overwritten;
  }

  /** Throws as `prepare` does. */
  writeTables(inputs: readonly unknown[]): void {
    const { tables } = this;
    try {
      for (let t = 0; t < tables.length; t++) this.writeTable(tables[t], inputs[tables[t].array]);
    } catch (refusal) {
      this.memory.end(false);
      throw refusal;
    }
  }

  /** Picks the code to call, and writes the arguments that the plan gives. */
  open(plan: Plan, saved?: Storage[]): void {
    const { engines, layout, memory } = this;
    if (8 * layout.end > KERNEL_AREA) throw new Refusal("the loop has too many inputs");
    const native = engines.native();
    this.entry = native ?? engines.wasm();
    this.origin = memory.begin(layout.end, native && engines.policy!.native, saved);
    this.wasNative = native !== undefined;
    if (plan.image === undefined) this.writeLevels(plan);
    else memory.restoreWords(layout.levels[0], plan.image);
  }

  /** For a kernel that can be chained. Undefined if it fails the test that it makes on entry. */
  save(plan: Plan, inputs: readonly unknown[]): SavedCall | undefined {
    const tables: Storage[] = [];
    const overwritten = this.prepare(plan, inputs, tables);
    const { entry, origin, layout } = this;
    const { cells } = this.memory;
    const records = layout.levels.map(cell => cells[cell + LEVEL.runs] >> 2);
    const call = { entry: entry!, origin, words: this.memory.copyWords(), records, tables };
    cells[layout.levels[0] + LEVEL.runCount] = 0;
    if (this.kernel.faults.length > 0 && entry!(origin) !== 0) return undefined;
    zeroAroundEach(overwritten);
    return call;
  }

  private write(plan: Plan, inputs: readonly unknown[]): Lines[] | undefined {
    const { layout, memory } = this;
    const { scalars } = this.kernel;
    const { arrays } = this.planner;
    const { cells } = memory;
    for (let s = 0; s < scalars.length; s++) {
      const value = inputs[scalars[s].input];
      if (typeof value === "bigint") memory.bigCells[layout.scalars + s] = value;
      else cells[layout.scalars + s] = +(value as number);
    }
    let overwritten: Lines[] | undefined;
    for (let r = 0; r < arrays.length; r++) {
      const { array: slot, position, form } = arrays[r];
      const array = form === "array" ? (inputs[slot] as DistArray) : firstOf(inputs[slot]);
      const { storage } = array;
      const lines = storage.stale === undefined ? undefined : this.linesWritten(arrays[r], array, plan, overwritten);
      if (lines !== undefined) (overwritten ??= []).push(lines);
      // Any other reference to the same storage has it zeroed whole, by asking for its address.
      const address = lines === undefined ? storage.address : storage.start;
      cells[layout.references[position]] =
        (address >= 0 ? address : memory.addressOfStorage(storage)) +
        (array.offset + plan.bases[r]) * (storage.stored as TypedArray).BYTES_PER_ELEMENT;
      const writers = plan.writers[r];
      for (let w = 0; w < writers.length; w++) {
        if (form !== "array") for (const member of membersOf(inputs[slot])) member.noteWrite(writers[w]);
        else if (array.copies.writer !== writers[w]) array.noteWrite(writers[w]);
      }
    }
    return overwritten;
  }

  private linesWritten(
    reference: Placed,
    array: DistArray,
    plan: Plan,
    others: readonly Lines[] = [],
  ): Lines | undefined {
    if (!this.kernel.overwrites.includes(reference.position)) return undefined;
    if (others.some(({ storage }) => storage === array.storage)) return undefined;
    return linesOf(
      array,
      reference.subscripts.map(({ level }) => plan.runs[level!]),
    );
  }

  private writeLevels(plan: Plan): void {
    const { memory } = this;
    const { levels } = this.layout;
    const { cells } = memory;
    cells.set(plan.cells, levels[0]);
    for (let l = 0; l < levels.length; l++) {
      const cell = levels[l];
      const runs = plan.runs[l];
      cells[cell + LEVEL.runs] = memory.placeRuns(runs);
      cells[cell + LEVEL.runCount] = runs.length;
      if (runs.length === 0) continue;
      const start = runs[0].index;
      const last = runs[runs.length - 1];
      const end = last.index + (last.count - 1) * last.indexStep;
      cells[cell + LEVEL.lowest] = start < end ? start : end;
      cells[cell + LEVEL.highest] = start < end ? end : start;
    }
    if (!plan.isCut && this.planner.keeps && !memory.hasSpilled) plan.image = memory.copyWords(levels[0]);
  }

  private writeTable({ form, dtypes, written, position }: Placed, input: unknown): void {
    const { memory } = this;
    const { cells } = memory;
    const cell = this.layout.references[position];
    const size = TYPED_ARRAYS[dtypes[0]].BYTES_PER_ELEMENT;
    const table = (form === "column" ? (input as Column).data : input) as TypedArray | undefined;
    if (table === undefined) throw new Refusal("an array lies outside the WebAssembly heap");
    if (form === "scratch") cells[cell] = memory.reserve((input as Room).length * size);
    else if (form === "view") cells[cell] = table.byteOffset;
    else if (form === "typed" && this.mode === "remote") this.engines.remote[position] = table;
    else cells[cell] = memory.place(table, written);
    cells[cell + 1 + DIMENSION.stride] = size;
    cells[cell + 1 + DIMENSION.high] = table.length - 1;
  }

  /** Makes the prepared call, and returns its status. */
  call(): number {
    const status = this.entry!(this.origin);
    this.memory.end(true);
    return status;
  }

  /** Stores what the call has assigned. Throws its error; returns any other fault. */
  finish(status: number, inputs: readonly unknown[]): Departure | undefined {
    const { kernel, tables } = this;
    if (this.mode === "remote") this.engines.remote.length = 0;
    for (let t = 0; t < tables.length; t++)
      if (tables[t].written && tables[t].form === "column") (inputs[tables[t].array] as Column).scatter();
    if (kernel.outputs.length > 0) storeOutputs(kernel.outputs, this.results(inputs, 0));
    if (status === 0) return undefined;
    const fault = kernel.faults[status - 1];
    const results = this.results(inputs, kernel.outputCount);
    if (fault.kind !== "resume" && fault.kind !== "retry") raise(fault, kernel, this.planner, results);
    return { fault, values: fault.values.map(recipe => valueOf(recipe, results)) };
  }

  private results(inputs: readonly unknown[], first: number): Results {
    const { cells, bigCells } = this.memory;
    return { inputs, numbers: cells, bigints: bigCells, first: this.layout.results + first };
  }
}
