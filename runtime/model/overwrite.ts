// Spares a new array the zeroing of elements that its first use overwrites.
import type { TypedArray } from "../memory/dtype";
import type { Storage } from "../memory/storage";
import type { DistArray } from "./array";
import type { Run } from "./format";

/** Zeroing the gaps between shorter lines takes longer than zeroing all. */
const LEAST_LINE_BYTES = 1024;
/** A call of `fill` takes about as long as this many stores. */
const LONGEST_LOOPED_GAP = 32;

/** Lines of `length` adjacent elements of a storage. `loops` go through them in rising order, the outermost first. */
export interface Lines {
  readonly storage: Storage;
  readonly start: number;
  readonly length: number;
  readonly loops: readonly { readonly count: number; readonly step: number }[];
}

/** The elements at these locations, one list for each dimension. Undefined unless they make long lines. */
export function linesOf({ storage, axes, offset }: DistArray, runs: readonly (readonly Run[])[]): Lines | undefined {
  const loops: Lines["loops"][number][] = [];
  let start = offset;
  let length = 1;
  for (let d = axes.length - 1; d >= 0; d--) {
    if (runs[d].length !== 1) return undefined;
    const { slot, slotStep, count } = runs[d][0];
    const step = axes[d].strideOfSlots(slotStep);
    start += axes[d].offsetOfSlot(slot);
    if (count === 1) continue;
    if (step <= 0) return undefined;
    if (loops.length === 0 && step === length) length *= count;
    else loops.unshift({ count, step });
  }
  const bytes = length * (storage.stored as TypedArray).BYTES_PER_ELEMENT;
  return bytes < LEAST_LINE_BYTES ? undefined : { storage, start, length, loops };
}

/** Gives a storage the zeros that it lacks, but for `lines`. Those must be written before anything reads them. */
function zeroAround({ storage, start, length, loops }: Lines): void {
  if (storage.stale === undefined) return;
  const rows = loops.at(-1) ?? { count: 1, step: length };
  let reached = 0;
  function visit(depth: number, offset: number): void {
    if (depth < loops.length - 1) {
      for (let k = 0; k < loops[depth].count; k++) visit(depth + 1, offset + k * loops[depth].step);
      return;
    }
    storage.zero(reached, offset);
    zeroGaps(storage, offset + length, rows.step - length, rows.step, rows.count - 1);
    reached = offset + (rows.count - 1) * rows.step + length;
  }
  visit(0, start);
  storage.zero(reached, Infinity);
  storage.stale = undefined;
}

export const zeroAroundEach = (all: readonly Lines[] | undefined): void => all?.forEach(zeroAround);

function zeroGaps(storage: Storage, first: number, length: number, step: number, count: number): void {
  const end = first + count * step;
  if (length > LONGEST_LOOPED_GAP) {
    for (let gap = first; gap < end; gap += step) storage.zero(gap, gap + length);
    return;
  }
  const elements = storage.stored;
  const zero = elements instanceof BigInt64Array ? 0n : 0;
  for (let gap = first; gap < end; gap += step) for (let k = gap; k < gap + length; k++) elements[k] = zero;
}

/** For an array that lacks its zeros. `write` stores all the elements of `array` that this process holds, and reads nothing from its storage. */
export function overwrite(array: DistArray, write: () => void): void {
  const { storage, axes, group } = array;
  const runs = axes.map(axis => axis.range.localRuns());
  const lines = group.member() ? linesOf(array, runs) : undefined;
  if (lines === undefined) return write();
  zeroAround(lines);
  try {
    write();
  } catch (error) {
    // What it has left out must not show an earlier array.
    storage.stale = storage.stored.length;
    throw error;
  }
}
