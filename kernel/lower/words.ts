// 32-bit integers beside lanes of doubles. Adding a large power of two leaves an integer in a double's low bits.
import type { Bounds } from "../ir/nodes";
import type { Value } from "./code";
import { like, splitWords } from "./doubles";
import type { FunctionBuilder } from "./function-builder";
import { add, choose, compare, i64, laneOf, op, sub, typed } from "./values";

const SHIFTER = 2 ** 52 + 2 ** 51;
const SHIFTER_BITS = 0x4338000000000000n;

const bitsOf = (doubles: Value): Value => typed("words", "reinterpret", doubles);

/** For whole doubles within ±2^51. */
export const shifted = (fn: FunctionBuilder, doubles: Value): Value => bitsOf(add(doubles, like(fn, doubles, SHIFTER)));

/** One lane of what `shifted` gave, as an i64. */
export const shiftedLane = (words: Value, lane: number): Value => sub(laneOf(words, lane), i64(SHIFTER_BITS));

/** `doubles | 0` */
export function toWords(fn: FunctionBuilder, doubles: Value, { integer, low, high }: Bounds): Value {
  const whole = integer ? doubles : op("trunc", doubles);
  if (low > -(2 ** 51) && high < 2 ** 51) return shifted(fn, whole);
  const rest = fn.hold(splitWords(fn, whole).low);
  return shifted(fn, choose(compare("eq", rest, rest), rest, like(fn, rest, 0)));
}

export function fromWords(fn: FunctionBuilder, words: Value, signed: boolean): Value {
  const model = typed("f64x", "reinterpret", words);
  const lowHalf = bitsOf(like(fn, model, (2 ** 32 - 1) * Number.MIN_VALUE));
  const zero = like(fn, model, 2 ** 52 + (signed ? 2 ** 31 : 0));
  return sub(typed("f64x", "reinterpret", op("xor", op("and", words, lowHalf), bitsOf(zero))), zero);
}
