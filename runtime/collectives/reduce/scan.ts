// Hands a process's elements to a reduction as lines of float64s or bigints, whatever their layout and dtype.
import type { DType, Elements, TypedArray } from "../../memory/dtype";
import type { DistArray } from "../../model/array";
import type { Axis } from "../../model/axis";
import type { Range } from "../../model/range";
import { CollapsedRange } from "../../model/ranges";
import { Scratch, elementSize } from "../move/memory";
import type { Memory } from "../move/memory";
import { copyRows } from "../move/move";
import { fuseLoops, nestBoxes } from "../plan/box";
import type { Box, Loop } from "../plan/box";
import { overlap } from "../plan/overlap";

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
  /** In a dot product, value k is to be multiplied by element `factorStart + k` of these. */
  factors: Memory | undefined = undefined;
  factorStart = 0;

  /** Value k of a line of float64s, times its factor. */
  term(k: number): number {
    const value = (this.values as Float64Array)[this.start + k];
    return this.factors === undefined ? value : value * (this.factors.data as Float64Array)[this.factorStart + k];
  }
}

export type LineReader = (line: Line) => void;

/** For each dimension, the axis whose offsets a track follows, or what it adds per index. */
export type Track = readonly (Axis | number)[];

/** The tracks of a scan: the array, its mask or factors, the result cell and the index. */
const VALUE = 0;
const OTHER = 1;
const CELL = 2;
const INDEX = 3;
const ONCE: Loop = { count: 1, steps: [1, 1, 0, 0] };
/** Elements per copy to scratch space, which stays in the first-level cache. */
const BLOCK = 1024;
/** Lines this long are read where they are, if they can be. */
const LONG_LINE = 128;
/** The error bound of a compensated sum grows with the square of a line's length. */
const LONGEST_LINE = 2 ** 18;
const NOTHING: Memory = { data: [], address: -1 };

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

/** A block of one array's elements, row after row. */
class Loaded {
  memory = NOTHING;
  start = 0;
  private readonly raw = new Scratch();
  private readonly wide = new Scratch();

  /** `as` is the dtype wanted. With "truth", each is the float64 0 or 1. */
  load(
    { dtype, storage }: DistArray,
    offset: number,
    rowStep: number,
    step: number,
    rows: number,
    count: number,
    as: DType | "truth",
  ): void {
    this.memory = storage;
    this.start = offset;
    const length = rows * count;
    if (rows > 1 || step !== 1) {
      this.memory = this.raw.reserve(dtype, BLOCK);
      this.start = 0;
      copyRows(elementSize(dtype), this.memory, 0, count, 1, storage, offset, rowStep, step, rows, count);
    }
    if (as === dtype) return;
    const { data } = this.memory;
    const { start } = this;
    const wide = this.wide.reserve("float64", BLOCK);
    if (as === "truth" && dtype !== "bool") for (let k = 0; k < length; k++) wide.data[k] = data[start + k] ? 1 : 0;
    else (wide.data as Float64Array).set((data as Exclude<TypedArray, BigInt64Array>).subarray(start, start + length));
    this.memory = wide;
    this.start = 0;
  }
}

const values = new Loaded();
const others = new Loaded();
const line = new Line();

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
    line.factors = undefined;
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
        values.load(
          this.array,
          value + r * down[VALUE] + k * across[VALUE],
          down[VALUE],
          across[VALUE],
          blockRows,
          length,
          this.as,
        );
        if (this.other !== undefined)
          others.load(
            this.other,
            other + r * down[OTHER] + k * across[OTHER],
            down[OTHER],
            across[OTHER],
            blockRows,
            length,
            otherAs,
          );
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
    line.cellStep = across[CELL];
    line.indexStep = across[INDEX];
    if (down[CELL] === count * across[CELL] && down[INDEX] === count * across[INDEX])
      return this.readRow(0, rows * count, cell, index);
    for (let r = 0; r < rows; r++) this.readRow(r * count, count, cell + r * down[CELL], index + r * down[INDEX]);
  }

  /** A masked row is read as its stretches of true. */
  private readRow(first: number, count: number, cell: number, index: number): void {
    const mask = others.memory.data as Uint8Array;
    const at = others.start + first;
    for (let from = 0, end = count; from < count; from = end + 1) {
      if (this.masked) for (end = from; end < count && mask[at + end] !== 0;) end++;
      if (end === from) continue;
      line.start = values.start + first + from;
      line.factorStart = at;
      line.count = end - from;
      line.cell = cell + from * line.cellStep;
      line.index = index + from * line.indexStep;
      this.read(line);
    }
  }
}
