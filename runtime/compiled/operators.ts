// The operators of the numeric language, as JavaScript's own. Guards evaluate them, and the compiler folds constants with them.
import { MOST_PACE } from "./paces";

/* eslint-disable @typescript-eslint/no-explicit-any -- each takes numbers, bigints or booleans alike */
export const OPERATORS: Readonly<Record<string, (...operands: any[]) => number | boolean | bigint>> = {
  "negate": a => -a,
  "not": a => !a,
  "abs": Math.abs,
  "sqrt": Math.sqrt,
  "floor": Math.floor,
  "ceil": Math.ceil,
  "trunc": Math.trunc,
  "round": Math.round,
  "fround": Math.fround,
  "clz32": Math.clz32,
  "toNumber": Number,
  "toBigInt": BigInt,
  "wrap64": a => BigInt.asIntN(64, a),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  "min": Math.min,
  "max": Math.max,
  "imul": Math.imul,
  "and": (a, b) => a && b,
  "or": (a, b) => a || b,
  "select": (condition, yes, no) => (condition ? yes : no),
  "pace": step => (Math.abs(step) <= MOST_PACE ? step : 1),
  "within": (value, low, high) => Number.isInteger(value) && value >= low && value <= high,
};

/** The functions of `Math` that have no instruction, by their numbers of operands. Kernels call the engine's own. */
export const MATH_CALLS: Readonly<Record<string, readonly number[]>> = {
  ...Object.fromEntries(
    "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p log2 log10 cbrt"
      .split(" ")
      .map(name => [name, [1]]),
  ),
  atan2: [2],
  pow: [2],
  hypot: [1, 2, 3, 4],
};

/** `Math` as it was when hpts loaded. A program may put other functions in its place later. */
export const STOCK_MATH = Object.fromEntries(
  [...Object.keys(MATH_CALLS), "random"].map(name => [name, Math[name as "max"]]),
) as Readonly<Record<string, (...operands: number[]) => number>>;
