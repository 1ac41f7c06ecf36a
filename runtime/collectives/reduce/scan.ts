// Hands a process's elements to a reduction as lines of float64s or bigints, whatever their layout and dtype.
import type { DType, Elements } from "../../memory/dtype";
import type { DistArray } from "../../model/array";
import type { Axis } from "../../model/axis";
import type { Range } from "../../model/range";
import { CollapsedRange } from "../../model/ranges";
import type { Memory } from "../move/memory";
import { fuseLoops, nestBoxes } from "../plan/box";
import type { Box, Loop } from "../plan/box";
import { overlap } from "../plan/overlap";
import { CELL, INDEX, NOTHING, OTHER, VALUE, others, values } from "./blocks";
import type { Kind } from "./cells";
import { reduceKernels } from "./kernels";

/** Consecutive values. Value k belongs to the result `cell + k * cellStep` and has the index `index + k * indexStep`. */
export class Line {
  values: Elements = [];
  /** Of `values[0]`, or -1. */
  address = -1;
  start = 0;
  count = 0;
  cell = 0;
  cellStep = 0;
  index = 0;
  indexStep = 0;
  /** Value k goes with element `otherStart + k` of these: its factor in a dot product, or whether it counts. */
  factors: Memory | undefined = undefined;
  mask: Memory | undefined = undefined;
  otherStart = 0;

  counts(k: number): boolean {
    return this.mask === undefined || this.mask.data[this.otherStart + k] !== 0;
  }

  /** For a kernel, which takes 0 for none. */
  get maskAddress(): number {
    return this.mask === undefined ? 0 : this.mask.address + this.otherStart;
  }

  /** What value k of a line of float64s adds to a sum. */
  term(k: number): number {
    const value = (this.values as Float64Array)[this.start + k];
    if (!this.counts(k)) return 0;
    return this.factors === undefined ? value : value * (this.factors.data as Float64Array)[this.otherStart + k];
  }
}

export type LineReader = (line: Line) => void;

/** For each dimension, the axis whose offsets a track follows, or what it adds per index. */
export type Track = readonly (Axis | number)[];

const ONCE: Loop = { count: 1, steps: [1, 1, 0, 0] };
/** Elements per copy to scratch space, which stays in the first-level cache. */
const BLOCK = 4096;
/** Lines this long are read where they are, if they can be. */
const LONG_LINE = 128;
/** The error bound of a compensated sum grows with the square of a line's length. */
export const LONGEST_LINE = 2 ** 18;

/** This process's elements of arrays aligned with `ranges`, as boxes of at least two loops. */
export function scanBoxes(ranges: readonly Range[], tracks: readonly Track[]): Box[] {
  const pieces = ranges.map((range, d) =>
    overlap(range, range.coordinate, new CollapsedRange(range.extent), 0).map(({ starts: [slot, index], loops }) => {
      const along = tracks.map(track => track[d]);
      // Aligned sequential ranges share their indices, but maybe not their slots.
      const start = (axis: Axis): number =>
        axis.offsetOfSlot(range.dimension === undefined ? axis.range.slot(index) : slot);
      const stride = (axis: Axis, steps: readonly number[]): number =>
        axis.strideOfSlots(range.dimension === undefined ? axis.range.step * steps[1] : steps[0]);
      return {
        starts: along.map(axis => (typeof axis === "number" ? axis * index : start(axis))),
        loops: loops.map(({ count, steps }) => ({
          count,
          steps: along.map(axis => (typeof axis === "number" ? axis * steps[1] : stride(axis, steps))),
        })),
      };
    }),
  );
  return nestBoxes([0, 0, 0, 0], pieces).map(({ starts, loops }) => {
    const fused = fuseLoops(loops);
    return { starts, loops: [...[ONCE, ONCE].slice(fused.length), ...fused] };
  });
}

const line = new Line();
const condensed = new Float64Array(1);

export class Scan {
  private readonly as: DType | "truth";
  private read!: LineReader;

  /** `other` is a mask if `masked`, and otherwise factors. */
  constructor(
    private readonly boxes: readonly Box[],
    private readonly array: DistArray,
    private readonly other: DistArray | undefined,
    private readonly masked: boolean,
    truth: boolean,
    private readonly kind: Kind,
  ) {
    this.as = truth ? "truth" : array.dtype === "int64" ? "int64" : "float64";
  }

  get givesBigints(): boolean {
    return this.as === "int64";
  }

