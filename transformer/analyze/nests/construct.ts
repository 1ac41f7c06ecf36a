import type ts from "typescript";
import type { Context } from "../context";
import { intrinsicOf, unwrap } from "../recognize";
import { functionOf } from "./symbols";
import type { FunctionNode } from "./symbols";

/** A call of `overall`, `x.overall` or `at`. */
export interface Construct {
  readonly call: ts.CallExpression;
  readonly form: "overall" | "method" | "at";
  /** The headers; for `at`, the range and the index. */
  readonly operands: readonly ts.Expression[];
  /** Undefined when the body is not a function that this file shows. */
  readonly body: FunctionNode | undefined;
  /** Whether the body is written in the call. */
  readonly inline: boolean;
}

const FORMS: Readonly<Record<string, Construct["form"]>> = {
  "overall": "overall",
  "Range.overall": "method",
  "at": "at",
};

export function constructOf(context: Context, node: ts.Node): Construct | undefined {
  const { ts } = context;
  if (!ts.isCallExpression(node) || node.arguments.length === 0) return undefined;
  const form = FORMS[intrinsicOf(context, node) ?? ""];
  if (form === undefined) return undefined;
  const last = unwrap(context, node.arguments[node.arguments.length - 1]);
  const body = functionOf(context, last);
  const operands = form === "method" ? [receiverOf(context, node)] : node.arguments.slice(0, -1);
  return { call: node, form, operands, body, inline: body === last };
}

/** `x` in `x.method(…)`. */
export function receiverOf(context: Context, call: ts.CallExpression): ts.Expression {
  return (unwrap(context, call.expression) as ts.PropertyAccessExpression).expression;
}

export const levelCount = (construct: Construct): number => (construct.form === "at" ? 1 : construct.operands.length);

/** Why no tier can replace this call by a loop. */
export function obstacleInCall(context: Context, construct: Construct): string | undefined {
  const { ts } = context;
  const { call, form, operands } = construct;
  if (call.arguments.some(ts.isSpreadElement)) return "its arguments are spread";
  if (ts.isOptionalChain(call)) return "it is an optional call";
  const isRightCount = form === "method" ? call.arguments.length === 1 : form !== "at" || operands.length === 2;
  if (operands.length === 0 || !isRightCount) return "it has the wrong number of arguments";
  const isPath = (node: ts.Expression): boolean =>
    ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isPath(unwrap(context, node.expression)));
  return form === "method" || isPath(unwrap(context, call.expression)) ? undefined : "its function is computed";
}

/** The parts of `x.for(first, last, step)`. */
export function tripletOf(
  context: Context,
  header: ts.Expression,
): { range: ts.Expression; bounds: readonly ts.Expression[] } | undefined {
  const { ts } = context;
  const call = unwrap(context, header);
  if (!ts.isCallExpression(call) || ts.isOptionalChain(call) || intrinsicOf(context, call) !== "Range.for")
    return undefined;
  return call.arguments.length < 2 || call.arguments.some(ts.isSpreadElement)
    ? undefined
    : { range: receiverOf(context, call), bounds: call.arguments };
}
