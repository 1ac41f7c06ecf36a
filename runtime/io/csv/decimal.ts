// Reads a plainly spelt number from bytes, correctly rounded, several times as fast as `Number` reads a string.
import { Ascii } from "./ascii";

/** A double holds any integer of this many digits, and the powers of ten in `EXACT_POWERS`. */
export const EXACT_DIGITS = 15;
export const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Within this, no product below overflows, and no correction underflows. */
const MAX_POWER = 270;
/** Well above the relative error of `scale`, which is about 2⁻⁹⁸. */
const DOUBT = 2 ** -90;

/**
 * The number that the bytes from `start` to `end` spell, with the byte `mark` as its decimal mark. NaN where the general
 * reader must decide: for any other spelling, more than 30 digits, an extreme exponent or a value close to a tie.
 */
export function parseDecimal(bytes: Uint8Array, start: number, end: number, mark: number): number {
  const negative = bytes[start] === Ascii.Minus;
  const first = negative || bytes[start] === Ascii.Plus ? start + 1 : start;
  // The first fifteen significant digits, and the rest.
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  let markAt = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit >>> 0 > 9) {
      if (bytes[at] !== mark || markAt >= 0) break;
      markAt = at;
    } else if (high < 1e14) high = high * 10 + digit;
    else {
      low = low * 10 + digit;
      lowDigits++;
    }
  }
  if (at - first <= (markAt < 0 ? 0 : 1) || (markAt === at - 1 && mark === Ascii.Comma)) return NaN;
  const power = (at < end ? exponentOf(bytes, at, end) : 0) - (markAt < 0 ? 0 : at - markAt - 1);
  if (!(Math.abs(power) <= MAX_POWER) || lowDigits > EXACT_DIGITS) return NaN;
  // One operation on exact operands rounds correctly.
  const value =
    lowDigits > 0 || Math.abs(power) >= EXACT_POWERS.length
      ? scale(high, low, lowDigits, power)
      : power < 0
        ? high / EXACT_POWERS[-power]
        : high * EXACT_POWERS[power];
  return negative ? -value : value;
}

/** Of a tail such as `e-07`; for any other, a power that is out of range. */
function exponentOf(bytes: Uint8Array, start: number, end: number): number {
  const none = 1 << 24;
  const negative = bytes[start + 1] === Ascii.Minus;
  let at = negative || bytes[start + 1] === Ascii.Plus ? start + 2 : start + 1;
  if ((bytes[start] !== Ascii.LowerE && bytes[start] !== Ascii.UpperE) || at >= end || end - at > 4) return none;
  let exponent = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit >>> 0 > 9) return none;
    exponent = exponent * 10 + digit;
  }
  return negative ? 0 - exponent : exponent;
}

/** (high × 10^lowDigits + low) × 10^power, worked in pairs of doubles; NaN if their error could change the rounding. */
function scale(high: number, low: number, lowDigits: number, power: number): number {
  const digits = high * EXACT_POWERS[lowDigits];
  const digitsRest = productError(high, EXACT_POWERS[lowDigits], digits) + low;
  const slot = 2 * (power + MAX_POWER);
  if (powers[slot] === 0) tabulate(power, slot);
  const factor = powers[slot];
  const product = digits * factor;
  const rest = productError(digits, factor, product) + (digits * powers[slot + 1] + digitsRest * factor);
  const below = product + (rest - product * DOUBT);
  return below === product + (rest + product * DOUBT) ? below : NaN;
}

/** Each power of ten that has been needed, as a sum of two doubles. */
const powers = new Float64Array(2 * (2 * MAX_POWER + 1));

function tabulate(power: number, slot: number): void {
  const shift = 120 - Math.ceil(power * Math.log2(10));
  const ten = 10n ** BigInt(Math.abs(power));
  const scaled = power < 0 ? (1n << BigInt(shift)) / ten : ten << BigInt(shift);
  const leading = Number(scaled);
  powers[slot] = leading * 2 ** -shift;
  powers[slot + 1] = Number(scaled - BigInt(leading)) * 2 ** -shift;
}

const SPLITTER = 2 ** 27 + 1;

/** Exactly what rounding took from `a × b`, by Dekker's splitting into halves. */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
