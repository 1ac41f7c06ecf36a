// Whether a loop's values fit integer lanes, which are more to a vector than doubles are.
import { isComparison, numberIn } from "../ir/build";
import { ELEMENT_BYTES } from "../ir/element-bytes";
import { boundsOf, fitsSigned } from "../ir/bounds";
import { varyingParts } from "./lanes";
import type { Access, Expr, Shape, Statement, Variable } from "../ir/nodes";
import { operandsOf } from "../ir/walk";

/** What a loop does lane by lane. */
export interface LaneWork {
  readonly accesses: readonly Access[];
  /** What is assigned or stored. */
  readonly results: readonly Expr[];
  readonly stored: readonly Expr[];
  readonly parts: readonly Expr[];
}

export function laneWorkOf(statements: readonly Statement[], varying: ReadonlySet<Variable>): LaneWork {
  const working = statements.filter(
    statement => statement.kind === "store" || ("variable" in statement && varying.has(statement.variable)),
  );
  return {
    accesses: working.flatMap(statement => ("access" in statement ? [statement.access] : [])),
    results: working.flatMap(statement => ("value" in statement ? [statement.value] : [])),
    stored: working.flatMap(statement => (statement.kind === "store" ? [statement.value] : [])),
    parts: varyingParts(statements, varying),
  };
}

const isExact = (expr: Expr): boolean => expr.type === "boolean" || (expr.type === "number" && boundsOf(expr).integer);

/**
 * The narrowest lanes that give exact results, if any do. Sums, products and bit operations may wrap, as their low
 * bits are right regardless; a value must fit its lane only where it is compared or shifted right.
 */
export function wrappingShapeOf({ accesses, results, parts }: LaneWork): Shape | undefined {
  let bits = Math.max(8, ...accesses.map(access => 8 * ELEMENT_BYTES[access.dtype]));
  const needsWhole = (...operands: readonly Expr[]): boolean =>
    operands.every(operand => {
      const fits = operand.type === "boolean" ? 8 : [8, 16, 32].find(width => fitsSigned(boundsOf(operand), width));
      bits = Math.max(bits, fits ?? 0);
      return fits !== undefined;
    });
  const fits = (part: Expr): boolean => {
    if (![part, ...operandsOf(part)].every(isExact) || part.kind === "call") return false;
    if (part.kind === "within") return needsWhole(...operandsOf(part));
    if (part.kind === "unary")
      return (
        part.operator === "negate" ||
        part.operator === "not" ||
        (part.operator === "abs" && needsWhole(part, part.operand))
      );
    if (part.kind !== "binary") return true;
    const { operator, left, right } = part;
    const count = numberIn(right);
    if (operator === "*" || operator === "imul") bits = Math.max(bits, 16);
    if (operator === "<<" || operator === ">>" || operator === ">>>") {
      if (count === undefined) return false;
      // Lanes take a shift count modulo their width, and JavaScript modulo 32.
      const isNarrow = fitsSigned(boundsOf(left), 32) && (operator !== ">>>" || boundsOf(left).low >= 0);
      bits = Math.max(bits, (count & 31) >= 16 || !isNarrow ? 32 : 16);
      const { low, high } = boundsOf(left);
      return operator === "<<" || !isNarrow || (low >= 0 && high < 2 ** 16) || needsWhole(left);
    }
    if (operator === "%")
      return (
        count !== undefined &&
        count > 0 &&
        Number.isInteger(Math.log2(count)) &&
        boundsOf(left).low >= 0 &&
        needsWhole(right)
      );
    return isComparison(operator) || operator === "min" || operator === "max"
      ? needsWhole(left, right)
      : operator !== "/";
  };
  if (accesses.some(access => /float|int64/.test(access.dtype)) || !results.every(isExact) || !parts.every(fits))
    return undefined;
  return bits === 8 ? "i8" : bits === 16 ? "i16" : "i32";
}

/**
 * Whether bytes that stick at 255 give exact results, as they do where sums of bytes are only compared with smaller
 * numbers. Each lane then holds the lesser of its value and 255.
 */
export function fitsSaturatingBytes({ accesses, results, stored, parts }: LaneWork, counter: Variable): boolean {
  const within = (expr: Expr, high: number): boolean =>
    expr.type === "boolean" || (isExact(expr) && boundsOf(expr).low >= 0 && boundsOf(expr).high <= high);
  const isByte = (expr: Expr): boolean => within(expr, 255);
  // A value that is the same in all lanes is truncated into them, not saturated.
  const isHeld = (expr: Expr): boolean => within(expr, parts.includes(expr) ? Infinity : 255);
  const fits = (part: Expr): boolean => {
    if (part.kind === "within" || !isHeld(part) || !operandsOf(part).every(isHeld)) return false;
    if (part.kind !== "binary")
      return part.kind === "select" || (part.kind === "read" ? part.variable !== counter : part.type === "boolean");
    const { operator, left, right } = part;
    if (isComparison(operator)) return within(left, 254) || within(right, 254) || (isByte(left) && isByte(right));
    return (
      ["+", "min", "max", "and", "or"].includes(operator) ||
      (["-", "&", "|", "^"].includes(operator) && isByte(left) && isByte(right))
    );
  };
  return (
    accesses.every(({ dtype }) => dtype === "uint8" || dtype === "bool") &&
    results.every(isHeld) &&
    stored.every(isByte) &&
    parts.every(fits)
  );
}
