// Refuses a kernel wherever 64-bit integers might not give JavaScript's answer.
import { quote } from "../../transformer/nests/symbols";
import { isComparison } from "../ir/build";
import { boundsOf, isBounded } from "../ir/bounds";
import { Unsupported } from "../ir/nodes";
import type { Expr, Program } from "../ir/nodes";
import { expressionsOf, flatten, someExpr } from "../ir/walk";

export function validateExactness(program: Program): void {
  for (const { name, variable } of program.outputs) {
    if (variable.type === "bigint" && !isBounded(variable.bounds!))
      throw new Unsupported(`${quote(name)} may grow past 64 bits`);
  }
  for (const statement of flatten(program.body)) {
    if (expressionsOf(statement).some(expr => someExpr(expr, needsWideBigInt))) {
      throw new Unsupported(
        "a bigint that may pass 64 bits is compared, divided, shifted or converted; wrap it in BigInt.asIntN(64, …)",
      );
    }
    if (statement.kind !== "overall" || statement.triplet === undefined) continue;
    const { first, last, step, fault } = statement.triplet;
    const direction = program.levels[statement.level].moving!;
    const { low, high } = boundsOf(step);
    if (![first, last, step].every(bound => boundsOf(bound).integer) || low * direction <= 0 || high * direction <= 0) {
      throw new Unsupported(
        `the bounds of ${quote(program.faults[fault].node)} are not provably integers with a step of one sign`,
      );
    }
  }
}

/** Sums, products and bit operations may wrap, as a store would wrap them anyway; these need their operands whole. */
function needsWideBigInt(expr: Expr): boolean {
  if (expr.kind === "unary")
    return expr.operator === "toBigInt"
      ? !boundsOf(expr.operand).integer
      : expr.operator === "toNumber" && !isBounded(boundsOf(expr.operand));
  if (expr.kind !== "binary" || expr.left.type !== "bigint") return false;
  const { operator } = expr;
  const left = boundsOf(expr.left);
  const right = boundsOf(expr.right);
  if (operator === "<<" || operator === ">>")
    return right.low < 0 || right.high > 63 || (operator === ">>" && !isBounded(left));
  if (operator === "/" || operator === "%") return !isBounded(left) || !isBounded(right) || right.low < 1;
  return isComparison(operator) && !(isBounded(left) && isBounded(right));
}
