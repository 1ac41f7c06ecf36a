// Reductions along a dimension by kernels, which work on two results at once. A tile is up to some thousands of results.
import { host } from "../../host";
import type { DistArray } from "../../model/array";
import { Scratch } from "../move/memory";
import type { Box, Loop } from "../plan/box";
import { CELL, INDEX, OTHER, VALUE, loadBlock, values } from "./blocks";
import type { Kind } from "./cells";
import { reduceKernels } from "./kernels";

export type TiledKind = Exclude<Kind, "product">;

/** What stands in for an element that the mask leaves out. */
const NEUTRALS = { sum: 0, min: Infinity, max: -Infinity, minloc: Infinity, maxloc: -Infinity };
/** The most elements in a block, and results in a tile. Both stay in the cache, and repay the calls that start them. */
const BLOCK = 8192;
const TILE = 2048;
/** Short lines that are read in place go in smaller tiles, whose states stay in the first-level cache. */
const SMALL_TILE = 512;
/** Shorter sums are often ties, which only a sum that is known to be exact settles. */
const SELDOM_TIED = 256;
/** Where the results' lines lie side by side, a block has at least this many elements of each. */
const FEWEST_STEPS = 8;
/** Up to this length, storing a sum's state and reading it back is much of the work. */
const SHORT_LINE = 32;
/** The widest vector has this many lanes. */
const FEWEST_IN_VECTORS = 8;
const ONCE: Loop = { count: 1, steps: [1, 1, 1, 0] };
const PAIR = 6;
const states = new Scratch();

const signOf = (kind: TiledKind): number => (kind === "max" || kind === "maxloc" ? 1 : -1);
const testsIn = (line: Loop): number => (line.count < SELDOM_TIED ? 1 : 0);

/** Results that are `cellStep` apart from `cell`, and where their lines start in the array and its mask. */
export class Tile {
  value = 0;
  other = 0;
  cell = 0;
  count = 0;
  /** Whether the third number of some state is set. */
  flagged = false;
  readonly state = states.reserve("float64", (PAIR * TILE) / 2);

  constructor(
    readonly across: Loop,
    readonly along: Loop,
    readonly index: number,
  ) {}

  get cellStep(): number {
    return this.across.steps[CELL];
  }

  /** Number `slot` of result k's state. */
  stateOf(k: number, slot: number): number {
    return (this.state.data as Float64Array)[PAIR * (k >> 1) + 2 * slot + (k & 1)];
  }
}

export class Tiles {
  private readonly tile: Tile;
  private readonly outer: Loop[];
  /** Whether the kernels read the array where it is. */
  private readonly direct: boolean;
  /** Whether neighbouring results' elements are closer together than those of one line. */
  private readonly sideBySide: boolean;
  private sumsWhole: boolean;

  /** `box` has this process's elements. `mask` is aligned with them. */
  constructor(
    readonly kind: TiledKind,
    private readonly box: Box,
    private readonly array: DistArray,
    private readonly mask: DistArray | undefined,
  ) {
    const loops = box.loops.filter(({ count }) => count > 1);
    const along = loops.find(({ steps }) => steps[CELL] === 0) ?? ONCE;
    const others = loops.filter(loop => loop !== along);
    const innermost = others.at(-1) ?? ONCE;
    const across = innermost.count >= 16 ? innermost : others.reduce((a, b) => (b.count > a.count ? b : a), innermost);
    this.outer = others.filter(loop => loop !== across);
    this.tile = new Tile(across, along, box.starts[INDEX]);
    this.direct = array.dtype === "float64" && mask === undefined;
    this.sideBySide = Math.abs(across.steps[VALUE]) < Math.abs(along.steps[VALUE]);
    const isShort = along.count <= (this.sideBySide ? FEWEST_STEPS : SHORT_LINE);
    this.sumsWhole = kind === "sum" && array.dtype === "float64" && isShort;
  }

  /** Whether the kernels can read these arrays. `truth` is whether the elements count as 0 or 1. */
  static suit(boxes: readonly Box[], array: DistArray, mask: DistArray | undefined, truth: boolean): boolean {
    const { dtype, storage } = array;
    return (
      boxes.length === 1 &&
      boxes[0].loops.filter(({ count, steps }) => count > 1 && steps[CELL] === 0).length <= 1 &&
      (truth ? dtype === "bool" : dtype !== "int64") &&
      storage.address >= 0 &&
      mask?.storage.address !== -1 &&
      states.reserve("float64", (PAIR * TILE) / 2).address >= 0 &&
      values.hasRoomInHeap(BLOCK)
    );
  }

  /** Reduces the local part of every line, and hands on each tile. */
  forEach(visit: (tile: Tile) => void): void {
    this.forEachPlace(tile => {
      this.reduceTile();
      visit(tile);
    });
  }

  /** Moves the tile over all the results, and leaves its state alone. */
  forEachPlace(visit: (tile: Tile) => void, most = this.mostInTile()): void {
    const { box, tile, outer, array, mask } = this;
    const { across } = tile;
    const descend = (depth: number, value: number, other: number, cell: number): void => {
      if (depth === outer.length) {
        tile.value = value;
        tile.other = other;
        tile.cell = cell;
        return visit(tile);
      }
      const { count, steps } = outer[depth];
      for (let k = 0; k < count; k++)
        descend(depth + 1, value + k * steps[VALUE], other + k * steps[OTHER], cell + k * steps[CELL]);
    };
    for (let k = 0; k < across.count; k += most) {
      tile.count = Math.min(most, across.count - k);
      descend(
        0,
        array.offset + box.starts[VALUE] + k * across.steps[VALUE],
        (mask?.offset ?? 0) + box.starts[OTHER] + k * across.steps[OTHER],
        box.starts[CELL] + k * across.steps[CELL],
      );
    }
  }

