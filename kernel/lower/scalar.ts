// Expressions on single values. A number that is proved a whole one is computed in i64, and any other in f64.
import { UNKNOWN, boundsOf } from "../ir/bounds";
import { numberIn } from "../ir/build";
import type { BinaryOperator, Bounds, Expr, Variable } from "../ir/nodes";
import { keyOf, operandsOf } from "../ir/walk";
import type { Comparison, Operator, ScalarType, Value } from "./code";
import { extreme, hypot, knowsHypot, round, splitWords } from "./doubles";
import type { Operand } from "./doubles";
import type { FunctionBuilder } from "./function-builder";
import { compareIntegers, divide, needsUnsigned, shift } from "./integers";
import { add, choose, compare, convert, f64, i32, i64, literal, op, typed } from "./values";

type Table<T> = Readonly<Partial<Record<BinaryOperator, T>>>;

export const ARITHMETIC: Table<Operator> = { "+": "add", "-": "sub", "*": "mul", "/": "div", "%": "rem" };
export const BITWISE: Table<Operator> = {
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "shl",
  ">>": "shr",
  ">>>": "shrUnsigned",
  "imul": "mul",
};
export const COMPARISONS: Table<Comparison> = {
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "===": "eq",
  "!==": "ne",
};

/** An integer has no -0, so a whole number that may be -0 is kept both ways; the one that is not used gets dropped. */
export function typesOf({ type, bounds = UNKNOWN }: Variable): ScalarType[] {
  if (type !== "number") return [type === "boolean" ? "bool" : "i64"];
  return !bounds.integer ? ["f64"] : bounds.negativeZero ? ["i64", "f64"] : ["i64"];
}

export function assign(fn: FunctionBuilder, variable: Variable, value: Expr): void {
  const types = typesOf(variable);
  const values = types.map(type => (type === "bool" ? asBoolean : type === "i64" ? asInt : asFloat)(fn, value));
  const held = types.length === 1 ? values : values.map(each => fn.copy(each));
  types.forEach((type, position) => fn.set(fn.local(variable, type), held[position]));
}

/** Gives a variable a value that has been computed, as any scalar type. */
export function assignValue(fn: FunctionBuilder, variable: Variable, value: Value): void {
  const types = typesOf(variable);
  const held = types.length === 1 ? value : fn.hold(value);
  for (const type of types) fn.set(fn.local(variable, type), convert(type, held));
}

function hoisted(fn: FunctionBuilder, expr: Expr, type: ScalarType, compute: () => Value): Value {
  if (expr.kind === "read" && typesOf(expr.variable).includes(type)) return fn.local(expr.variable, type);
  return fn.hoist(fn.depthOf(expr), () => `${type} ${keyOf(expr)}`, compute);
}

const isWhole = (expr: Expr): boolean => expr.type !== "number" || boundsOf(expr).integer;

/** Whether integer instructions can compute it. */
function hasIntegerForm(expr: Expr): boolean {
  if (expr.type === "bigint" || isBitwise(expr)) return true;
  if (!boundsOf(expr).integer || expr.kind === "call") return false;
  if (expr.kind === "read") return typesOf(expr.variable).includes("i64");
  if (expr.kind === "select") return true;
  const rounds = "operator" in expr && ["/", "sqrt", "fround"].includes(expr.operator);
  return !rounds && operandsOf(expr).every(isWhole);
}

export const isBitwise = (expr: Expr): boolean =>
  expr.kind === "binary" ? expr.operator in BITWISE : expr.kind === "unary" && expr.operator === "clz32";

export function asFloat(fn: FunctionBuilder, expr: Expr): Value {
  if (expr.kind === "constant") return f64(Number(expr.value));
  if (expr.type === "boolean") return convert("f64", asBoolean(fn, expr));
  return hoisted(fn, expr, "f64", () =>
    expr.kind === "read" || isBitwise(expr) || (hasIntegerForm(expr) && !boundsOf(expr).negativeZero)
      ? convert("f64", asInt(fn, expr))
      : computeFloat(fn, expr),
  );
}

function computeFloat(fn: FunctionBuilder, expr: Expr): Value {
  const float = (operand: Expr): Value => asFloat(fn, operand);
  switch (expr.kind) {
    case "select":
      return choose(asBoolean(fn, expr.condition), float(expr.yes), float(expr.no));
    case "call": {
      const operands = expr.operands.map(float);
      if (expr.name === "hypot" && knowsHypot()) return hypot(fn, operands);
      return { kind: "call", type: "f64", name: expr.name, operands };
    }
    case "unary": {
      const { operator, operand } = expr;
      if (operator === "round") return round(fn, float(operand));
      if (operator !== "toNumber") return op(operator === "negate" ? "neg" : (operator as Operator), float(operand));
      if (operand.type !== "bigint") return float(operand);
      return typed("f64", needsUnsigned(boundsOf(operand)) ? "convertUnsigned" : "convert", asInt(fn, operand));
    }
    case "binary": {
      const { operator, left, right } = expr;
      const operand = (part: Expr): Operand => ({ value: float(part), bounds: boundsOf(part) });
      if (operator === "min" || operator === "max") return extreme(fn, operator, operand(left), operand(right));
      if (operator === "%" && hasIntegerForm(expr)) return op("copysign", convert("f64", asInt(fn, expr)), float(left));
      return op(ARITHMETIC[operator]!, float(left), float(right));
    }
    default:
      throw new Error(`hpts: a ${expr.kind} is not computed`);
  }
}

