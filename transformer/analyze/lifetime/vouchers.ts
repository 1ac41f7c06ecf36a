// The functions that a file may hand to code which calls them as methods or callbacks, and what is proved of each.
import type ts from "typescript";
import { MOST_ARGUMENTS } from "../../../runtime/compiled/voucher";
import type { Voucher } from "../../../runtime/compiled/voucher";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { isConstant } from "../recognize";
import { constructAround, forEachNode, isFunctionValue, isWritten, wrapped } from "../syntax";
import { isInProject } from "./dispatch";
import { summaryOf } from "./flows";
import { leaksOf, tellsNothing } from "./summary";
import { helperNamedBy, holdsArrays, parametersOf, returnsArrays } from "./values";

/** By method, or by an expression whose value is the function. */
export type Vouchers = ReadonlyMap<ts.Node, Voucher>;

export function findVouchers(context: Context, file: ts.SourceFile): Vouchers {
  const { ts, checker } = context;
  const found = new Map<ts.Node, Voucher>();
  forEachNode(context, file, node => {
    const isMethod = ts.isMethodDeclaration(node);
    const helper = isMethod ? asPublic(context, node) : handedOn(context, node);
    if (helper?.body === undefined || isResumable(context, helper)) return;
    const parameters = parametersOf(helper);
    const takesArrays = parameters.some(parameter => holdsArrays(context, checker.getTypeAtLocation(parameter)));
    if (!takesArrays && !(isMethod && returnsArrays(context, helper))) return;
    const summary = summaryOf(context, helper);
    // An arrow function's needs are of another `this` than its callers can see.
    if (tellsNothing(summary) || (!isMethod && summary.needs.length > 0) || isInLoopBody(context, node)) return;
    const count = parameters.at(-1)?.dotDotDotToken ? MOST_ARGUMENTS : parameters.length;
    found.set(node, [leaksOf(summary, count), ...summary.needs]);
  });
  return found;
}

/** A decorator may put another function in its place. */
function asPublic({ ts }: Context, method: ts.MethodDeclaration): ts.MethodDeclaration | undefined {
  const { parent } = method;
  const isDecorated = (node: ts.Node): boolean => ts.canHaveDecorators(node) && ts.getDecorators(node) !== undefined;
  const mayBeReplaced = ts.isClassLike(parent) && [parent, ...parent.members].some(isDecorated);
  return ts.isIdentifier(method.name) && !mayBeReplaced ? method : undefined;
}

/** The function that `node` is or names, if it goes from there to an unknown caller. */
function handedOn(context: Context, node: ts.Node): ts.FunctionLikeDeclaration | undefined {
  const { ts } = context;
  const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
  if ((!isName && !isFunctionValue(context, node)) || !isHandedOn(context, node)) return undefined;
  return isName ? helperNamedBy(context, node) : node;
}

function isHandedOn(context: Context, expression: ts.Expression): boolean {
  const { ts } = context;
  const node = wrapped(context, expression);
  const { parent } = node;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent))
    return parent.expression !== node && isInProject(context, parent.expression);
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isArrayLiteralExpression(parent) || ts.isShorthandPropertyAssignment(parent)) return !isWritten(context, node);
  if (ts.isBinaryExpression(parent)) return parent.right === node && isWritten(context, parent.left);
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return true;
  // Such a constant is vouched for where it is named.
  if (ts.isVariableDeclaration(parent) && isConstant(context, parent) && isFunctionValue(context, expression))
    return false;
  return (parent as Partial<ts.VariableDeclaration>).initializer === node;
}

/** There it would be vouched for at each location. */
const isInLoopBody = (context: Context, node: ts.Node): boolean =>
  context.ts.findAncestor(node, outer => constructAround(context, outer)?.name === "overall") !== undefined;
