// Constructors for the values of the low-level tree.
import type { BinaryDType } from "../../runtime/memory/dtype";
import { isFloat, isVector } from "./code";
import type { Address, Comparison, Operator, ScalarType, Value, ValueType } from "./code";

export const literal = (type: ValueType, value: number | bigint): Value => ({ kind: "constant", type, value });
export const i32 = (value: number): Value => literal("i32", value | 0);
export const i64 = (value: number | bigint): Value => literal("i64", value);
export const f64 = (value: number): Value => literal("f64", value);

export const isLiteral = (value: Value, number: number): boolean => value.kind === "constant" && value.value === number;

export const typed = (type: ValueType, operator: Operator, ...operands: readonly Value[]): Value => ({
  kind: "operation",
  type,
  operator,
  operands,
});

/** An operation whose result has the type of its first operand. */
export const op = (operator: Operator, ...operands: readonly Value[]): Value =>
  typed(operands[0].type, operator, ...operands);

const isWhole = ({ type }: Value): boolean => type !== "f64" && !isVector(type);

export const add = (a: Value, b: Value): Value => (isWhole(a) && isLiteral(b, 0) ? a : op("add", a, b));
export const sub = (a: Value, b: Value): Value => (isWhole(a) && isLiteral(b, 0) ? a : op("sub", a, b));
export const mul = (a: Value, b: Value): Value => (isLiteral(b, 1) ? a : isLiteral(a, 1) ? b : op("mul", a, b));

export const compare = (comparison: Comparison, a: Value, b: Value): Value =>
  typed(a.type === "f64x" ? "mask" : isVector(a.type) ? a.type : "bool", comparison, a, b);

export const choose = (condition: Value, yes: Value, no: Value): Value => typed(yes.type, "select", condition, yes, no);

export function convert(type: ScalarType, value: Value): Value {
  if (value.type === type) return value;
  const widens = value.kind === "operation" && value.operator.startsWith("convert") && value.type === "i64";
  return widens && type === "i32" && value.operands[0].type === "i32"
    ? value.operands[0]
    : typed(type, "convert", value);
}

export const load = (dtype: BinaryDType, address: Address): Value => ({
  kind: "load",
  type: isFloat(dtype) ? "f64" : "i64",
  dtype,
  address,
});

export function laneOf(vector: Value, lane: number): Value {
  const type =
    vector.type === "f64x" ? "f64" : vector.type === "mask" ? "bool" : vector.type === "words" ? "i64" : "i32";
  return { kind: "lane", type, vector, lane };
}

/** Whether one lane of a mask is set. */
export const isActive = (mask: Value, lane: number): Value => convert("bool", laneOf(mask, lane));

/** A cell of the argument area. */
export const cellAt = (cell: number): Address => ({
  pointer: convert("pointer", literal("offset", 0)),
  offset: 8 * cell,
});

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, position) => position);
