// Expressions on single values. A number that is proved a whole one is computed in i64, and any other in f64.
import { isComparison, tableParameter } from "../../ir/build";
import { boundsOf } from "../../ir/bounds";
import type { Expr, Bounds, Variable } from "../../ir/nodes";
import { keyOf } from "../../ir/walk";
import type { FunctionBuilder } from "./function-builder";
import { f64, floatToInt, get, i32, i64, intToFloat, lines, op, set, tee, when, wrap } from "./text";
import type { Code, ValueType } from "./text";

export const ARITHMETIC: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "min": "min",
  "max": "max",
};
export const BITWISE: Readonly<Record<string, string>> = {
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "shl",
  ">>": "shr_s",
  ">>>": "shr_u",
  "imul": "mul",
};
export const FLOAT_COMPARISONS: Readonly<Record<string, string>> = {
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "===": "eq",
  "!==": "ne",
};
const INTEGER_COMPARISONS: Readonly<Record<string, string>> = {
  "<": "lt_s",
  "<=": "le_s",
  ">": "gt_s",
  ">=": "ge_s",
  "===": "eq",
  "!==": "ne",
};

/** An integer has no -0, so a whole number that may be -0 is kept both ways; the engine drops the one not used. */
function typesOf({ type, bounds }: Variable): ValueType[] {
  if (type !== "number") return [type === "boolean" ? "i32" : "i64"];
  return !bounds!.integer ? ["f64"] : bounds!.negativeZero ? ["i64", "f64"] : ["i64"];
}

export function emitAssignment(fn: FunctionBuilder, variable: Variable, value: Expr): Code {
  const types = typesOf(variable);
  const values = types.map(type => (type === "i32" ? asBoolean : type === "i64" ? asInt : asFloat)(fn, value));
  return lines(
    values,
    types.toReversed().map(type => op("local.set", fn.local(variable, type))),
  );
}

/** Gives a variable a value that has been computed as a double. */
export function assignDouble(fn: FunctionBuilder, variable: Variable, value: Code): Code {
  return lines(
    typesOf(variable).map(type => set(fn.local(variable, type), type === "i64" ? floatToInt(value) : value)),
  );
}

function hoisted(fn: FunctionBuilder, expr: Expr, type: ValueType, emit: () => Code): Code {
  const trivial = expr.kind === "constant" || (expr.kind === "read" && typesOf(expr.variable).includes(type));
  return trivial ? emit() : fn.hoist(fn.depthOf(expr), `${type} ${keyOf(expr)}`, type, emit);
}

export function asFloat(fn: FunctionBuilder, expr: Expr): Code {
  const bounds = boundsOf(expr);
  if (expr.kind === "constant") return f64(expr.value as number);
  return hoisted(fn, expr, "f64", () => {
    if (expr.kind === "read")
      return typesOf(expr.variable).includes("f64") ? get(fn.local(expr.variable, "f64")) : intToFloat(asInt(fn, expr));
    return bounds.integer && !bounds.negativeZero ? intToFloat(asInt(fn, expr)) : computeFloat(fn, expr);
  });
}

function computeFloat(fn: FunctionBuilder, expr: Expr): Code {
  const float = (operand: Expr): Code => asFloat(fn, operand);
  switch (expr.kind) {
    case "select":
      return op("select", float(expr.yes), float(expr.no), asBoolean(fn, expr.condition));
    case "element":
      return emitElement(fn, expr);
    case "call": {
      const name = `$${expr.name}${expr.operands.length}`;
      fn.imports.set(name, [expr.name, expr.operands.length]);
      return op("call", name, ...expr.operands.map(float));
    }
    case "unary": {
      const { operator, operand } = expr;
      if (operator === "toNumber") return intToFloat(asInt(fn, operand));
      if (operator === "fround") return op("f64.promote_f32", op("f32.demote_f64", float(operand)));
      if (operator !== "round") return op(operator === "negate" ? "f64.neg" : `f64.${operator}`, float(operand));
      // Halves round up, and what rounds to zero keeps its sign.
      const x = fn.temporary("f64");
      const up = fn.temporary("f64");
      return op(
        "select",
        op("f64.sub", tee(up, op("f64.ceil", tee(x, float(operand)))), f64(1)),
        get(up),
        op("f64.gt", op("f64.sub", get(up), f64(0.5)), get(x)),
      );
    }
    case "binary":
      if (expr.operator !== "%") return op(`f64.${ARITHMETIC[expr.operator]}`, float(expr.left), float(expr.right));
      return boundsOf(expr).integer
        ? op("f64.copysign", intToFloat(asInt(fn, expr)), float(expr.left))
        : op("call", "$modulo", float(expr.left), float(expr.right));
    default:
      throw new Error(`hpts: a ${expr.kind} is not computed`);
  }
}

