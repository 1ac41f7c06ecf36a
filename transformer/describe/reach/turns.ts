// Which time loops are worth describing, so that the runtime may compile a whole turn of one. The specialiser has the last word.
import type ts from "typescript";
import { TURN_COLLECTIVES } from "../../../runtime/compiled/turn";
import type { Context } from "../../analyze/context";
import { intrinsicOf } from "../../analyze/recognize";
import { contains } from "../../analyze/syntax";
import type { Repeating } from "../commands";
import type { CallSite } from "./calls";

const KNOWN_TO_KERNELS =
  /^(?:overall|at|processId|processCount|random|randomNormal|(?!DistArray\.(?:fill|local)$)\w+\..*)$/;

/** Whether a turn of it leaves nothing behind but values, and ends only by going on or by ending the loop. */
export function isSelfContained({ ts }: Context, loop: ts.IterationStatement): loop is Repeating {
  if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) return false;
  const isOwnLabel = (jump: ts.Node, { text }: ts.Identifier): boolean => {
    const labelled = ts.findAncestor(jump, outer => ts.isLabeledStatement(outer) && outer.label.text === text);
    let target = labelled as ts.Statement;
    while (ts.isLabeledStatement(target)) target = target.statement;
    return contains(loop, target);
  };
  const escapes = (node: ts.Node): boolean => {
    if (ts.isFunctionLike(node)) return false;
    if (ts.isBreakOrContinueStatement(node)) return node.label !== undefined && !isOwnLabel(node, node.label);
    if (ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped)) return true;
    return ts.isReturnStatement(node) || node.forEachChild(escapes) === true;
  };
  return !escapes(loop.statement);
}

/** Whether `root` makes the call each time. Any other can be left to JavaScript when its time comes. */
export function isUnconditional({ ts }: Context, root: ts.Node, { node }: CallSite): boolean {
  if (ts.isForStatement(root) && root.initializer !== undefined && contains(root.initializer, node)) return false;
  const { AmpersandAmpersandToken, BarBarToken } = ts.SyntaxKind;
  for (let part: ts.Node = node; part !== root; part = part.parent) {
    const { parent } = part;
    if (ts.isIfStatement(parent) && part !== parent.expression) return false;
    if (ts.isConditionalExpression(parent) && part !== parent.condition) return false;
    const operator = ts.isBinaryExpression(parent) && part === parent.right ? parent.operatorToken.kind : undefined;
    if (operator === AmpersandAmpersandToken || operator === BarBarToken || ts.isThrowStatement(parent)) return false;
  }
  return true;
}

/** Whether no kernel can make the call. */
export function needsJavaScript(context: Context, { node, isOpaque }: CallSite): boolean {
  const { ts } = context;
  const name = ts.isCallExpression(node) || ts.isNewExpression(node) ? intrinsicOf(context, node) : undefined;
  return name === undefined ? isOpaque : !Object.hasOwn(TURN_COLLECTIVES, name) && !KNOWN_TO_KERNELS.test(name);
}
