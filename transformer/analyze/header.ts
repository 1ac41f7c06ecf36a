import type ts from "typescript";
import type { Context } from "./context";
import { invariantOf, singleton } from "./invariant";
import type { Invariant, Names } from "./invariant";
import { intrinsicOf, unwrap } from "./recognize";
import { argumentsOf, receiverOf } from "./syntax";
import type { Construct } from "./syntax";

/** The header of an inner construct: the same on every entry, or one range with bounds that move. */
export type InnerHeader =
  { readonly fixed: Invariant } | { readonly range: Invariant; readonly bounds: readonly ts.Expression[] };

/** Undefined when the range itself changes within the nest. */
export function innerHeaderOf(
  context: Context,
  names: Names,
  construct: Construct,
  operand: ts.Expression,
): InnerHeader | undefined {
  const isAt = construct.name === "at";
  const whole = invariantOf(context, names, operand);
  const index = isAt ? invariantOf(context, names, construct.operands[1]) : undefined;
  const fixed = isAt ? whole && index && singleton(whole, index) : whole;
  if (fixed !== undefined) return { fixed };
  const parts = isAt ? { range: operand, bounds: [construct.operands[1]] } : tripletOf(context, operand);
  const range = parts && invariantOf(context, names, parts.range);
  return range && { range, bounds: parts.bounds };
}

/** The parts of `x.for(first, last, step)`. */
function tripletOf(
  context: Context,
  header: ts.Expression,
): { range: ts.Expression; bounds: readonly ts.Expression[] } | undefined {
  const { ts } = context;
  const call = unwrap(context, header);
  if (!ts.isCallExpression(call) || ts.isOptionalChain(call) || intrinsicOf(context, call) !== "Range.for")
    return undefined;
  const bounds = argumentsOf(context, call) ?? [];
  return bounds.length < 2 ? undefined : { range: receiverOf(context, call)!, bounds };
}
