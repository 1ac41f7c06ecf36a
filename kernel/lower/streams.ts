// The accesses of an inner loop that are first to reach new memory. They are fetched ahead of time, and a long vector
// loop aligns one of them: a wide load that straddles two cache lines, and misses, is slow.
import { rises } from "../analysis/counting";
import { numberIn } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import { linearOf } from "../ir/linear";
import type { Access, Loop, Statement } from "../ir/nodes";
import { flatten, iterates, readsAny } from "../ir/walk";
import { addressOf } from "./address";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { add, convert, i64, op } from "./values";

export const CACHE_LINE = 64;
/** The processor's own prefetching stops at the end of a page. */
const BYTES_AHEAD = 4096;
const MOST_PREFETCHED = 4;

export interface Stream {
  readonly access: Access;
  /** How far each iteration moves it. */
  readonly bytes: number;
}

/** How many elements each iteration moves an access along its last dimension, or 0 if it does anything else. */
function paceOf({ program }: FunctionBuilder, loop: Loop, { reference, offsets }: Access): number {
  const { subscripts, pace } = program.references[reference];
  const moves = (d: number): boolean =>
    loop.kind === "overall" && subscripts[d].level === loop.level
      ? true
      : linearOf(offsets[d]).terms.some(({ atom }) => readsAny(atom, variable => variable === loop.counter));
  const last = offsets.length - 1;
  if (last < 0 || offsets.some((_, d) => moves(d) !== (d === last))) return 0;
  const term = linearOf(offsets[last]).terms.find(({ atom }) => atom.kind === "read" && atom.variable === loop.counter);
  if (loop.kind === "count") return rises(loop) ? (term?.coefficient ?? 0) * (numberIn(loop.step) ?? 0) : 0;
  const points = loop.triplet === undefined ? 1 : Math.abs(numberIn(loop.triplet.step) ?? 0);
  const isOwn = subscripts[last].level === loop.level;
  return points * (isOwn ? (pace ?? program.levels[loop.level].pace) : (term?.coefficient ?? 0));
}

/**
 * One for each of the arrays with most dimensions, as the others are used again and again. It is in the row furthest ahead,
 * and the least shifted within it. Loads come before stores.
 */
export function streamsOf(fn: FunctionBuilder, loop: Loop, body: readonly Statement[]): Stream[] {
  if (flatten(body).some(iterates)) return [];
  const candidates = body.flatMap(statement => {
    if (statement.kind !== "load" && statement.kind !== "store") return [];
    const { access } = statement;
    const pace = paceOf(fn, loop, access);
    if (pace < 1 || pace > 2) return [];
    const shifts = access.offsets.map(offset => linearOf(offset).constant);
    const along = shifts.pop()!;
    const merits = [shifts.length, statement.kind === "load" ? 1 : 0, ...shifts, -Math.abs(along)];
    return [{ access, bytes: pace * ELEMENT_BYTES[access.dtype], merits }];
  });
  candidates.sort((a, b) => b.merits.map((merit, k) => merit - a.merits[k]).find(gap => gap !== 0) ?? 0);
  const byArray = new Map<number, Stream>();
  for (const stream of candidates.filter(({ merits }) => merits[0] === candidates[0].merits[0])) {
    const { array } = fn.program.references[stream.access.reference];
    if (!byArray.has(array)) byArray.set(array, stream);
  }
  return [...byArray.values()];
}

/** Follows a body that does `iterations` at a time. */
export function prefetch(fn: FunctionBuilder, loop: Loop, body: readonly Statement[], iterations: number): void {
  // What follows the end of one row must be the start of the next.
  if (!fn.target.prefetches || (loop.kind === "count" && loop.first.kind !== "constant")) return;
  for (const { access, bytes } of streamsOf(fn, loop, body).slice(0, MOST_PREFETCHED)) {
    for (let line = 0; line < bytes * iterations; line += CACHE_LINE)
      fn.emit({ kind: "prefetch", address: addressOf(fn, access, BYTES_AHEAD + line) });
  }
}

/** How many iterations from now `access` will start a whole vector's worth of its elements. */
export function iterationsToAlign(fn: FunctionBuilder, access: Access, lanes: number): Value {
  const { pointer, offset } = addressOf(fn, access);
  const address = add(convert("i64", pointer), i64(offset));
  return op("and", op("neg", op("shr", address, i64(Math.log2(ELEMENT_BYTES[access.dtype])))), i64(lanes - 1));
}