/** For a bigint, or a number whose bounds say it is an integer. */
export function asInt(fn: FunctionBuilder, expr: Expr): Code {
  if (expr.kind === "constant") return i64(expr.value as number | bigint);
  const int = (operand: Expr): Code => asInt(fn, operand);
  const pick = (test: string, a: Code, b: Code): Code => {
    const first = fn.temporary("i64");
    const second = fn.temporary("i64");
    return op("select", tee(first, a), tee(second, b), op(test, get(first), get(second)));
  };
  return hoisted(fn, expr, "i64", () => {
    if (expr.kind === "read")
      return typesOf(expr.variable).includes("i64")
        ? get(fn.local(expr.variable, "i64"))
        : floatToInt(get(fn.local(expr.variable, "f64")));
    if (expr.kind === "select") return op("select", int(expr.yes), int(expr.no), asBoolean(fn, expr.condition));
    if (expr.kind === "unary") {
      const { operator, operand } = expr;
      if (operator === "clz32") return op("i64.extend_i32_u", op("i32.clz", asInt32(fn, operand)));
      if (operand.type === "number" && !boundsOf(operand).integer) return floatToInt(computeFloat(fn, expr));
      if (operator === "abs") return pick("i64.gt_s", int(operand), op("i64.sub", i64(0), int(operand)));
      return operator === "negate" ? op("i64.sub", i64(0), int(operand)) : int(operand);
    }
    if (expr.kind !== "binary") throw new Error(`hpts: a ${expr.kind} is not an integer`);
    const { operator, left, right } = expr;
    if (operator === "min" || operator === "max")
      return pick(operator === "min" ? "i64.lt_s" : "i64.gt_s", int(left), int(right));
    if (operator === "%")
      return op(boundsOf(left).low >= 0 && boundsOf(right).low > 0 ? "i64.rem_u" : "i64.rem_s", int(left), int(right));
    if (expr.type === "bigint" || !(operator in BITWISE))
      return op(
        `i64.${operator === "/" ? "div_s" : (ARITHMETIC[operator] ?? BITWISE[operator])}`,
        int(left),
        int(right),
      );
    return op(
      operator === ">>>" ? "i64.extend_i32_u" : "i64.extend_i32_s",
      op(`i32.${BITWISE[operator]}`, asInt32(fn, left), asInt32(fn, right)),
    );
  });
}

/** `value | 0`, as an i32. */
export function asInt32(fn: FunctionBuilder, expr: Expr): Code {
  const bounds = boundsOf(expr);
  if (expr.kind === "constant") return i32(expr.value as number);
  return bounds.integer ? wrap(asInt(fn, expr)) : floatToInt32(fn, asFloat(fn, expr), bounds);
}

export function floatToInt32(fn: FunctionBuilder, value: Code, bounds: Bounds): Code {
  if (bounds.low > -(2 ** 63) && bounds.high < 2 ** 63) return wrap(floatToInt(value));
  const x = fn.temporary("f64");
  const lowBits = op(
    "f64.sub",
    get(x),
    op("f64.mul", op("f64.floor", op("f64.mul", get(x), f64(2 ** -32))), f64(2 ** 32)),
  );
  const fits = op("f64.lt", op("f64.abs", tee(x, value)), f64(2 ** 63));
  return wrap(floatToInt(op("if", op("result", "f64"), fits, op("then", get(x)), op("else", lowBits))));
}

export function asBoolean(fn: FunctionBuilder, expr: Expr): Code {
  const test = (operand: Expr): Code => asBoolean(fn, operand);
  if (expr.kind === "constant") return i32(expr.value ? 1 : 0);
  if (expr.kind === "read") return get(fn.local(expr.variable, "i32"));
  return hoisted(fn, expr, "i32", () => {
    if (expr.kind === "unary") return op("i32.eqz", test(expr.operand));
    if (expr.kind === "select") return op("select", test(expr.yes), test(expr.no), test(expr.condition));
    if (expr.kind !== "binary") throw new Error(`hpts: a ${expr.kind} is not a boolean`);
    const { operator, left, right } = expr;
    if (left.type === "boolean")
      return op(`i32.${isComparison(operator) ? INTEGER_COMPARISONS[operator] : operator}`, test(left), test(right));
    if (left.type === "bigint" || (boundsOf(left).integer && boundsOf(right).integer))
      return op(`i64.${INTEGER_COMPARISONS[operator]}`, asInt(fn, left), asInt(fn, right));
    return op(`f64.${FLOAT_COMPARISONS[operator]}`, asFloat(fn, left), asFloat(fn, right));
  });
}

/** A number as an i64, for use as a subscript once it has been checked. */
export const asIndex = (fn: FunctionBuilder, expr: Expr): Code =>
  boundsOf(expr).integer ? asInt(fn, expr) : floatToInt(asFloat(fn, expr));

/** Whether a number is an integer within `low..high`. */
export function isWithin(fn: FunctionBuilder, value: Expr, low: Code, high: Code): Code {
  const index = fn.temporary("i64");
  const inRange = op("i32.and", op("i64.ge_s", tee(index, asIndex(fn, value)), low), op("i64.le_s", get(index), high));
  return boundsOf(value).integer
    ? inRange
    : op("i32.and", inRange, op("f64.eq", intToFloat(get(index)), asFloat(fn, value)));
}

function emitElement(fn: FunctionBuilder, { table, row, column }: Expr & { kind: "element" }): Code {
  const [address, rows, columns] = (["address", "rows", "columns"] as const).map(name =>
    asInt(fn, tableParameter(fn.program, table, name)),
  );
  const cell = op("i64.add", op("i64.mul", asIndex(fn, row), columns), asIndex(fn, column));
  const value = fn.temporary("f64");
  // The row has a check of its own, but this load may be hoisted above it.
  const present = op(
    "i32.and",
    isWithin(fn, column, i64(0), op("i64.sub", columns, i64(1))),
    op("i64.lt_u", asIndex(fn, row), rows),
  );
  const load = set(value, op("f64.load", wrap(op("i64.add", address, op("i64.shl", cell, i64(3))))));
  return op("block", op("result", "f64"), when(present, load, set(value, f64(NaN))), get(value));
}
