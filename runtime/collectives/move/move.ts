// Copies a box from one memory to another.
import { host } from "../../host";
import type { DType, Elements } from "../../memory/dtype";
import { rowMajorStrides } from "../../model/arithmetic";
import { kernels } from "../kernels";
import { fuseLoops, loopsSize } from "../plan/box";
import type { Box, Loop } from "../plan/box";
import { FROM, TO } from "../plan/routes";
import type { Track } from "../plan/routes";
import { Scratch, elementSize } from "./memory";
import type { Memory } from "./memory";

const ONCE: Loop = { count: 1, steps: [1, 1] };
/**
 * A transposing copy goes in tiles, through a buffer that stays in the cache, so that it reads and writes memory
 * in long lines. The buffer's rows are a cache line longer than the tile's, or they would all share a few cache sets.
 */
const TILE_BYTES = 1024;
const TILE_LINES = 128;
const CACHE_LINE = 64;
/** A smaller transposing copy is in the cache anyway. */
const LEAST_TILED_BYTES = 16384;
const tiles = new Scratch();
/** A line this short costs more to start than to copy. */
const SHORT_LINE = 4;

/** The loops of a box in the order that is quickest to copy. */
class Walk {
  private readonly size: number;
  /** Innermost first. */
  private readonly outer: readonly Loop[];
  readonly planes: number;
  readonly rows: number;
  readonly fromRow: number;
  readonly toRow: number;
  readonly count: number;
  readonly fromStep: number;
  readonly toStep: number;
  readonly tiled: boolean;

  constructor(
    given: readonly Loop[],
    private readonly dtype: DType,
  ) {
    const loops = fuseLoops(given.toSorted((a, b) => Math.abs(b.steps[TO]) - Math.abs(a.steps[TO])));
    let line = loops.pop() ?? ONCE;
    const reach = (loop: Loop): number => Math.abs(loop.steps[FROM]);
    const densest = loops.reduce((best, loop) => (reach(loop) < reach(best) ? loop : best), line);
    let row = densest === line ? (loops.pop() ?? ONCE) : loops.splice(loops.indexOf(densest), 1)[0];
    this.size = elementSize(dtype);
    this.tiled =
      densest !== line &&
      Math.min(line.count, row.count) > 2 * SHORT_LINE &&
      line.count * row.count * this.size >= LEAST_TILED_BYTES;
    if (line.count <= SHORT_LINE && row.count > line.count && row.count <= 1024) [line, row] = [row, line];
    this.outer = loops.reverse();
    this.planes = loopsSize(loops);
    this.rows = row.count;
    this.fromRow = row.steps[FROM];
    this.toRow = row.steps[TO];
    this.count = line.count;
    this.fromStep = line.steps[FROM];
    this.toStep = line.steps[TO];
  }

  /** Whether both tracks are one unbroken line. */
  get contiguous(): boolean {
    return this.rows === 1 && this.fromStep === 1 && this.toStep === 1;
  }

  run(to: Memory, toOffset: number, from: Memory, fromOffset: number): void {
    for (let plane = 0; plane < this.planes; plane++) {
      let t = toOffset;
      let f = fromOffset;
      for (let depth = 0, rest = plane; rest > 0; depth++) {
        const { count, steps } = this.outer[depth];
        const k = rest % count;
        t += k * steps[TO];
        f += k * steps[FROM];
        rest = (rest - k) / count;
      }
      if (this.tiled) this.copyTiles(to, t, from, f);
      else
        copyRows(
          this.size,
          to,
          t,
          this.toRow,
          this.toStep,
          from,
          f,
          this.fromRow,
          this.fromStep,
          this.rows,
          this.count,
        );
    }
  }

