import type { TypedArray } from "../memory/dtype";
import { KERNEL_AREA } from "../memory/heap";
import type { Heap } from "../memory/heap";
import type { DistArray } from "../model/array";
import type { Frame } from "./frame";
import { DIMENSION, LEVEL, RESULT, RUN, RUN_CELLS, TABLE, layOutArea, sizeOf } from "./kernel-area";
import type { AreaLayout } from "./kernel-area";
import { Refusal } from "./refusal";
import type { Replay } from "./replay";
import type { Kernel, Signature, Table } from "./site";

const CELL = 8;
const DIMENSION_CELLS = sizeOf(DIMENSION);
/** A longer captured array is copied only for a nest with at least as many iterations. */
const SMALL_TABLE = 4096;
const MOST_COPIED = 1024;

/** Writes one kernel's arguments into the heap, and reads its results. */
export class KernelArguments {
  private readonly layout: AreaLayout;
  /** The whole heap. */
  readonly cells: Float64Array;
  private readonly words: Int32Array;
  private readonly bigCells: BigInt64Array;
  private nextCell = 0;
  private readonly borrowed: TypedArray[] = [];

  constructor(
    private readonly signature: Signature,
    private readonly kernel: Kernel,
    private readonly heap: Heap,
  ) {
    this.layout = layOutArea(signature, kernel);
    this.cells = new Float64Array(heap.buffer);
    this.words = new Int32Array(heap.buffer);
    this.bigCells = new BigInt64Array(heap.buffer, 0, KERNEL_AREA / CELL);
    if (this.layout.end > this.bigCells.length) throw new Refusal("the loop has too many inputs");
  }

  write(frame: Frame, inputs: readonly unknown[]): void {
    const { kernel, layout } = this;
    this.nextCell = layout.end;
    this.cells[RESULT.vectorised] = 0;
    this.writeScalars(inputs);
    for (let l = 0; l < frame.levels.length; l++) this.writeLevel(layout.levels[l], frame, l);
    for (let r = 0; r < frame.references.length; r++) this.writeReference(layout.references[r], frame, r);
    for (let t = 0; t < kernel.tables.length; t++)
      this.writeTable(layout.tables[t], kernel.tables[t], inputs[kernel.tables[t].input], frame);
  }

  /** What `write` wrote, if that was all in the kernel's area and is short. */
  copy(): Float64Array | undefined {
    return this.borrowed.length === 0 && this.nextCell <= MOST_COPIED ? this.cells.slice(0, this.nextCell) : undefined;
  }

  rewrite({ cells, bases, writes }: Replay, inputs: readonly unknown[]): void {
    const { references } = this.signature;
    for (let w = 0; w < writes.length; w++) (inputs[writes[w].input] as DistArray).noteWrite(writes[w].holders);
    this.cells.set(cells);
    this.writeScalars(inputs);
    for (let r = 0; r < references.length; r++) {
      const { storage, offset } = inputs[references[r].array] as DistArray;
      this.cells[this.layout.references[r]] =
        storage.address + (offset + bases[r]) * (storage.data as TypedArray).BYTES_PER_ELEMENT;
    }
  }

  /** The final values of the captured variables that the body assigns. */
  assigned(): unknown[] {
    return this.kernel.scalars.flatMap(({ assigned, type }, s): unknown[] => {
      const cell = this.layout.scalars + s;
      return !assigned
        ? []
        : [type === "bigint" ? this.bigCells[cell] : type === "boolean" ? this.cells[cell] !== 0 : this.cells[cell]];
    });
  }

  release(): void {
    while (this.borrowed.length > 0) this.heap.release(this.borrowed.pop()!);
  }

  private writeScalars(inputs: readonly unknown[]): void {
    const { scalars } = this.kernel;
    const first = this.layout.scalars;
    for (let s = 0; s < scalars.length; s++) {
      const value = inputs[scalars[s].input];
      if (typeof value === "bigint") this.bigCells[first + s] = value;
      else this.cells[first + s] = +(value as number);
    }
  }

