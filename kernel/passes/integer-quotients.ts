// A small integer over a constant, rounded, is a product and a shift, which integer lanes can compute. The remainder follows.
//   floor(x / 3)  →  x * 683 >> 11
import { boundsOf } from "../ir/bounds";
import { binary, constant, isPowerOfTwo, numberIn } from "../ir/build";
import type { Expr, Statement } from "../ir/nodes";
import { mapOperands, rebuild, same } from "../ir/walk";

const WORD = 2 ** 31;

/** Undefined if there is no such quotient. */
export function withIntegerQuotients(body: readonly Statement[]): Statement[] | undefined {
  let isChanged = false;
  const rounded = (value: Expr, halvesUp: boolean): Expr | undefined => {
    const quotient = quotientOf(value, halvesUp);
    isChanged ||= quotient !== undefined;
    return quotient;
  };
  const rewrite = (outer: Expr): Expr => {
    const expr = mapOperands(outer, rewrite);
    if (expr.kind === "unary" && ["floor", "trunc", "round"].includes(expr.operator))
      return rounded(expr.operand, expr.operator === "round") ?? expr;
    if (expr.kind === "binary" && expr.operator === "%" && !isPowerOfTwo(numberIn(expr.right) ?? 1)) {
      const { left, right } = expr;
      const quotient = rounded(binary("/", left, right), false);
      return quotient ? { ...binary("-", left, binary("*", quotient, right)), bounds: boundsOf(expr) } : expr;
    }
    const truncates = expr.kind === "binary" && expr.operator === "|" && numberIn(expr.right) === 0;
    return (truncates && rounded(expr.left, false)) || expr;
  };
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.map(old => {
      const statement = rebuild(old, rewrite, same, visit);
      const truncates = statement.kind === "store" && /int(?:8|16|32)/.test(statement.access.dtype);
      return truncates ? { ...statement, value: rounded(statement.value, false) ?? statement.value } : statement;
    });
  const result = visit(body);
  return isChanged ? result : undefined;
}

function quotientOf(value: Expr, halvesUp: boolean): Expr | undefined {
  const expr = value.kind === "read" ? value.variable.definition : value;
  const known = expr?.kind === "binary" ? numberIn(expr.right) : undefined;
  if (expr?.kind !== "binary" || known === undefined) return undefined;
  // A quotient by a power of two has become a product.
  const divisor = expr.operator === "/" ? known : expr.operator === "*" && isPowerOfTwo(known) ? 1 / known : NaN;
  const { integer, low, negativeZero } = boundsOf(expr.left);
  if (!Number.isInteger(divisor) || divisor < 2 || divisor >= WORD || !integer || low < 0 || negativeZero)
    return undefined;
  return floorOf(halvesUp ? binary("+", expr.left, constant(Math.floor(divisor / 2))) : expr.left, divisor);
}

function floorOf(dividend: Expr, divisor: number): Expr | undefined {
  const { high } = boundsOf(dividend);
  for (let shift = 1; shift < 31; shift++) {
    const factor = Math.ceil(2 ** shift / divisor);
    if (high * factor >= WORD) return undefined;
    if (high * (factor * divisor - 2 ** shift) < 2 ** shift)
      return binary(">>", binary("*", dividend, constant(factor)), constant(shift));
  }
  return undefined;
}
