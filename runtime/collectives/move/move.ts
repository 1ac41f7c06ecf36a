// Copies a box from one memory to another.
import type { Elements } from "../../memory/dtype";
import { kernels } from "../kernels";
import { fuseLoops } from "../plan/box";
import type { Box, Loop } from "../plan/box";
import { FROM, TO } from "../plan/routes";
import type { Memory } from "./memory";

const ONCE: Loop = { count: 1, steps: [1, 1] };
/** A transposing copy goes in tiles of this many elements a side, so that it uses all of each cache line that it loads. */
const TILE = 32;
/** A line this short costs more to start than to copy. */
const SHORT_LINE = 4;

/** A box with its loops in the order that is quickest to copy. */
export class Move {
  private readonly from: number;
  private readonly to: number;
  private readonly outer: readonly Loop[];
  private readonly rows: number;
  private readonly fromRow: number;
  private readonly toRow: number;
  private readonly count: number;
  private readonly fromStep: number;
  private readonly toStep: number;
  private readonly tiled: boolean;

  /** `size` is the bytes per element. */
  constructor(box: Box, private readonly size: number) {
    const loops = fuseLoops(box.loops.toSorted((a, b) => Math.abs(b.steps[TO]) - Math.abs(a.steps[TO])));
    let line = loops.pop() ?? ONCE;
    const reach = (loop: Loop): number => Math.abs(loop.steps[FROM]);
    const densest = loops.reduce((best, loop) => (reach(loop) < reach(best) ? loop : best), line);
    let row = densest === line ? loops.pop() ?? ONCE : loops.splice(loops.indexOf(densest), 1)[0];
    this.tiled = densest !== line && line.count > TILE;
    if (line.count <= SHORT_LINE && row.count > line.count && row.count <= 1024) [line, row] = [row, line];
    [this.from, this.to] = box.starts;
    this.outer = loops;
    this.rows = row.count;
    [this.fromRow, this.toRow] = row.steps;
    this.count = line.count;
    [this.fromStep, this.toStep] = line.steps;
  }

  /** Whether both tracks are one unbroken line. */
  get contiguous(): boolean {
    return this.rows === 1 && this.fromStep === 1 && this.toStep === 1;
  }

  run(to: Memory, toOffset: number, from: Memory, fromOffset: number): void {
    this.descend(0, to, toOffset + this.to, from, fromOffset + this.from);
  }

  private descend(depth: number, to: Memory, t: number, from: Memory, f: number): void {
    const { size, rows, count, toRow, toStep, fromRow, fromStep } = this;
    if (depth < this.outer.length) {
      const loop = this.outer[depth];
      for (let k = 0; k < loop.count; k++) this.descend(depth + 1, to, t + k * loop.steps[TO], from, f + k * loop.steps[FROM]);
    } else if (!this.tiled) {
      copyRows(size, to, t, toRow, toStep, from, f, fromRow, fromStep, rows, count);
    } else {
      for (let r = 0; r < rows; r += TILE) {
        for (let k = 0; k < count; k += TILE) {
          copyRows(size, to, t + r * toRow + k * toStep, toRow, toStep, from, f + r * fromRow + k * fromStep, fromRow, fromStep, Math.min(TILE, rows - r), Math.min(TILE, count - k));
        }
      }
    }
  }
}

/** Copies `rows` lines of `count` elements, both at least 1. Offsets and steps count elements. */
export function copyRows(
  size: number, to: Memory, t: number, toRow: number, toStep: number, from: Memory, f: number, fromRow: number, fromStep: number, rows: number, count: number,
): void {
  if (to.address >= 0 && from.address >= 0) {
    kernels().copy(size, to.address + t * size, toRow * size, toStep * size, from.address + f * size, fromRow * size, fromStep * size, rows, count);
  } else {
    for (let r = 0; r < rows; r++) copyLine(size, to.data, t + r * toRow, toStep, from.data, f + r * fromRow, fromStep, count);
  }
}

function copyLine(size: number, to: Elements, t: number, toStep: number, from: Elements, f: number, fromStep: number, count: number): void {
  if (size > 0 && toStep === 1 && fromStep === 1 && count >= 32) (to as Uint8Array).set((from as Uint8Array).subarray(f, f + count), t);
  else if (to instanceof Float64Array) for (let k = 0; k < count; k++) to[t + k * toStep] = (from as Float64Array)[f + k * fromStep]; // Stays monomorphic.
  else for (let k = 0; k < count; k++) to[t + k * toStep] = from[f + k * fromStep];
}

export function runAll(moves: readonly Move[], to: Memory, toOffset: number, from: Memory, fromOffset: number): void {
  for (let k = 0; k < moves.length; k++) moves[k].run(to, toOffset, from, fromOffset);
}

/** A move between one track of a box and a buffer, where the box lies row-major from `position`. */
export function bufferMove({ starts, loops }: Box, track: typeof FROM | typeof TO, position: number, size: number): Move {
  const paired = new Array<Loop>(loops.length);
  for (let depth = loops.length - 1, step = 1; depth >= 0; step *= loops[depth--].count) {
    paired[depth] = { count: loops[depth].count, steps: loops[depth].steps.with(1 - track, step) };
  }
  return new Move({ starts: starts.with(1 - track, position), loops: paired }, size);
}