  private mostInTile(): number {
    const { direct, tile } = this;
    if (this.sideBySide) return direct ? TILE : BLOCK / FEWEST_STEPS;
    return Math.min(direct ? SMALL_TILE : TILE, Math.max(2, Math.floor(BLOCK / tile.along.count) & ~1));
  }

  /** For short lines, if native code is ready: what stores all their extremes, and any int32 indices, in one pass. */
  extremesAtOnce(): ((values: number, indices: number | undefined) => void) | undefined {
    const { across, along, index } = this.tile;
    const { count, steps } = across;
    const suits = this.kind !== "sum" && this.direct && along.count <= SHORT_LINE && steps[CELL] === 1;
    const routines = suits && count >= FEWEST_IN_VECTORS ? host.routinesFor(count * along.count) : undefined;
    if (routines === undefined) return undefined;
    const { [VALUE]: step, [INDEX]: indexStep } = along.steps;
    const lines = { count, apart: steps[VALUE], length: along.count, step, firstIndex: index, indexStep };
    const { address } = this.array.storage;
    return (values, indices) =>
      this.forEachPlace(({ cell, value }) => {
        const places = indices === undefined ? 0 : indices + 4 * cell;
        routines.extremes(values + 8 * cell, places, address + 8 * value, lines, signOf(this.kind));
      }, count);
  }

  /** Stores the tile's sums at their cells in one pass, if it can. A doubtful one ends that, as more are likely to follow. */
  sumInto(results: number): boolean {
    if (!this.sumsWhole) return false;
    const { tile, array, mask } = this;
    const { across, along } = tile;
    const doubt = reduceKernels().wholeSums(
      results + 8 * tile.cell,
      8 * tile.cellStep,
      array.storage.address + 8 * tile.value,
      8 * across.steps[VALUE],
      8 * along.steps[VALUE],
      tile.count,
      along.count,
      mask === undefined ? 0 : mask.storage.address + tile.other,
      across.steps[OTHER],
      along.steps[OTHER],
    );
    return (this.sumsWhole = doubt === 0);
  }

  reduceTile(): void {
    const { tile, array, mask, kind, direct, sideBySide } = this;
    const { across, along, count } = tile;
    if (kind === "sum" && direct && across.steps[VALUE] === 1 && count >= FEWEST_IN_VECTORS && this.sumNatively())
      return;
    const inBlock = Math.floor(BLOCK / count);
    const longest = !direct ? inBlock : sideBySide ? Math.max(FEWEST_STEPS, inBlock) : along.count;
    for (let k = 0; k < along.count; k += longest) {
      const length = Math.min(longest, along.count - k);
      const value = tile.value + k * along.steps[VALUE];
      if (direct) {
        this.fold(array.storage.address + 8 * value, across.steps[VALUE], along.steps[VALUE], k, length);
        continue;
      }
      const other = tile.other + k * along.steps[OTHER];
      const neutral = NEUTRALS[kind];
      if (sideBySide) {
        loadBlock(array, value, mask, other, neutral, along.steps, length, across.steps, count);
        this.fold(values.memory.address, 1, count, k, length);
      } else {
        loadBlock(array, value, mask, other, neutral, across.steps, count, along.steps, length);
        this.fold(values.memory.address, length, 1, k, length);
      }
    }
  }

  private sumNatively(): boolean {
    const { tile, array } = this;
    const { state, count, along } = tile;
    const routines = host.routinesFor(count * along.count);
    if (routines === undefined) return false;
    const from = array.storage.address + 8 * tile.value;
    tile.flagged = routines.sums(state.address, from, along.steps[VALUE], count, along.count, testsIn(along)) !== 0;
    return true;
  }

  private fold(address: number, apart: number, step: number, done: number, length: number): void {
    const { tile, kind } = this;
    const { count } = tile;
    const state = tile.state.address;
    const fresh = done === 0 ? 1 : 0;
    const sign = signOf(kind);
    const kernels = reduceKernels();
    if (kind === "sum") {
      tile.flagged = kernels.sums(state, address, 8 * apart, 8 * step, count, length, fresh, testsIn(tile.along)) !== 0;
    } else if (kind === "max" || kind === "min") {
      kernels.extremes(state, address, 8 * apart, 8 * step, count, length, fresh, sign);
    } else {
      const indexStep = tile.along.steps[INDEX];
      const first = tile.index + done * indexStep;
      kernels.locations(state, address, 8 * apart, 8 * step, count, length, fresh, sign, first, indexStep);
    }
  }

  /** Visits the elements of one of the tile's lines that the mask lets through, for results that the kernels leave open. */
  readLine(k: number, visit: (value: number, index: number) => void): void {
    const { tile, array, mask } = this;
    const { across, along } = tile;
    const data = array.storage.data as Float64Array;
    const wanted = mask?.storage.data;
    for (let n = 0; n < along.count; n++) {
      if (wanted?.[tile.other + k * across.steps[OTHER] + n * along.steps[OTHER]] === 0) continue;
      visit(data[tile.value + k * across.steps[VALUE] + n * along.steps[VALUE]], tile.index + n * along.steps[INDEX]);
    }
  }
}
