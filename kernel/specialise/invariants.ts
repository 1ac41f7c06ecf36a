// Numbers that are the same throughout the nest, and so can be worked out by the guard, or compiled in.
import type { Slot } from "../../runtime/compiled/variant";
import { OPERATORS, STOCK_MATH } from "../../runtime/compiled/operators";
import type { Expr, Variable } from "../ir/nodes";
import { forEachPart, headOf, operandsOf, readsAny } from "../ir/walk";
import type { OpenLoop, Specialiser } from "./specialiser";
import { exprOf } from "./values";
import type { Value } from "./values";

/** Thrown to have an open loop unrolled, so that its variables become constants. */
export class Unroll {
  constructor(
    readonly loop: OpenLoop,
    readonly needed: boolean,
  ) {}
}

export function isInvariant(s: Specialiser, expr: Expr): boolean {
  return !readsAny(expr, variable => {
    if (!s.invariants.has(variable))
      s.invariants.set(variable, variable.definition !== undefined && isInvariant(s, variable.definition));
    return s.invariants.get(variable) === false;
  });
}

/** The step that computes an invariant. */
export function slotOf(s: Specialiser, expr: Expr): Slot {
  if (expr.kind === "constant") return s.guard.constant(expr.value);
  if (expr.kind !== "read")
    return s.guard.step(
      "operator",
      operandsOf(expr).map(operand => slotOf(s, operand)),
      headOf(expr),
    );
  const { variable } = expr;
  if (typeof s.invariants.get(variable) !== "number") s.invariants.set(variable, slotOf(s, variable.definition!));
  return s.guard.use(s.invariants.get(variable) as Slot);
}

/** What an invariant is on this entry. Nothing is assumed of others. */
export function currentValue(s: Specialiser, expr: Expr, known = new Map<Variable, unknown>()): unknown {
  if (expr.kind === "constant") return expr.value;
  if (expr.kind !== "read")
    return (OPERATORS[headOf(expr)] ?? STOCK_MATH[headOf(expr)])(
      ...(operandsOf(expr).map(operand => currentValue(s, operand, known)) as number[]),
    );
  const { variable } = expr;
  const slot = s.invariants.get(variable);
  if (!known.has(variable))
    known.set(variable, typeof slot === "number" ? s.guard.values[slot] : currentValue(s, variable.definition!, known));
  return known.get(variable);
}

/** The step that has a value, if the guard can tell it. */
export function slotOfValue(s: Specialiser, value: Value): Slot | undefined {
  if (value.kind === "known") return s.guard.constant(value.value);
  if (value.kind === "outer" || value.kind === "builtin") return value.slot;
  if (value.kind === "scalar") return isInvariant(s, exprOf(value)) ? slotOf(s, exprOf(value)) : undefined;
  if (value.kind !== "made" || value.type !== "list") return undefined;
  const items = [...value.cells]
    .filter(([key]) => key !== "length")
    .map(([, cell]) => slotOfValue(s, s.flow.get(cell)));
  return items.every(item => item !== undefined) ? s.guard.step("list", items) : undefined;
}

/** Unrolls the outermost loop that `expr` changes with, if that can be done. Otherwise it returns. */
export function unrollFor(s: Specialiser, expr: Expr, needed: boolean): void {
  const candidates = s.loops.filter(({ unrolls }) => unrolls === "freely" || (needed && unrolls === "if needed"));
  if (candidates.length === 0) return;
  const reached = new Set<Variable>();
  const visit = (part: Expr): void => {
    if (part.kind !== "read" || reached.has(part.variable)) return;
    const { variable } = part;
    reached.add(variable);
    for (const source of variable.definition ? [variable.definition] : (s.flow.sources.get(variable) ?? []))
      forEachPart(source, visit);
  };
  forEachPart(expr, visit);
  for (const { unrolls, variables, bounds = [] } of s.loops.toReversed()) {
    if (unrolls === "later" && variables.some(variable => reached.has(variable)))
      for (const bound of bounds) forEachPart(bound, visit);
  }
  const loop = candidates.find(({ variables }) => variables.some(variable => reached.has(variable)));
  if (loop !== undefined) throw new Unroll(loop, needed);
}

/** The value of `expr`, compiled in or made constant by unrolling; undefined if neither can be done. */
export function demandConstant(s: Specialiser, expr: Expr): unknown {
  if (expr.kind === "constant") return expr.value;
  if (isInvariant(s, expr)) return s.guard.pin(slotOf(s, expr));
  unrollFor(s, expr, true);
  return undefined;
}
