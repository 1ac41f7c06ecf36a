// Cuts each process's sorted records so that every process receives exactly its block of the whole order.
import type { Group } from "../../model/group";
import type { Cuts } from "../bands";
import { join } from "../butterfly";
import { FLOATS } from "../reduce/reducer";
import { RECORD, isBelow } from "./records";

/** Equal keys are in the order of their processes, so a rank extends the key. */
type Splitter = [high: number, low: number, rank: number];

/** Bit by bit, finds for each block the greatest splitter with no more records below it than lie before the block. */
export function splitRecords(group: Group, records: Int32Array, blockSize: number, total: number): Cuts {
  const size = group.size();
  const { ownRank } = group;
  const splitters = Array.from({ length: size - 1 }, (): Splitter => [0, 0, 0]);
  const before = splitters.map((_, k) => Math.min(total, (k + 1) * blockSize));
  const below = new Float64Array(size - 1);
  const countBelow = (splitter: Splitter): number => recordsBelow(records, splitter, ownRank);
  [32, 32, 32 - Math.clz32(size)].forEach((bits, word) => {
    for (let bit = bits - 1; bit >= 0; bit--) {
      for (const splitter of splitters) splitter[word] ^= 1 << bit;
      join(group, Float64Array.from(splitters, countBelow), FLOATS, add).forEach((count, k) => {
        if (count <= before[k]) below[k] = count;
        else splitters[k][word] ^= 1 << bit;
      });
    }
  });
  // What is still missing are records that equal the splitter, which one process has.
  const cuts = splitters.map(
    (splitter, k) => countBelow(splitter) + (splitter[2] === ownRank ? before[k] - below[k] : 0),
  );
  return Float64Array.from([0, ...cuts, records.length / RECORD]);
}

const add = (own: Float64Array, other: Float64Array): Float64Array => own.map((count, k) => count + other[k]);

function recordsBelow(records: Int32Array, [high, low, rank]: Splitter, ownRank: number): number {
  const equalIsBelow = ownRank < rank;
  let first = 0;
  let end = records.length / RECORD;
  if (equalIsBelow && high === -1 && low === -1) return end;
  // At or below a key is below the next.
  const boundLow = equalIsBelow ? (low + 1) | 0 : low;
  const boundHigh = equalIsBelow && low === -1 ? (high + 1) | 0 : high;
  while (first < end) {
    const middle = (first + end) >>> 1;
    if (isBelow(records, RECORD * middle, boundHigh, boundLow)) first = middle + 1;
    else end = middle;
  }
  return first;
}