  private copyTiles(to: Memory, t: number, from: Memory, f: number): void {
    const { size, rows, count, toRow, toStep, fromRow, fromStep } = this;
    const height = Math.min(rows, TILE_BYTES / size);
    const pitch = height + CACHE_LINE / size;
    const tile = tiles.reserve(this.dtype, TILE_LINES * pitch);
    for (let k = 0; k < count; k += TILE_LINES) {
      for (let r = 0; r < rows; r += height) {
        const tileRows = Math.min(height, rows - r);
        const length = Math.min(TILE_LINES, count - k);
        copyRows(size, tile, 0, pitch, 1, from, f + r * fromRow + k * fromStep, fromStep, fromRow, length, tileRows);
        copyRows(size, to, t + r * toRow + k * toStep, toRow, toStep, tile, 0, 1, pitch, tileRows, length);
      }
    }
  }
}

/** A walk, and where its two tracks start. */
export interface Move {
  readonly walk: Walk;
  readonly from: number;
  readonly to: number;
}

/** Copies `rows` lines of `count` elements, both at least 1. Offsets and steps count elements. */
export function copyRows(
  size: number,
  to: Memory,
  t: number,
  toRow: number,
  toStep: number,
  from: Memory,
  f: number,
  fromRow: number,
  fromStep: number,
  rows: number,
  count: number,
): void {
  if (to.address < 0 || from.address < 0) {
    for (let r = 0; r < rows; r++)
      copyLine(size, to.data, t + r * toRow, toStep, from.data, f + r * fromRow, fromStep, count);
  } else if (size === 8 && toStep === 1 && fromRow === 1 && rows % 2 === 0 && count % 4 === 0) {
    kernels().transpose(to.address + t * size, toRow * size, from.address + f * size, fromStep * size, rows, count);
  } else {
    const routines = size === 8 && toStep === 1 && fromStep === -1 ? host.routinesFor(count) : undefined;
    if (routines !== undefined) {
      for (let r = 0; r < rows; r++)
        routines.reverse(to.address + 8 * (t + r * toRow), from.address + 8 * (f + r * fromRow), count);
      return;
    }
    kernels().copy(
      size,
      to.address + t * size,
      toRow * size,
      toStep * size,
      from.address + f * size,
      fromRow * size,
      fromStep * size,
      rows,
      count,
    );
  }
}

function copyLine(
  size: number,
  to: Elements,
  t: number,
  toStep: number,
  from: Elements,
  f: number,
  fromStep: number,
  count: number,
): void {
  if (size > 0 && toStep === 1 && fromStep === 1 && count >= 32)
    (to as Uint8Array).set((from as Uint8Array).subarray(f, f + count), t);
  else if (to instanceof Float64Array)
    for (let k = 0; k < count; k++) to[t + k * toStep] = (from as Float64Array)[f + k * fromStep]; // Stays monomorphic.
  else for (let k = 0; k < count; k++) to[t + k * toStep] = from[f + k * fromStep];
}

export function runAll(moves: readonly Move[], to: Memory, toOffset: number, from: Memory, fromOffset: number): void {
  for (let k = 0; k < moves.length; k++)
    moves[k].walk.run(to, toOffset + moves[k].to, from, fromOffset + moves[k].from);
}

/** Turns boxes into moves. Boxes that share their list of loops share a walk, which is the costly part. */
export class MoveMaker {
  private readonly walks = new Map<readonly Loop[], Walk>();

  /** The moves go between `track` of the boxes and a buffer, where each lies row-major; without one, between both tracks. */
  constructor(
    readonly dtype: DType,
    readonly track?: Track,
  ) {}

  /** `position` is where the box starts in the buffer. */
  make({ starts, loops }: Box, position = 0): Move {
    const { track } = this;
    if (!this.walks.has(loops))
      this.walks.set(loops, new Walk(track === undefined ? loops : againstBuffer(loops, track), this.dtype));
    return {
      walk: this.walks.get(loops)!,
      from: track === TO ? position : starts[FROM],
      to: track === FROM ? position : starts[TO],
    };
  }
}

function againstBuffer(loops: readonly Loop[], track: Track): Loop[] {
  const strides = rowMajorStrides(loops.map(loop => loop.count));
  return loops.map(({ count, steps }, depth) => ({ count, steps: steps.with(1 - track, strides[depth]) }));
}
