// How the values of a vectorised loop are held: which differ between lanes, and in what shape.
import { MOST_PACE } from "../../runtime/compiled/paces";
import { linearOf } from "../ir/linear";
import type { Access, Expr, Shape, Spread, Statement, Variable } from "../ir/nodes";
import { wholeCellOf } from "./cells";
import { paceRatioOf, stepOf } from "./counting";
import type { Region } from "./region";
import { bodiesOf, operandsOf, readsAny, valuesOf } from "../ir/walk";

const LANE_BYTES: Readonly<Record<Shape, number>> = { f64: 8, i32: 4, i16: 2, i8: 1, bytes: 1 };

export const lanesOf = (shape: Shape, vectorBytes: number): number => vectorBytes / LANE_BYTES[shape];

/** The variables that differ between lanes: those that depend on the counter, or are assigned while some lanes are idle. */
export function varyingIn(region: Region): Set<Variable> {
  for (let varying = region.dependents(); ;) {
    const masked: Variable[] = [];
    const visit = (statements: readonly Statement[], isMasked: boolean): void =>
      statements.forEach(statement => {
        if (isMasked && statement.kind === "assign" && statement.variable.mutable) masked.push(statement.variable);
        for (const body of bodiesOf(statement)) visit(body, isMasked || masksLanes(statement, varying));
      });
    visit(region.loop.body, false);
    if (masked.every(variable => varying.has(variable))) return varying;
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

/** How the lanes of an access lie in memory, given whether the counter goes up by the loop's step. A location's index need not. */
export function spreadOf(region: Region, access: Access, varying: ReadonlySet<Variable>, consecutive: boolean): Spread {
  const { program, loop } = region;
  const paces = access.offsets.map((offset, d) => {
    const terms = linearOf(offset).terms.filter(term => varies(term.atom, varying));
    if (terms.length > 1 || (terms.length === 1 && !region.isCounter(terms[0].atom))) return NaN;
    const own = region.dimensionsOn(access.reference).includes(d) ? paceRatioOf(program, access.reference, d) : 0;
    return terms.length === 0 ? own : consecutive && own === 0 ? terms[0].coefficient : Infinity;
  });
  if (paces.some(Number.isNaN)) return "scattered";
  if (paces.every(pace => pace === 0)) return "uniform";
  const cell = wholeCellOf(program, access);
  const [last, ...others] = cell === undefined || paces.at(-1) !== 0 ? paces.toReversed() : paces.toReversed().slice(1);
  const steps = last * stepOf(program, loop);
  if (others.some(pace => pace !== 0) || !(Math.abs(steps) <= MOST_PACE)) return "strided";
  if (paces.at(-1) !== 0) return steps === 1 ? "adjacent" : steps;
  return Math.abs(steps) === 1 ? steps * cell!.length : "strided";
}

/** The parts of the statements' expressions that differ between lanes. */
export function varyingParts(statements: readonly Statement[], varying: ReadonlySet<Variable>): Expr[] {
  const parts = (expr: Expr): Expr[] => (varies(expr, varying) ? [expr, ...operandsOf(expr).flatMap(parts)] : []);
  return statements.flatMap(valuesOf).flatMap(parts);
}
