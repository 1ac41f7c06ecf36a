// Keys as records of three words: two whose unsigned order is that of the keys, and the key's place in its list.
import type { BinaryDType, Elements, TypedArray } from "../../memory/dtype";

export const LOW = 0;
export const HIGH = 1;
export const PLACE = 2;
export const RECORD = 3;

const SIGN = 1 << 31;
const INFINITY = 0x7ff00000;

/** `keys` are of `dtype`, except that float32s come as float64s. */
export function writeRecords(records: Int32Array, dtype: BinaryDType, keys: Elements): void {
  const { buffer, byteOffset, length } = keys as TypedArray;
  if (dtype === "float64" || dtype === "float32")
    return writeReals(records, new Int32Array(buffer, byteOffset, 2 * length));
  const halves = dtype === "int64" ? new Int32Array(buffer, byteOffset, 2 * length) : undefined;
  const bias = dtype.startsWith("int") ? SIGN : 0;
  for (let k = 0, at = 0; k < length; k++, at += RECORD) {
    records[at + LOW] = halves === undefined ? 0 : halves[2 * k];
    records[at + HIGH] = (halves === undefined ? (keys[k] as number) : halves[2 * k + 1]) ^ bias;
    records[at + PLACE] = k;
  }
}

/** Both zeros get one record, and so do all NaNs, above Infinity. */
function writeReals(records: Int32Array, halves: Int32Array): void {
  for (let k = 0, at = 0; at < records.length; k++, at += RECORD) {
    const low = halves[2 * k];
    const high = halves[2 * k + 1];
    const magnitude = high & ~SIGN;
    const isNaN = magnitude > INFINITY || (magnitude === INFINITY && low !== 0);
    const negative = (magnitude | low) === 0 ? 0 : high >> 31;
    records[at + LOW] = isNaN ? -1 : low ^ negative;
    records[at + HIGH] = isNaN ? -1 : (magnitude | SIGN) ^ negative;
    records[at + PLACE] = k;
  }
}

/** Whether the key of record `at` is below the key with these words. */
export function isBelow(records: Int32Array, at: number, high: number, low: number): boolean {
  const own = records[at + HIGH];
  return own === high ? (records[at + LOW] ^ SIGN) < (low ^ SIGN) : (own ^ SIGN) < (high ^ SIGN);
}

/** Numbers the records by where they now are. */
export function renumber(records: Int32Array): void {
  for (let k = 0, at = PLACE; at < records.length; k++, at += RECORD) records[at] = k;
}

export function readPlaces(places: Int32Array, records: Int32Array): void {
  for (let k = 0, at = PLACE; k < places.length; k++, at += RECORD) places[k] = records[at];
}