  run(read: LineReader): void {
    this.read = read;
    for (const { starts, loops } of this.boxes)
      this.descend(
        loops,
        0,
        this.array.offset + starts[VALUE],
        (this.other?.offset ?? 0) + starts[OTHER],
        starts[CELL],
        starts[INDEX],
      );
    // These outlive the scan, and must not keep its arrays.
    values.memory = others.memory = NOTHING;
    line.values = NOTHING.data;
    line.factors = line.mask = undefined;
  }

  private descend(
    loops: readonly Loop[],
    depth: number,
    value: number,
    other: number,
    cell: number,
    index: number,
  ): void {
    const { count: rows, steps: down } = loops[depth];
    if (depth < loops.length - 2) {
      for (let r = 0; r < rows; r++)
        this.descend(
          loops,
          depth + 1,
          value + r * down[VALUE],
          other + r * down[OTHER],
          cell + r * down[CELL],
          index + r * down[INDEX],
        );
      return;
    }
    const { count, steps: across } = loops[depth + 1];
    if (this.countsInPlace(loops[depth + 1])) return this.countRows(loops[depth], count, value, other, cell);
    const otherAs = this.masked ? "bool" : this.as;
    const inPlace =
      count >= LONG_LINE &&
      across[VALUE] === 1 &&
      this.as === this.array.dtype &&
      (this.other === undefined || (across[OTHER] === 1 && otherAs === this.other.dtype));
    const width = Math.min(count, inPlace ? LONGEST_LINE : BLOCK);
    const height = inPlace ? 1 : Math.floor(BLOCK / width);
    for (let r = 0; r < rows; r += height) {
      for (let k = 0; k < count; k += width) {
        const blockRows = Math.min(height, rows - r);
        const length = Math.min(width, count - k);
        const valueAt = value + r * down[VALUE] + k * across[VALUE];
        const otherAt = other + r * down[OTHER] + k * across[OTHER];
        values.load(this.array, valueAt, down[VALUE], across[VALUE], blockRows, length, this.as);
        if (this.other !== undefined)
          others.load(this.other, otherAt, down[OTHER], across[OTHER], blockRows, length, otherAs);
        this.readBlock(
          down,
          across,
          blockRows,
          length,
          cell + r * down[CELL] + k * across[CELL],
          index + r * down[INDEX] + k * across[INDEX],
        );
      }
    }
  }

  /** Whether the rows are consecutive booleans that each go to one result. */
  private countsInPlace(across: Loop): boolean {
    const { array, other } = this;
    const { count, steps } = across;
    return (
      this.as === "truth" &&
      array.dtype === "bool" &&
      count >= LONG_LINE &&
      steps[VALUE] === 1 &&
      steps[CELL] === 0 &&
      array.storage.address >= 0 &&
      array.storage.data.length < 2 ** 31 &&
      (other === undefined || (steps[OTHER] === 1 && other.storage.address >= 0))
    );
  }

  /** Hands over each row as one value. */
  private countRows({ count: rows, steps }: Loop, count: number, value: number, other: number, cell: number): void {
    const { countBoth } = reduceKernels();
    Object.assign(line, {
      values: condensed,
      address: -1,
      start: 0,
      count: 1,
      cellStep: 0,
      factors: undefined,
      mask: undefined,
    });
    for (let r = 0; r < rows; r++) {
      const row = this.array.storage.address + value + r * steps[VALUE];
      const mask = this.other === undefined ? row : this.other.storage.address + other + r * steps[OTHER];
      const trues = countBoth(row, mask, count);
      if (this.kind === "min") condensed[0] = trues === (this.masked ? countBoth(mask, mask, count) : count) ? 1 : 0;
      else condensed[0] = this.kind === "max" ? Math.min(trues, 1) : trues;
      line.cell = cell + r * steps[CELL];
      this.read(line);
    }
  }

  private readBlock(
    down: readonly number[],
    across: readonly number[],
    rows: number,
    count: number,
    cell: number,
    index: number,
  ): void {
    line.values = values.memory.data;
    line.address = values.memory.address;
    line.factors = this.other === undefined || this.masked ? undefined : others.memory;
    line.mask = this.masked ? others.memory : undefined;
    line.cellStep = across[CELL];
    line.indexStep = across[INDEX];
    if (down[CELL] === count * across[CELL] && down[INDEX] === count * across[INDEX])
      return this.readRow(0, rows * count, cell, index);
    for (let r = 0; r < rows; r++) this.readRow(r * count, count, cell + r * down[CELL], index + r * down[INDEX]);
  }

  private readRow(first: number, count: number, cell: number, index: number): void {
    line.start = values.start + first;
    line.otherStart = others.start + first;
    line.count = count;
    line.cell = cell;
    line.index = index;
    this.read(line);
  }
}
