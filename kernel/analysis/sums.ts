// Carried variables that are only added to. A term under a condition can be made neutral in lanes, which spares each lane a
// branch; and integer terms may be added in any order.
import { boundsOf } from "../ir/bounds";
import { binary, constant, read, select, unary } from "../ir/build";
import type { Expr, Statement, Sum, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { assignedIn, readsAny } from "../ir/walk";

/** Adding it changes nothing, not even the sign of a zero. */
const NEUTRAL = constant(-0);
/** A group of such terms has an exact sum. */
const LARGEST_TERM = 2 ** 40;

/** A carried variable's value on entry to the iteration, plus at most one term. */
interface Increase {
  readonly total: Variable;
  readonly term: Expr;
}

type Increases = Map<Variable, Increase>;

export interface Summing {
  /** Compute the terms, in lanes. */
  readonly parallel: readonly Statement[];
  readonly serial: readonly Statement[];
  /** Set if all the terms are integers. */
  readonly integerSums: readonly Sum[] | undefined;
}

/** Undefined unless the statements only add to the carried variables, and do so under a condition or in integers. */
export function summingOf(
  program: Program,
  serial: readonly Statement[],
  carried: readonly Variable[],
): Summing | undefined {
  const own = assignedIn(serial);
  const isTerm = (expr: Expr): boolean => !readsAny(expr, variable => own.has(variable));
  const increases: Increases = new Map(carried.map(total => [total, { total, term: NEUTRAL }]));
  if (!follow(serial, increases, isTerm) || carried.some(total => increases.get(total)!.total !== total))
    return undefined;
  const terms = carried.map(total => increases.get(total)!.term);
  const areIntegers = terms
    .map(boundsOf)
    .every(({ integer, low, high }) => integer && Math.max(-low, high) <= LARGEST_TERM);
  if (!areIntegers && !terms.some(({ kind }) => kind === "select")) return undefined;
  const sums = carried.map((total, k) => ({
    total,
    term: { ...program.variable("term", "number"), bounds: boundsOf(terms[k]) },
  }));
  return {
    parallel: sums.map(({ term }, k) => ({ kind: "assign", variable: term, value: terms[k] })),
    serial: sums.map(({ total, term }) => ({
      kind: "assign",
      variable: total,
      value: binary("+", read(total), read(term)),
    })),
    integerSums: areIntegers ? sums : undefined,
  };
}

/** Updates `increases` as the statements would. False if they do anything else. */
function follow(statements: readonly Statement[], increases: Increases, isTerm: (expr: Expr) => boolean): boolean {
  return statements.every(statement => {
    if (statement.kind === "assign") {
      const increase = increaseOf(statement.value, increases, isTerm);
      return increase !== undefined && increases.set(statement.variable, increase);
    }
    if (statement.kind !== "if" || !isTerm(statement.condition)) return false;
    const [yes, no] = [new Map(increases), new Map(increases)];
    if (!follow(statement.yes, yes, isTerm) || !follow(statement.no, no, isTerm)) return false;
    return [...increases.keys()].every(variable => {
      const either = eitherOf(statement.condition, yes.get(variable), no.get(variable));
      return either !== undefined && increases.set(variable, either);
    });
  });
}

function increaseOf(expr: Expr, increases: Increases, isTerm: (expr: Expr) => boolean): Increase | undefined {
  if (expr.type !== "number") return undefined;
  if (expr.kind === "read") return increases.get(expr.variable);
  if (expr.kind === "select" && isTerm(expr.condition))
    return eitherOf(expr.condition, increaseOf(expr.yes, increases, isTerm), increaseOf(expr.no, increases, isTerm));
  if (expr.kind !== "binary" || (expr.operator !== "+" && expr.operator !== "-")) return undefined;
  const [sum, term] = isTerm(expr.left) && expr.operator === "+" ? [expr.right, expr.left] : [expr.left, expr.right];
  const before = isTerm(term) ? increaseOf(sum, increases, isTerm) : undefined;
  return before?.term === NEUTRAL
    ? { total: before.total, term: expr.operator === "+" ? term : unary("negate", term) }
    : undefined;
}

function eitherOf(condition: Expr, yes: Increase | undefined, no: Increase | undefined): Increase | undefined {
  if (yes === undefined || yes.total !== no?.total) return undefined;
  return yes.term === no.term ? yes : { total: yes.total, term: select(condition, yes.term, no.term) };
}
