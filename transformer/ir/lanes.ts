// How the values of a vectorised loop are held: which differ between lanes, and in what shape.
import { isComparison, numberIn } from "./build";
import { ELEMENT_BYTES } from "./element-bytes";
import { factsOf, fitsSigned } from "./facts";
import { linearOf } from "./linear";
import type { Access, Expr, Shape, Spread, Statement, Variable } from "./nodes";
import type { Region } from "./region";
import { bodiesOf, expressionsOf, operandsOf, readsAny } from "./walk";

export const LANES: Readonly<Record<Shape, number>> = { f64x2: 2, i32x4: 4, i16x8: 8, i8x16: 16 };

/** The variables that differ between lanes: those that depend on the counter, or are assigned while some lanes are idle. */
export function varyingIn(region: Region, accumulators: ReadonlySet<Variable>): Set<Variable> {
  for (let varying = region.dependents(); ; ) {
    const masked: Variable[] = [];
    const visit = (statements: readonly Statement[], isMasked: boolean): void => statements.forEach(statement => {
      if (isMasked && statement.kind === "assign" && !statement.declares && !accumulators.has(statement.variable)) masked.push(statement.variable);
      for (const body of bodiesOf(statement)) visit(body, isMasked || masksLanes(statement, varying));
    });
    visit(region.loop.body, false);
    if (masked.every(variable => varying.has(variable))) return varying;
    varying = region.dependents([...varying, ...masked]);
  }
}

/** Whether some lanes may be idle inside a statement. Any block can be left early, lane by lane. */
export function masksLanes(statement: Statement, varying: ReadonlySet<Variable>): boolean {
  return statement.kind === "block" || statement.kind === "repeat" || (statement.kind === "if" && varies(statement.condition, varying));
}

export const varies = (expr: Expr, varying: ReadonlySet<Variable>): boolean => readsAny(expr, variable => varying.has(variable));

/** How the lanes of an access lie in memory, given whether the counter goes up by one. A location's index need not. */
export function spreadOf(region: Region, access: Access, varying: ReadonlySet<Variable>, consecutive: boolean): Spread {
  const paces = access.offsets.map((offset, d) => {
    const terms = linearOf(offset).terms.filter(term => varies(term.atom, varying));
    if (terms.length > 1 || (terms.length === 1 && !region.isCounter(terms[0].atom))) return NaN;
    const own = region.dimensionsOn(access.reference).includes(d) ? 1 : 0;
    return terms.length === 0 ? own : consecutive && own === 0 ? terms[0].coefficient : Infinity;
  });
  if (paces.some(Number.isNaN)) return "scattered";
  if (paces.every(pace => pace === 0)) return "uniform";
  return paces.every((pace, d) => pace === (d === paces.length - 1 ? 1 : 0)) ? "adjacent" : "strided";
}

const FLOAT_OPERATORS = new Set(["+", "-", "*", "/", "min", "max", "and", "or", "negate", "not", "abs", "sqrt", "floor", "ceil", "trunc", "round", "fround"]);

/** The parts of the statements' expressions that differ between lanes. */
function varyingParts(statements: readonly Statement[], varying: ReadonlySet<Variable>): Expr[] {
  const parts = (expr: Expr): Expr[] => (varies(expr, varying) ? [expr, ...operandsOf(expr).flatMap(parts)] : []);
  const valuesOf = (statement: Statement): readonly Expr[] =>
    statement.kind === "store" ? [statement.value] : statement.kind === "load" || statement.kind === "check" ? [] : expressionsOf(statement);
  return statements.flatMap(valuesOf).flatMap(parts);
}

/** What has no instruction for lanes of doubles. */
export function obstacleToFloatLanes(statements: readonly Statement[], varying: ReadonlySet<Variable>): string | undefined {
  if ([...varying].some(variable => variable.type === "bigint") || statements.some(statement => "access" in statement && statement.access.dtype === "int64")) return "a bigint";
  for (const part of varyingParts(statements, varying)) {
    if (part.type === "bigint") return "a bigint";
    if (part.kind === "call") return `Math.${part.name}`;
    if (part.kind === "element") return "a look-up in a captured array";
    if ("operator" in part && !FLOAT_OPERATORS.has(part.operator) && !isComparison(part.operator)) return `the operator ${part.operator}`;
  }
  return undefined;
}

/**
 * The narrowest integer lanes that give exact results, if any do. Sums, products and bit operations may wrap, as their
 * low bits are right regardless; a value must fit its lane only where it is compared or shifted right.
 */
export function integerShapeOf(region: Region, varying: ReadonlySet<Variable>): Shape | undefined {
  let bits = 8;
  const needsWhole = (...operands: readonly Expr[]): boolean => operands.every(operand => {
    const fits = operand.type === "boolean" ? 8 : [8, 16, 32].find(width => fitsSigned(factsOf(operand), width));
    bits = Math.max(bits, fits ?? 0);
    return fits !== undefined;
  });
  const isExact = (expr: Expr): boolean => expr.type === "boolean" || (expr.type === "number" && factsOf(expr).integer);
  const fits = (part: Expr): boolean => {
    if (![part, ...operandsOf(part)].every(isExact) || part.kind === "call" || part.kind === "element") return false;
    if (part.kind === "unary") return part.operator === "negate" || part.operator === "not" || (part.operator === "abs" && needsWhole(part, part.operand));
    if (part.kind !== "binary") return true;
    const { operator, left, right } = part, count = numberIn(right);
    if (operator === "*" || operator === "imul") bits = Math.max(bits, 16);
    if (operator === "<<" || operator === ">>" || operator === ">>>") {
      if (count === undefined) return false;
      // Lanes take a shift count modulo their width, and JavaScript modulo 32.
      const isNarrow = fitsSigned(factsOf(left), 32) && (operator !== ">>>" || factsOf(left).low >= 0);
      bits = Math.max(bits, (count & 31) >= 16 || !isNarrow ? 32 : 16);
      return operator === "<<" || !isNarrow || needsWhole(left);
    }
    if (operator === "%") return count !== undefined && count > 0 && Number.isInteger(Math.log2(count)) && factsOf(left).low >= 0 && needsWhole(right);
    return isComparison(operator) || operator === "min" || operator === "max" ? needsWhole(left, right) : operator !== "/";
  };

  for (const statement of region.statements) {
    if (statement.kind === "assign" && varying.has(statement.variable) && !isExact(statement.value)) return undefined;
    if (statement.kind !== "store" && !(statement.kind === "load" && varying.has(statement.variable))) continue;
    const { access } = statement;
    if (/float|int64/.test(access.dtype) || (statement.kind === "store" && !isExact(statement.value))) return undefined;
    bits = Math.max(bits, 8 * ELEMENT_BYTES[access.dtype]);
  }
  if (!varyingParts(region.statements, varying).every(fits)) return undefined;
  return bits === 8 ? "i8x16" : bits === 16 ? "i16x8" : "i32x4";
}