  private writeLevel(cell: number, frame: Frame, l: number): void {
    const { cells, words } = this;
    const { range, runs, lowest, highest } = frame.levels[l];
    let record = this.reserve(runs.length * RUN_CELLS);
    cells[cell + LEVEL.runs] = record * CELL;
    cells[cell + LEVEL.runCount] = runs.length;
    cells[cell + LEVEL.extent] = range.extent;
    cells[cell + LEVEL.contiguous] = 1;
    cells[cell + LEVEL.indexStep] = runs.length === 0 ? 1 : runs[0].indexStep;
    cells[cell + LEVEL.lowest] = lowest;
    cells[cell + LEVEL.highest] = highest;
    for (const run of runs) {
      words[2 * record + RUN.count] = run.count;
      words[2 * record + RUN.index] = run.index;
      words[2 * record + RUN.unit] = run.unit;
      record += RUN_CELLS;
    }
  }

  private writeReference(cell: number, frame: Frame, r: number): void {
    const { cells } = this;
    const { array, data, base, dimensions } = frame.references[r];
    if (array.storage.address < 0) throw new Refusal("an array lies outside the WebAssembly heap");
    const size = (data as TypedArray).BYTES_PER_ELEMENT;
    const { subscripts } = this.signature.references[r];
    cells[cell++] = array.storage.address + base * size;
    for (let d = 0; d < dimensions.length; d++, cell += DIMENSION_CELLS) {
      const { perUnit, stride, low, high } = dimensions[d];
      const { level } = subscripts[d];
      const runs = level === undefined ? undefined : frame.levels[level].runs;
      const perStep = runs === undefined || runs.length === 0 ? 0 : perUnit * runs[0].unitStep;
      if (level !== undefined && perStep !== stride) cells[this.layout.levels[level] + LEVEL.contiguous] = 0;
      cells[cell + DIMENSION.perUnit] = perUnit * size;
      cells[cell + DIMENSION.perStep] = perStep * size;
      cells[cell + DIMENSION.stride] = stride * size;
      cells[cell + DIMENSION.low] = low;
      cells[cell + DIMENSION.high] = high;
    }
  }

  private writeTable(cell: number, { name, rank }: Table, table: unknown, frame: Frame): void {
    const { cells } = this;
    const rows = (rank === 1 ? [table] : table) as ArrayLike<unknown>[];
    const isRow = (row: unknown): boolean =>
      Array.isArray(row) || (ArrayBuffer.isView(row) && row.buffer !== this.heap.buffer);
    if (!Array.isArray(rows) || !rows.every(isRow))
      throw new Refusal(`${name} is not a plain or typed array, or is a view of a distributed one`);
    const columns = rows.reduce((longest, row) => Math.max(longest, row.length), 0);
    const length = rows.length * columns;
    if (length > SMALL_TABLE && length > iterationsOf(frame))
      throw new Refusal(`${name} is too long to copy for so short a loop`);
    let next = this.reserve(length);
    cells[cell + TABLE.address] = next * CELL;
    cells[cell + TABLE.rows] = rows.length;
    cells[cell + TABLE.columns] = columns;
    for (const row of rows) {
      for (let k = 0; k < columns; k++) {
        const value = row[k];
        if (typeof value !== "number" && value !== undefined) throw new Refusal(`${name} holds more than numbers`);
        cells[next++] = value ?? NaN;
      }
    }
  }

  /** The first of `count` cells that last until `release`. */
  private reserve(count: number): number {
    if (this.nextCell + count <= this.bigCells.length) return (this.nextCell += count) - count;
    const block = this.heap.allocate("float64", count);
    if (block === undefined) throw new Refusal("the WebAssembly heap is full");
    this.borrowed.push(block);
    return block.byteOffset / CELL;
  }
}

/** A rough count of the innermost iterations: the most elements that any array or loop has here. */
function iterationsOf({ levels, references }: Frame): number {
  const visited = levels.reduce((product, level) => product * level.runs.reduce((sum, run) => sum + run.count, 0), 1);
  return Math.max(visited, ...references.map(reference => reference.data.length));
}
