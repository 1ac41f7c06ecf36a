// Constructors for expressions. They fold constants with JavaScript's own operators, so folding keeps the bits.
import { DIMENSION, LEVEL, sizeOf } from "../../runtime/compiled/kernel-area";
import { OPERATORS } from "../../runtime/compiled/operators";
import { boundsOf } from "./bounds";
import type { BinaryOperator, Expr, Type, UnaryOperator, Variable } from "./nodes";
import type { Program } from "./program";

export const constant = (value: number | boolean | bigint): Expr => ({
  kind: "constant",
  type: typeof value as Type,
  value,
});
export const read = (variable: Variable): Expr => ({ kind: "read", type: variable.type, variable });
export const TRUE = constant(true);
export const FALSE = constant(false);
export const zeroOf = (type: Type): Expr => constant(type === "number" ? 0 : type === "bigint" ? 0n : false);

export const numberIn = (expr: Expr): number | undefined =>
  expr.kind === "constant" && typeof expr.value === "number" ? expr.value : undefined;
export const booleanIn = (expr: Expr): boolean | undefined =>
  expr.kind === "constant" && typeof expr.value === "boolean" ? expr.value : undefined;

const COMPARISONS: ReadonlySet<string> = new Set(["<", "<=", ">", ">=", "===", "!=="]);
export const isComparison = (operator: string): boolean => COMPARISONS.has(operator);

/** Undefined unless all the operands are constants; also where JavaScript would throw, as for a bigint over zero. */
function fold(operator: string, ...operands: readonly Expr[]): Expr | undefined {
  if (!operands.every(operand => operand.kind === "constant")) return undefined;
  try {
    return constant(OPERATORS[operator](...operands.map(operand => operand.value)));
  } catch {
    return undefined;
  }
}

export function unary(operator: UnaryOperator, operand: Expr): Expr {
  if (operator === "not" && operand.kind === "unary") return operand.operand;
  const type = operator === "toNumber" ? "number" : operator === "toBigInt" ? "bigint" : operand.type;
  return fold(operator, operand) ?? { kind: "unary", type, operator, operand };
}

export function binary(operator: BinaryOperator, left: Expr, right: Expr): Expr {
  const folded = fold(operator, left, right);
  if (folded !== undefined) return folded;
  if (operator === "and" || operator === "or") {
    const [known, other] = left.kind === "constant" ? [left, right] : [right, left];
    if (known.kind === "constant") return known.value === (operator === "or") ? known : other;
  }
  const b = numberIn(right);
  if (operator === "*" && (b === 1 || numberIn(left) === 1)) return b === 1 ? left : right;
  // Dividing by a power of two is multiplying by its exact reciprocal.
  if (operator === "/" && b !== undefined && isPowerOfTwo(b)) return binary("*", left, constant(1 / b));
  return { kind: "binary", type: isComparison(operator) ? "boolean" : left.type, operator, left, right };
}

export function isPowerOfTwo(value: number): boolean {
  const exponent = Math.round(Math.log2(value));
  return Math.abs(exponent) < 1000 && 2 ** exponent === value;
}

export const not = (operand: Expr): Expr => unary("not", operand);
export const and = (left: Expr, right: Expr): Expr => binary("and", left, right);
export const or = (left: Expr, right: Expr): Expr => binary("or", left, right);

export function select(condition: Expr, yes: Expr, no: Expr): Expr {
  if (condition.kind === "constant") return condition.value ? yes : no;
  if (yes.kind === "read" && no.kind === "read" && yes.variable === no.variable) return yes;
  if (yes.kind === "constant" && no.kind === "constant" && Object.is(yes.value, no.value)) return yes;
  if (booleanIn(no) !== undefined) return booleanIn(no) ? or(not(condition), yes) : and(condition, yes);
  if (booleanIn(yes) !== undefined) return booleanIn(yes) ? or(condition, no) : and(not(condition), no);
  return { kind: "select", type: yes.type, condition, yes, no };
}

export function within(value: Expr, low: Expr, high: Expr): Expr {
  const bounds = boundsOf(value);
  if (bounds.integer && bounds.low >= boundsOf(low).high && bounds.high <= boundsOf(high).low) return TRUE;
  return fold("within", value, low, high) ?? { kind: "within", type: "boolean", value, low, high };
}

/** A sum where the sign of zero does not matter, as in a subscript. */
export const plus = (left: Expr, right: Expr): Expr =>
  numberIn(right) === 0 ? left : numberIn(left) === 0 ? right : binary("+", left, right);

export const levelParameter = (program: Program, level: number, name: keyof typeof LEVEL): Expr =>
  read(program.parameter({ area: "levels", index: level, cell: LEVEL[name] }, name));

export const baseParameter = (program: Program, reference: number): Expr =>
  read(program.parameter({ area: "references", index: reference, cell: 0 }, "base"));

export const dimensionParameter = (
  program: Program,
  reference: number,
  dimension: number,
  name: keyof typeof DIMENSION,
): Expr =>
  read(
    program.parameter(
      { area: "references", index: reference, cell: 1 + dimension * sizeOf(DIMENSION) + DIMENSION[name] },
      name,
    ),
  );
