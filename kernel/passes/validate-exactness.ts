// Finds where 64-bit integers might not give JavaScript's answer.
import type { Place } from "../../runtime/compiled/variant";
import { boundsOf, isSigned, isUnsigned } from "../ir/bounds";
import { isComparison } from "../ir/build";
import type { Bounds, Expr, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { bodiesOf, expressionsOf, someExpr } from "../ir/walk";

export interface Inexact {
  readonly what: "BIGINT" | "BOUNDS";
  /** The loop that it is in, or whose bounds they are. */
  readonly place?: Place;
  readonly name?: string;
}

const areWhole = (...operands: readonly Bounds[]): boolean => operands.every(isSigned) || operands.every(isUnsigned);

export function validateExactness(program: Program): Inexact[] {
  const found: Inexact[] = program.outputs.some(({ type, bounds }) => type === "bigint" && !areWhole(bounds!))
    ? [{ what: "BIGINT" }]
    : [];
  (function visit(statements: readonly Statement[], place?: Place): void {
    for (const statement of statements) {
      if (expressionsOf(statement).some(expr => someExpr(expr, needsWideBigInt))) found.push({ what: "BIGINT", place });
      if (statement.kind === "overall" && statement.triplet !== undefined) {
        const direction = program.levels[statement.level].moving!;
        const { low, high } = boundsOf(statement.triplet.step);
        const isWhole = expressionsOf(statement).every(bound => boundsOf(bound).integer);
        if (!isWhole || low * direction <= 0 || high * direction <= 0)
          found.push({ what: "BOUNDS", place: statement.place, name: statement.counter.name });
      }
      for (const body of bodiesOf(statement)) visit(body, "place" in statement ? statement.place : place);
    }
  })(program.body);
  return found;
}

/** Sums, products and bit operations may wrap, as a store would wrap them anyway; these need their operands whole. */
function needsWideBigInt(expr: Expr): boolean {
  if (expr.kind === "unary") return expr.operator === "toNumber" && !areWhole(boundsOf(expr.operand));
  if (expr.kind !== "binary" || expr.left.type !== "bigint") return false;
  const { operator } = expr;
  const [left, right] = [expr.left, expr.right].map(boundsOf);
  if (operator === "<<" || operator === ">>")
    return right.low < 0 || right.high > 63 || (operator === ">>" && !areWhole(left));
  if (operator === "/" || operator === "%") return !areWhole(left, right) || right.low < 1;
  return isComparison(operator) && !areWhole(left, right);
}
