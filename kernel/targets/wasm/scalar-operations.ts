import type { Operator, ValueType } from "../../lower/code";
import { f64, i32, i64, wasmTypeOf } from "./tree";
import type { Context, Tree } from "./tree";

const INTEGER_NAMES: Readonly<Partial<Record<Operator, string>>> = {
  div: "div_s",
  rem: "rem_s",
  shr: "shr_s",
  lt: "lt_s",
  le: "le_s",
  gt: "gt_s",
  ge: "ge_s",
  divUnsigned: "div_u",
  remUnsigned: "rem_u",
  shrUnsigned: "shr_u",
  ltUnsigned: "lt_u",
  leUnsigned: "le_u",
  not: "eqz",
};

/** `from` is the type of the first operand. */
export function scalarOperation(
  context: Context,
  operator: Operator,
  type: ValueType,
  from: ValueType,
  operands: readonly Tree[],
): Tree {
  const [a, b, c] = operands;
  if (operator === "select") return ["select", b, c, a];
  if (operator === "convert" || operator === "convertUnsigned")
    return conversion(type, from, operator === "convert" ? "s" : "u", a);
  if (from === "f64") return floatOperation(context, operator, operands);
  const prefix = wasmTypeOf(from);
  const zero = prefix === "i64" ? i64(0) : i32(0);
  if (operator === "neg") return [`${prefix}.sub`, zero, a];
  if (operator !== "abs" && operator !== "lesser" && operator !== "greater")
    return [`${prefix}.${INTEGER_NAMES[operator] ?? operator}`, ...operands];
  const [first, firstAgain] = context.keep(prefix, a);
  const [second, secondAgain] = context.keep(prefix, operator === "abs" ? [`${prefix}.sub`, zero, firstAgain] : b);
  return ["select", first, second, [`${prefix}.${operator === "lesser" ? "lt_s" : "gt_s"}`, firstAgain, secondAgain]];
}

function conversion(type: ValueType, from: ValueType, sign: "s" | "u", value: Tree): Tree {
  const [source, result] = [wasmTypeOf(from), wasmTypeOf(type)];
  if (type === "bool") return [`${source}.ne`, value, [`${source}.const`, 0]];
  if (source === result) return value;
  if (source === "f64") return [`${result}.trunc_sat_f64_${sign}`, value];
  if (result === "f64") return [`f64.convert_${source}_${sign}`, value];
  return result === "i32" ? ["i32.wrap_i64", value] : [`i64.extend_i32_${sign}`, value];
}

function floatOperation(context: Context, operator: Operator, operands: readonly Tree[]): Tree {
  switch (operator) {
    case "rem":
      return context.support("$modulo", ...operands);
    case "fround":
      return ["f64.promote_f32", ["f32.demote_f64", operands[0]]];
    case "lesser":
    case "greater":
      return [operator === "lesser" ? "f64.min" : "f64.max", ...operands];
    case "toInt32": {
      const [first, x] = context.keep("f64", operands[0]);
      const lowBits = ["f64.sub", x, ["f64.mul", ["f64.floor", ["f64.mul", x, f64(2 ** -32)]], f64(2 ** 32)]];
      const fits = ["f64.lt", ["f64.abs", first], f64(2 ** 63)];
      return ["i32.wrap_i64", ["i64.trunc_sat_f64_s", ["if", ["result", "f64"], fits, ["then", x], ["else", lowBits]]]];
    }
    default:
      return [`f64.${operator}`, ...operands];
  }
}
