// JavaScript's operators, on values that have been evaluated.
import { STOCK_MATH } from "../../runtime/compiled/operators";
import { FALSE, and, binary, constant, not, numberIn, or, select, unary } from "../ir/build";
import type { BinaryOperator, Expr } from "../ir/nodes";
import { choose, numeric, refuseOperand, selectOver, toNumber, truthy } from "./conversions";
import { hasField, isInstance } from "./objects";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, constantIn, exprOf, isNullish, isString, known, scalar } from "./values";
import type { Scalar, Single, Value } from "./values";

const PASSES_NAN = new Set(["+", "-", "*", "/", "%", "min", "max"]);
const ORDERINGS = new Set(["<", "<=", ">", ">="]);

export function applyUnary(s: Specialiser, operator: string, operand: Value): Value {
  if (operator === "void") return UNDEFINED;
  if (operator === "!") return scalar(not(truthy(s, operand)));
  if (operator === "typeof")
    return choose(
      s,
      s.flow.state.optionsOf(operand).map(({ when, value }) => ({ when, value: known(typeOf(s, value)) })),
    );
  if (operator === "+") return toNumber(s, operand);
  const number = numeric(s, operand);
  if (operator === "-") return scalar(unary("negate", number.expr), number.nan);
  return arithmetic(s, "^", number, scalar(constant(number.expr.type === "bigint" ? -1n : -1)));
}

function typeOf(s: Specialiser, value: Single): string {
  if (value.kind === "scalar") return value.expr.type;
  if (value.kind === "known") return typeof value.value;
  if (value.kind === "outer" && value.trait.startsWith("opaque")) refuseOperand(s, value);
  const isFunction =
    value.kind === "closure" || value.kind === "builtin" || (value.kind === "outer" && value.trait === "function");
  return value.kind === "text" ? "string" : isFunction ? "function" : "object";
}

export function applyBinary(s: Specialiser, operator: string, left: Value, right: Value): Value {
  const { flow } = s;
  if (/^[=!]==?$/.test(operator)) {
    const equal = equals(s, left, right, operator.length === 3);
    return scalar(operator.startsWith("!") ? not(equal) : equal);
  }
  if (operator === "in") return flow.split(left, key => flow.split(right, object => hasField(s, object, key)));
  if (operator === "instanceof")
    return flow.split(left, object => flow.split(right, type => isInstance(s, object, type)));
  const hasString = [left, right].some(side => flow.state.optionsOf(side).some(option => isString(option.value)));
  if (hasString && operator === "+") {
    return flow.split(left, a =>
      flow.split(right, b => (isString(a) || isString(b) ? concatenate(s, [a, b]) : applyBinary(s, operator, a, b))),
    );
  }
  if (hasString && ORDERINGS.has(operator)) s.refuse("OPERAND", { what: "a string" });
  return arithmetic(s, operator, numeric(s, left), numeric(s, right));
}

export function concatenate(s: Specialiser, parts: readonly Value[]): Value {
  const constants = parts.map(constantIn);
  if (constants.every(part => part !== undefined)) return known(constants.map(part => `${part.value}`).join(""));
  // An object's own toString could do anything.
  for (const { value } of parts.flatMap(part => s.flow.state.optionsOf(part))) {
    if (value.kind !== "scalar" && value.kind !== "known" && value.kind !== "text" && value.kind !== "location")
      refuseOperand(s, value);
  }
  return { kind: "text", birth: s.flow.now(), parts: parts.map(part => s.flow.settle(part)) };
}