/** For a bigint or a whole number. Any other number gives some integer. */
export function asInt(fn: FunctionBuilder, expr: Expr): Value {
  if (expr.type === "boolean") return convert("i64", asBoolean(fn, expr));
  if (expr.kind === "constant")
    return i64(typeof expr.value === "bigint" || Number.isSafeInteger(expr.value) ? (expr.value as number) : 0);
  return hoisted(fn, expr, "i64", () => {
    if (!hasIntegerForm(expr)) return convert("i64", asFloat(fn, expr));
    if (expr.kind === "select") return choose(asBoolean(fn, expr.condition), asInt(fn, expr.yes), asInt(fn, expr.no));
    if (expr.kind === "unary") return unaryInt(fn, expr);
    if (expr.kind === "binary") return binaryInt(fn, expr);
    throw new Error(`hpts: a ${expr.kind} is not an integer`);
  });
}

const fits64 = ({ low, high }: Bounds): boolean => low > -(2 ** 63) && high < 2 ** 63;

function unaryInt(fn: FunctionBuilder, { operator, operand }: Expr & { kind: "unary" }): Value {
  if (operator === "clz32") return typed("i64", "convertUnsigned", op("clz", asInt32(fn, operand)));
  if (operator === "toBigInt" && operand.type === "number" && !fits64(boundsOf(operand))) {
    const { high, low } = splitWords(fn, asFloat(fn, operand));
    return add(op("shl", convert("i64", typed("i32", "toInt32", high)), i64(32)), convert("i64", low));
  }
  const value = asInt(fn, operand);
  return operator === "abs" ? op("abs", value) : operator === "negate" ? op("neg", value) : value;
}

const intOperand = (fn: FunctionBuilder, expr: Expr): Operand => ({ value: asInt(fn, expr), bounds: boundsOf(expr) });

function binaryInt(fn: FunctionBuilder, { type, operator, left, right }: Expr & { kind: "binary" }): Value {
  if (type === "number" && operator in BITWISE) {
    const word = op(BITWISE[operator]!, asInt32(fn, left), asInt32(fn, right));
    return typed("i64", operator === ">>>" ? "convertUnsigned" : "convert", word);
  }
  const [a, b] = [intOperand(fn, left), intOperand(fn, right)];
  if (operator === "/" || operator === "%") return divide(fn, operator === "/" ? "div" : "rem", a, b);
  if (operator === "<<" || operator === ">>") return shift(fn, operator === "<<", a, b);
  if (operator !== "min" && operator !== "max") return op(ARITHMETIC[operator] ?? BITWISE[operator]!, a.value, b.value);
  if (!needsUnsigned(a.bounds, b.bounds)) return op(operator === "min" ? "lesser" : "greater", a.value, b.value);
  const [x, y] = [fn.hold(a.value), fn.hold(b.value)];
  return operator === "min" ? choose(compare("ltUnsigned", x, y), x, y) : choose(compare("ltUnsigned", x, y), y, x);
}

/** `value | 0`, as an i32. */
export function asInt32(fn: FunctionBuilder, expr: Expr): Value {
  if (expr.kind === "constant") return i32(Number(expr.value));
  if (isWhole(expr)) return convert("i32", asInt(fn, expr));
  const value = asFloat(fn, expr);
  return fits64(boundsOf(expr)) ? convert("i32", convert("i64", value)) : typed("i32", "toInt32", value);
}

export function asBoolean(fn: FunctionBuilder, expr: Expr): Value {
  const test = (operand: Expr): Value => asBoolean(fn, operand);
  if (expr.kind === "constant") return literal("bool", expr.value ? 1 : 0);
  return hoisted(fn, expr, "bool", () => {
    if (expr.kind === "unary") return op("not", test(expr.operand));
    if (expr.kind === "select") return choose(test(expr.condition), test(expr.yes), test(expr.no));
    if (expr.kind === "within") return isWithin(fn, expr);
    if (expr.kind !== "binary") throw new Error(`hpts: a ${expr.kind} is not a boolean`);
    const { operator, left, right } = expr;
    if (operator === "and" || operator === "or") return op(operator, test(left), test(right));
    const comparison = COMPARISONS[operator]!;
    if (left.type === "boolean" && right.type === "boolean") return compare(comparison, test(left), test(right));
    if (isWhole(left) && isWhole(right))
      return compareIntegers(comparison, intOperand(fn, left), intOperand(fn, right));
    return compare(comparison, asFloat(fn, left), asFloat(fn, right));
  });
}

function isWithin(fn: FunctionBuilder, { value, low, high }: Expr & { kind: "within" }): Value {
  const whole = isWhole(value);
  const double = whole ? undefined : fn.hold(asFloat(fn, value));
  const index = fn.hold(double === undefined ? asInt(fn, value) : convert("i64", double));
  const limit = (comparison: Comparison, bound: Expr): Value =>
    isWhole(bound)
      ? compare(comparison, index, asInt(fn, bound))
      : compare(comparison, double ?? convert("f64", index), asFloat(fn, bound));
  const mayBeBelow = !whole || boundsOf(value).low < boundsOf(low).high;
  const mayBeAbove = !whole || boundsOf(value).high > boundsOf(high).low;
  const tests: Value[] = [];
  // Unsigned, a negative index is larger than any length.
  if (mayBeBelow && mayBeAbove && numberIn(low) === 0 && isWhole(high) && boundsOf(high).low >= -1)
    tests.push(compare("ltUnsigned", index, add(asInt(fn, high), i64(1))));
  else {
    if (mayBeBelow) tests.push(limit("ge", low));
    if (mayBeAbove) tests.push(limit("le", high));
  }
  if (double !== undefined) tests.push(compare("eq", convert("f64", index), double));
  return tests.length === 0 ? literal("bool", 1) : tests.reduce((all, next) => op("and", all, next));
}
