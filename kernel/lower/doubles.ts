// JavaScript's functions of doubles that no machine has an instruction for. Each takes an f64 or its lanes alike.
import { STOCK_MATH } from "../../runtime/compiled/operators";
import { isBounded } from "../ir/bounds";
import type { Bounds } from "../ir/nodes";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { add, choose, compare, f64, mul, op, sub, typed } from "./values";

/** `value`, with the type of `model`. */
export function like(fn: FunctionBuilder, model: Value, value: number): Value {
  if (model.type === "f64") return f64(value);
  return fn.hoist(
    0,
    () => `f64x ${value}`,
    () => typed("f64x", "splat", f64(value)),
  );
}

/** Halves round up, and what rounds to zero keeps its sign. */
export function round(fn: FunctionBuilder, value: Value): Value {
  const x = fn.hold(value);
  const up = fn.hold(op("ceil", x));
  return choose(compare("gt", sub(up, like(fn, x, 0.5)), x), sub(up, like(fn, x, 1)), up);
}

export interface Operand {
  readonly value: Value;
  readonly bounds: Bounds;
}

/** `Math.min` or `Math.max`: one comparison where the bounds leave no doubt about NaN and the sign of zero. */
export function extreme(fn: FunctionBuilder, operator: "min" | "max", left: Operand, right: Operand): Value {
  const [any, finite] = isBounded(right.bounds) ? [left, right] : [right, left];
  if (isBounded(finite.bounds)) {
    const picked = op(operator === "min" ? "lesser" : "greater", any.value, finite.value);
    const { low, high, negativeZero } = finite.bounds;
    if (low > 0 || high < 0 || (!negativeZero && (operator === "min" || !any.bounds.negativeZero))) return picked;
    if (operator === "max" && low === 0 && !negativeZero) return add(picked, like(fn, picked, 0));
  }
  return op(operator, left.value, right.value);
}

/** The steps of V8's `Math.hypot`, for finite operands that are not all zero: Kahan's sum of the scaled squares. */
function scaledNorm<T>(
  sizes: readonly T[],
  largest: T,
  apply: (operator: "add" | "sub" | "mul" | "div" | "sqrt", a: T, b?: T) => T,
): T {
  const [first, ...rest] = sizes.map(size => apply("div", size, largest)).map(ratio => apply("mul", ratio, ratio));
  let sum = first;
  let lost: T | undefined;
  rest.forEach((square, position) => {
    const summand = lost === undefined ? square : apply("sub", square, lost);
    const next = apply("add", sum, summand);
    if (position < rest.length - 1) lost = apply("sub", apply("sub", next, sum), summand);
    sum = next;
  });
  return apply("mul", apply("sqrt", sum), largest);
}

const ON_NUMBERS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  sqrt: Math.sqrt,
};

let hypotAgrees: boolean | undefined;

/** Whether `hypot` gives this engine's bits. The language leaves the method to each engine. */
export function knowsHypot(): boolean {
  return (hypotAgrees ??= Array.from({ length: 120 }, (_, trial) =>
    Array.from({ length: 2 + (trial % 3) }, (_, k) => 1 + ((((trial + 1) * (k + 3) * 0.6180339887) % 1) * 7) / 3),
  ).every(
    sizes =>
      STOCK_MATH.hypot(...sizes) ===
      scaledNorm(sizes, Math.max(...sizes), (operator, a, b) => ON_NUMBERS[operator](a, b!)),
  ));
}

export function hypot(fn: FunctionBuilder, operands: readonly Value[]): Value {
  const sizes = operands.map(operand => fn.hold(op("abs", operand)));
  if (sizes.length === 1) return sizes[0];
  const [zero, infinity] = [0, Infinity].map(value => like(fn, sizes[0], value));
  // Comparisons pass over a NaN, which an infinity overrides and which otherwise reaches the sum.
  const largest = sizes.reduce((most, size) => fn.hold(choose(compare("gt", size, most), size, most)), zero);
  const scale = fn.hold(choose(compare("eq", largest, zero), like(fn, zero, 1), largest));
  const norm = scaledNorm(sizes, scale, (operator, a, b) => fn.hold(b ? op(operator, a, b) : op(operator, a)));
  return choose(compare("eq", largest, infinity), infinity, norm);
}

/** A whole `value` as `high * 2^32 + low`, where `low` is not negative. */
export function splitWords(fn: FunctionBuilder, value: Value): { high: Value; low: Value } {
  const x = fn.hold(value);
  const high = fn.hold(op("floor", mul(x, like(fn, x, 2 ** -32))));
  return { high, low: sub(x, mul(high, like(fn, x, 2 ** 32))) };
}