export function arithmetic(s: Specialiser, operator: string, left: Scalar, right: Scalar): Scalar {
  const isBig = left.expr.type === "bigint";
  if (left.expr.type !== right.expr.type) s.refuse("OPERAND", { what: "a bigint and a number" });
  if (operator === "**") return power(s, left, right);
  if (isBig && operator === ">>>") refuseOperand(s, left);
  const nan = or(left.nan ?? FALSE, right.nan ?? FALSE);
  if (PASSES_NAN.has(operator)) return scalar(binary(operator as BinaryOperator, left.expr, right.expr), nan);
  if (ORDERINGS.has(operator)) return scalar(and(not(nan), binary(operator as BinaryOperator, left.expr, right.expr)));
  const [a, b] = [left, right].map(side =>
    side.nan === undefined ? side.expr : select(side.nan, constant(0), side.expr),
  );
  return scalar(binary(operator as BinaryOperator, a, b));
}

/** V8 itself computes a square as a product. */
export function power(s: Specialiser, base: Scalar, exponent: Scalar): Scalar {
  if (base.expr.type === "bigint") {
    const [a, b] = [base, exponent].map(side => constantIn(side)?.value as bigint | undefined);
    return a === undefined || b === undefined || b < 0n || b > 1024n ? s.refuse("BIGINT") : scalar(constant(a ** b));
  }
  if (numberIn(exprOf(exponent)) !== 2) return callMath("pow", [base, exponent]);
  const kept = s.flow.settle(base);
  return arithmetic(s, "*", kept, kept);
}

export function callMath(name: string, values: readonly Scalar[]): Scalar {
  const operands = values.map(exprOf);
  const numbers = operands.map(numberIn);
  return scalar(
    numbers.every(number => number !== undefined)
      ? constant(STOCK_MATH[name](...numbers))
      : { kind: "call", type: "number", name, operands },
  );
}

export function equals(s: Specialiser, left: Value, right: Value, strict: boolean): Expr {
  const { flow } = s;
  const hasChoice = left.kind === "choice" || right.kind === "choice";
  const [first, second] = [left, right].map(side => flow.state.optionsOf(hasChoice ? flow.settle(side) : side));
  return selectOver(first, a => selectOver(second, b => equalSingles(s, a, b, strict)));
}

function equalSingles(s: Specialiser, a: Single, b: Single, strict: boolean): Expr {
  if (a.kind === "scalar" && b.kind === "scalar" && a.expr.type === b.expr.type)
    return and(not(or(a.nan ?? FALSE, b.nan ?? FALSE)), binary("===", a.expr, b.expr));
  if (isNullish(a) || isNullish(b))
    return constant(isNullish(a) && isNullish(b) && (!strict || constantIn(a)!.value === constantIn(b)!.value));
  if (a.kind === "known" && b.kind === "known") return constant(a.value === b.value);
  const primitives = [a, b].filter(side => side.kind === "scalar" || side.kind === "known");
  if (!strict && primitives.length > 0) return equalSingles(s, toNumber(s, a), toNumber(s, b), true);
  const vague = [a, b].find(side => side.kind === "text" || side.kind === "unknown");
  if (vague !== undefined) refuseOperand(s, vague);
  return primitives.length > 0 ? FALSE : isSameObject(s, a, b);
}

function isSameObject(s: Specialiser, a: Single, b: Single): Expr {
  const { guard } = s;
  if (a.kind === "builtin" || b.kind === "builtin")
    return constant(a.kind === "builtin" && b.kind === "builtin" && a.name === b.name);
  if (a.kind === "outer" && b.kind === "outer")
    return constant(a.slot === b.slot || (guard.pin(guard.step("operator", [a.slot, b.slot], "===")) as boolean));
  if (
    a.kind === "item" &&
    b.kind === "item" &&
    a.column === b.column &&
    guard.pin(guard.step("own", [a.column], "distinct"))
  )
    return binary("===", a.position, b.position);
  if ([a, b].some(side => side.kind === "made" && side.copied)) s.refuse("COPIED");
  const isMadeHere = [a, b].some(side => side.kind === "made" || side.kind === "closure" || side.kind === "scratch");
  return isMadeHere
    ? constant(a === b)
    : s.refuse("OPERAND", { what: "the identity of a location or of an array's item" });
}
