// Constructors for expressions. They fold constants with JavaScript's own operators, so folding keeps the bits.
import { DIMENSION, LEVEL, TABLE, sizeOf } from "../../runtime/compiled/kernel-area";
import type { BinaryOperator, Expr, Program, Type, UnaryOperator, Variable } from "./nodes";

export const constant = (value: number | boolean | bigint): Expr => ({
  kind: "constant",
  type: typeof value as Type,
  value,
});
export const read = (variable: Variable): Expr => ({ kind: "read", type: variable.type, variable });
export const numberIn = (expr: Expr): number | undefined =>
  expr.kind === "constant" && typeof expr.value === "number" ? expr.value : undefined;

const FOLD_UNARY: Partial<Record<UnaryOperator, (value: number) => number>> = {
  negate: value => -value,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  round: Math.round,
  fround: Math.fround,
  clz32: Math.clz32,
};

const FOLD_BINARY: Partial<Record<BinaryOperator, (a: number, b: number) => number | boolean>> = {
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
};

const COMPARISONS: ReadonlySet<string> = new Set(["<", "<=", ">", ">=", "===", "!=="]);
export const isComparison = (operator: string): boolean => COMPARISONS.has(operator);

export function unary(operator: UnaryOperator, operand: Expr): Expr {
  const value = numberIn(operand);
  const fold = FOLD_UNARY[operator];
  if (value !== undefined && fold !== undefined) return constant(fold(value));
  if (operator === "not" && operand.kind === "constant") return constant(!operand.value);
  const type = operator === "toNumber" ? "number" : operator === "toBigInt" ? "bigint" : operand.type;
  return { kind: "unary", type, operator, operand };
}

export function binary(operator: BinaryOperator, left: Expr, right: Expr): Expr {
  const a = numberIn(left);
  const b = numberIn(right);
  if (a !== undefined && b !== undefined) return constant(FOLD_BINARY[operator]!(a, b));
  if (operator === "and" || operator === "or") {
    const [known, other] = left.kind === "constant" ? [left, right] : [right, left];
    if (known.kind === "constant") return known.value === (operator === "or") ? known : other;
  }
  // Dividing by a power of two is multiplying by its exact reciprocal.
  if (
    operator === "/" &&
    b !== undefined &&
    Number.isInteger(Math.log2(b)) &&
    2 ** Math.log2(b) === b &&
    Math.abs(Math.log2(b)) < 1000
  )
    return binary("*", left, constant(1 / b));
  return { kind: "binary", type: isComparison(operator) ? "boolean" : left.type, operator, left, right };
}

export function select(condition: Expr, yes: Expr, no: Expr): Expr {
  if (condition.kind === "constant") return condition.value ? yes : no;
  return { kind: "select", type: yes.type, condition, yes, no };
}

/** A sum where the sign of zero does not matter, as in a subscript. */
export const plus = (left: Expr, right: Expr): Expr =>
  numberIn(right) === 0 ? left : numberIn(left) === 0 ? right : binary("+", left, right);

/** `Boolean(value)` */
export function truthy(value: Expr): Expr {
  if (value.type === "boolean") return value;
  return value.type === "bigint" ? binary("!==", value, constant(0n)) : binary(">", unary("abs", value), constant(0));
}

/** `Number(value)` */
export function toNumber(value: Expr): Expr {
  return value.type === "boolean"
    ? select(value, constant(1), constant(0))
    : value.type === "bigint"
      ? unary("toNumber", value)
      : value;
}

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

export const tableParameter = (program: Program, table: number, name: keyof typeof TABLE): Expr =>
  read(program.parameter({ area: "tables", index: table, cell: TABLE[name] }, name));
