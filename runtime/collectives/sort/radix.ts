// Stable sorts of records within one process. Each moves them between two lists, and returns the one that has the result.
import type { Cuts } from "../bands";
import { HIGH, LOW, PLACE, RECORD, isBelow } from "./records";

const DIGIT_BITS = 11;
const RADIX = 1 << DIGIT_BITS;
const DIGITS_PER_WORD = 3;
/** Fewer records than this are quicker to merge than to count. */
const FEW = 256;

/** By digits, the least significant first. A digit that all keys share takes no pass. */
export function sortRecords(records: Int32Array, spare: Int32Array): Int32Array {
  const count = records.length / RECORD;
  if (count < FEW)
    return mergeRuns(
      records,
      spare,
      new Float64Array(count + 1).map((_, k) => k),
    );
  const tallies = tally(records);
  for (let digit = 0; digit < 2 * DIGITS_PER_WORD; digit++) {
    const next = tallies.subarray(digit * RADIX, (digit + 1) * RADIX);
    if (next.includes(count)) continue;
    for (let value = 0, start = 0; value < RADIX; value++) {
      const size = next[value];
      next[value] = start;
      start += RECORD * size;
    }
    distribute(spare, records, next, digit < DIGITS_PER_WORD ? LOW : HIGH, (digit % DIGITS_PER_WORD) * DIGIT_BITS);
    [records, spare] = [spare, records];
  }
  return records;
}

function tally(records: Int32Array): Int32Array {
  const tallies = new Int32Array(2 * DIGITS_PER_WORD * RADIX);
  for (let at = 0; at < records.length; at += RECORD) {
    const low = records[at + LOW];
    const high = records[at + HIGH];
    tallies[low & (RADIX - 1)]++;
    tallies[RADIX + ((low >>> DIGIT_BITS) & (RADIX - 1))]++;
    tallies[2 * RADIX + (low >>> (2 * DIGIT_BITS))]++;
    tallies[3 * RADIX + (high & (RADIX - 1))]++;
    tallies[4 * RADIX + ((high >>> DIGIT_BITS) & (RADIX - 1))]++;
    tallies[5 * RADIX + (high >>> (2 * DIGIT_BITS))]++;
  }
  return tallies;
}

function distribute(to: Int32Array, from: Int32Array, next: Int32Array, word: number, shift: number): void {
  for (let at = 0; at < from.length; at += RECORD) {
    const digit = (from[at + word] >>> shift) & (RADIX - 1);
    const place = next[digit];
    next[digit] = place + RECORD;
    to[place + LOW] = from[at + LOW];
    to[place + HIGH] = from[at + HIGH];
    to[place + PLACE] = from[at + PLACE];
  }
}

/** Merges the sorted runs between `cuts`, in pairs. */
export function mergeRuns(records: Int32Array, spare: Int32Array, cuts: Cuts): Int32Array {
  const runs = cuts.length - 1;
  const startOf = (run: number): number => (RECORD * cuts[Math.min(run, runs)]) | 0;
  for (let width = 1; width < runs; width *= 2) {
    for (let run = 0; run < runs; run += 2 * width)
      merge(spare, records, startOf(run), startOf(run + width), startOf(run + 2 * width));
    [records, spare] = [spare, records];
  }
  return records;
}

function merge(to: Int32Array, from: Int32Array, start: number, middle: number, end: number): void {
  for (let place = start, left = start, right = middle; place < end; place += RECORD) {
    const takesRight = left === middle || (right < end && isBelow(from, right, from[left + HIGH], from[left + LOW]));
    const at = takesRight ? right : left;
    if (takesRight) right += RECORD;
    else left += RECORD;
    to[place + LOW] = from[at + LOW];
    to[place + HIGH] = from[at + HIGH];
    to[place + PLACE] = from[at + PLACE];
  }
}
