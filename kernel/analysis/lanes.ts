// How the values of a vectorised loop are held: which differ between lanes, and in what shape.
import { isComparison } from "../ir/build";
import { linearOf } from "../ir/linear";
import type { Access, Expr, Shape, Spread, Statement, Variable } from "../ir/nodes";
import type { Region } from "./region";
import { bodiesOf, expressionsOf, operandsOf, readsAny } from "../ir/walk";

export const LANES: Readonly<Record<Shape, number>> = { f64x2: 2, i32x4: 4, i16x8: 8, i8x16: 16 };

/** The variables that differ between lanes: those that depend on the counter, or are assigned while some lanes are idle. */
export function varyingIn(region: Region, carried: ReadonlySet<Variable>): Set<Variable> {
  for (let varying = region.dependents(); ;) {
    const masked: Variable[] = [];
    const visit = (statements: readonly Statement[], isMasked: boolean): void =>
      statements.forEach(statement => {
        if (isMasked && statement.kind === "assign" && !statement.declares && !carried.has(statement.variable))
          masked.push(statement.variable);
        for (const body of bodiesOf(statement)) visit(body, isMasked || masksLanes(statement, varying));
      });
    visit(region.loop.body, false);
    if (masked.every(variable => varying.has(variable)))
      return new Set([...varying].filter(variable => !carried.has(variable)));
    varying = region.dependents([...varying, ...masked]);
  }
}

/** Whether some lanes may be idle inside a statement. Any block can be left early, lane by lane. */
export function masksLanes(statement: Statement, varying: ReadonlySet<Variable>): boolean {
  return (
    statement.kind === "block" ||
    statement.kind === "repeat" ||
    (statement.kind === "if" && varies(statement.condition, varying))
  );
}

export const varies = (expr: Expr, varying: ReadonlySet<Variable>): boolean =>
  readsAny(expr, variable => varying.has(variable));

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

const FLOAT_OPERATORS = new Set([
  "+",
  "-",
  "*",
  "/",
  "min",
  "max",
  "and",
  "or",
  "negate",
  "not",
  "abs",
  "sqrt",
  "floor",
  "ceil",
  "trunc",
  "round",
  "fround",
]);

/** The parts of the statements' expressions that differ between lanes. */
export function varyingParts(statements: readonly Statement[], varying: ReadonlySet<Variable>): Expr[] {
  const parts = (expr: Expr): Expr[] => (varies(expr, varying) ? [expr, ...operandsOf(expr).flatMap(parts)] : []);
  const valuesOf = (statement: Statement): readonly Expr[] =>
    statement.kind === "store"
      ? [statement.value]
      : statement.kind === "load" || statement.kind === "check"
        ? []
        : expressionsOf(statement);
  return statements.flatMap(valuesOf).flatMap(parts);
}

/** What has no instruction for lanes of doubles. */
export function obstacleToFloatLanes(
  statements: readonly Statement[],
  varying: ReadonlySet<Variable>,
): string | undefined {
  if (
    [...varying].some(variable => variable.type === "bigint") ||
    statements.some(statement => "access" in statement && statement.access.dtype === "int64")
  )
    return "a bigint";
  for (const part of varyingParts(statements, varying)) {
    if (part.type === "bigint") return "a bigint";
    if (part.kind === "call") return `Math.${part.name}`;
    if (part.kind === "element") return "a look-up in a captured array";
    if ("operator" in part && !FLOAT_OPERATORS.has(part.operator) && !isComparison(part.operator))
      return `the operator ${part.operator}`;
  }
  return undefined;
}
