import type ts from "typescript";
import type { Context } from "../analyze/context";
import { intrinsicOf, unwrap } from "../analyze/recognize";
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
  const { ts, checker } = context;
  const { call, form, operands, body } = construct;
  if (call.arguments.some(ts.isSpreadElement)) return "its arguments are spread";
  if (ts.isOptionalChain(call)) return "it is an optional call";
  if (operands.length === 0 || (form === "at" && operands.length !== 2)) return "it has the wrong number of arguments";
  if (body === undefined) return "its body is not a function written in this file";
  if (body.asteriskToken !== undefined || ts.getCombinedModifierFlags(body) & ts.ModifierFlags.Async)
    return "its body is async or a generator";
  if (body.parameters.length > levelCount(construct)) return "its body has more parameters than there are ranges";
  if (
    body.parameters.some(
      ({ name, initializer, dotDotDotToken }) =>
        !ts.isIdentifier(name) || name.text === "this" || initializer || dotDotDotToken,
    )
  ) {
    return "its body's parameters are not plain names";
  }
  const result = checker.getSignatureFromDeclaration(body)!.getReturnType();
  const results = result.isUnion() ? result.types : [result];
  if (results.some(type => type.getProperty("then") !== undefined)) return "its body returns a promise";
  const valueless = results.every(type => type.flags & (ts.TypeFlags.Void | ts.TypeFlags.Undefined));
  if (form === "at" && !valueless && !ts.isExpressionStatement(call.parent)) return "the value of at() is used";
  return undefined;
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
