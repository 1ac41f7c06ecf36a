// The compiler's errors for treating an array as a list, or a location as a number, with hpts's way to write it.
import type ts from "typescript";
import type { Context } from "../analyze/context";
import { intrinsicOf, kindOf } from "../analyze/recognize";
import { isAssignment, textOf } from "../analyze/syntax";
import { finding, replace, useIndex } from "./finding";
import type { Finding } from "./finding";

/** A type that is no index, a subscript of what has no index signature, a wrong operand, and a wrong argument. */
const CODES = new Set([2538, 7015, 7052, 7053, 2362, 2363, 2365, 2367, 2345]);

/** What to report in place of one of the compiler's own errors. */
export function explainHabit(context: Context, { code, file, start, length }: ts.Diagnostic): Finding | undefined {
  if (!CODES.has(code) || file === undefined) return undefined;
  const end = start! + length!;
  let node: ts.Node = file;
  for (let inner: ts.Node | undefined = file; inner !== undefined;) {
    node = inner;
    inner = node.forEachChild(child => (child.getStart() <= start! && end <= child.end ? child : undefined));
  }
  if (code === 2345) return isNumberWanted(context, node) ? asNumber(context, node) : undefined;
  const { ts } = context;
  const isAccess = code === 7052 || code === 7053;
  const access = isAccess ? node : code === 2538 || code === 7015 ? node.parent : undefined;
  if (access && ts.isElementAccessExpression(access) && is(context, access.expression, "array"))
    return bracketed(context, access);
  if (isAccess) return undefined;
  // The error is on the whole of `i + 1`, but on the operand of `i - 1`.
  const operation = code === 2365 || code === 2367 ? node : node.parent;
  if (!ts.isBinaryExpression(operation)) return asNumber(context, node);
  const { left, right } = operation;
  const [location, other] = node !== right && is(context, left, "location") ? [left, right] : [right, left];
  if (node === other) return undefined;
  return shifted(context, operation, location, other) ?? asNumber(context, location);
}

const is = (context: Context, node: ts.Node, kind: string): boolean =>
  kindOf(context, context.checker.getTypeAtLocation(node)) === kind;

function isNumberWanted({ ts, checker }: Context, node: ts.Node): boolean {
  const type = ts.isExpression(node) ? checker.getContextualType(node) : undefined;
  return (type?.isUnion() ? type.types : [type]).some(each => each !== undefined && each.flags & ts.TypeFlags.Number);
}

function asNumber(context: Context, node: ts.Node): Finding | undefined {
  if (!is(context, node, "location")) return undefined;
  return finding("LOCATION_AS_NUMBER", node, { location: textOf(node) }, { fix: useIndex(node) });
}

/** `a.at(i + 1)` */
function shifted(
  context: Context,
  sum: ts.BinaryExpression,
  location: ts.Expression,
  distance: ts.Expression,
): Finding | undefined {
  const { ts } = context;
  const { parent, operatorToken, left } = sum;
  const operator = operatorToken.getText();
  const intrinsic = ts.isCallExpression(parent) ? intrinsicOf(context, parent) : undefined;
  const isValue = intrinsic === "DistArray.set" && (parent as ts.CallExpression).arguments.at(-1) === sum;
  const isSubscript = (intrinsic === "DistArray.at" || intrinsic === "DistArray.set") && !isValue;
  const isShift = operator === "+" || (operator === "-" && location === left);
  if (!isSubscript || !isShift || !is(context, location, "location") || is(context, distance, "location"))
    return undefined;
  const written = `${location.getText()}.${operator === "+" ? "plus" : "minus"}(${distance.getText()})`;
  const fix = { description: `Use '${written}'`, edits: [replace(sum, written)] };
  return finding("SHIFT_BY_OPERATOR", sum, { location: textOf(location), written }, { fix });
}

/** `a[i][j]`, read or assigned. */
function bracketed(context: Context, first: ts.ElementAccessExpression): Finding {
  const { ts } = context;
  let access = first;
  const subscripts = [first.argumentExpression.getText()];
  while (ts.isElementAccessExpression(access.parent) && access.parent.expression === access) {
    access = access.parent;
    subscripts.push(access.argumentExpression.getText());
  }
  const array = first.expression.getText();
  const read = `${array}.at(${subscripts.join(", ")})`;
  const { parent } = access;
  let [whole, written]: [ts.Node, string] = [access, read];
  if (isAssignment(context, parent) && parent.left === access) {
    const operator = parent.operatorToken.getText().slice(0, -1);
    const right = parent.right.getText();
    const isSimple = !ts.isBinaryExpression(parent.right) && !ts.isConditionalExpression(parent.right);
    const value = operator === "" ? right : `${read} ${operator} ${isSimple ? right : `(${right})`}`;
    [whole, written] = [parent, `${array}.set(${subscripts.join(", ")}, ${value})`];
  }
  const fix = { description: `Use '${written}'`, edits: [replace(whole, written)] };
  return finding("BRACKETS", first, { array: textOf(first.expression), written }, { fix });
}
