// Division, shifts and comparisons of 64-bit integers. None may trap: they also run early, or on values that nothing uses.
import { isSigned, isUnsigned } from "../ir/bounds";
import type { Bounds } from "../ir/nodes";
import type { Comparison, Value } from "./code";
import type { Operand } from "./doubles";
import type { FunctionBuilder } from "./function-builder";
import { add, choose, compare, i64, isLiteral, mul, op } from "./values";

/** Whether the top bit of some operand may be a digit. */
export const needsUnsigned = (...operands: readonly Bounds[]): boolean =>
  operands.every(isUnsigned) && !operands.every(isSigned);

export function compareIntegers(comparison: Comparison, left: Operand, right: Operand): Value {
  if (comparison === "eq" || comparison === "ne" || !needsUnsigned(left.bounds, right.bounds))
    return compare(comparison, left.value, right.value);
  const [a, b] = comparison === "lt" || comparison === "le" ? [left, right] : [right, left];
  return compare(comparison === "lt" || comparison === "gt" ? "ltUnsigned" : "leUnsigned", a.value, b.value);
}

export function divide(fn: FunctionBuilder, operator: "div" | "rem", left: Operand, right: Operand): Value {
  const unsigned = isUnsigned(left.bounds) && isUnsigned(right.bounds);
  const divisor = fn.hold(right.value);
  const instruction = unsigned ? (`${operator}Unsigned` as const) : operator;
  if (divisor.kind === "constant" && divisor.value > 0 && (unsigned || divisor.value < 2 ** 63))
    return op(instruction, left.value, divisor);
  if (unsigned) return op(instruction, left.value, choose(compare("eq", divisor, i64(0)), i64(1), divisor));
  // Dividing by 1 or -1 is multiplying by it, and leaves no remainder.
  const isUnit = fn.hold(compare("leUnsigned", add(divisor, i64(1)), i64(2)));
  const result = op(operator, left.value, choose(isUnit, i64(1), divisor));
  return operator === "rem" || right.bounds.low >= 0 ? result : mul(result, choose(isUnit, divisor, i64(1)));
}

/** For a divisor that is positive wherever this runs. */
export const quotient = (dividend: Value, divisor: Value): Value =>
  isLiteral(divisor, 1) ? dividend : op("div", dividend, divisor);

/** A bigint's shift: the count is not taken modulo 64, and a negative one shifts the other way. */
export function shift(fn: FunctionBuilder, leftwards: boolean, left: Operand, right: Operand): Value {
  const rightwards = isUnsigned(left.bounds) ? "shrUnsigned" : "shr";
  const { low, high } = right.bounds;
  if (low >= 0 && high < 64) return op(leftwards ? "shl" : rightwards, left.value, right.value);
  const [value, count] = [left, right].map(operand => fn.hold(operand.value));
  const by = (toLeft: boolean, places: Value): Value =>
    choose(
      compare("ltUnsigned", places, i64(64)),
      op(toLeft ? "shl" : rightwards, value, places),
      toLeft || rightwards === "shrUnsigned" ? i64(0) : op("shr", value, i64(63)),
    );
  if (low >= 0) return by(leftwards, count);
  return choose(compare("lt", count, i64(0)), by(!leftwards, fn.hold(op("neg", count))), by(leftwards, count));
}
