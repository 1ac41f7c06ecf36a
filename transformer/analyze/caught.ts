// Code that is written to fail, as in a test of an error, must still build.
import type ts from "typescript";
import type { Context } from "./context";
import { functionOf, referencesTo, wrapped } from "./syntax";

const CATCHES = /\bcatch\b|\b(?:throws|rejects|toThrow\w*)\b/;

/** Whether an error thrown at `node` looks expected. */
export function isCaught(context: Context, node: ts.Node): boolean {
  const { ts } = context;
  if (!CATCHES.test(node.getSourceFile().text) && !isPassedToCatcher(context, node)) return false;
  return (
    isUnderCatch(context, node) ||
    ts.findAncestor(node, ancestor => usesOf(context, ancestor).some(use => isUnderCatch(context, use))) !== undefined
  );
}

function isUnderCatch(context: Context, node: ts.Node): boolean {
  const { ts } = context;
  const isTried = (block: ts.Node): boolean => {
    const { parent } = block;
    return (
      ts.isBlock(block) &&
      ts.isTryStatement(parent) &&
      parent.tryBlock === block &&
      parent.catchClause !== undefined &&
      !givesUp(context, parent.catchClause)
    );
  };
  // A table of cases, each a function.
  const isListed = (ancestor: ts.Node): boolean =>
    (ts.isArrowFunction(ancestor) || ts.isFunctionExpression(ancestor)) &&
    (ts.isArrayLiteralExpression(ancestor.parent) || ts.isPropertyAssignment(ancestor.parent));
  return (
    isPassedToCatcher(context, node) ||
    ts.findAncestor(node, ancestor => isTried(ancestor) || isListed(ancestor)) !== undefined
  );
}

/** A handler that ends the program shows that the error was not wanted. */
const givesUp = ({ ts }: Context, { block }: ts.CatchClause): boolean =>
  block.statements.some(statement => ts.isThrowStatement(statement) || /^process\.exit/.test(statement.getText()));

/** Whether `node` is, or lies in, a function given to `expect`, `assert.throws` or a helper that catches. */
function isPassedToCatcher(context: Context, node: ts.Node): boolean {
  const { ts } = context;
  return (
    ts.findAncestor(node, ancestor => {
      if (!ts.isArrowFunction(ancestor) && !ts.isFunctionExpression(ancestor) && !ts.isIdentifier(ancestor))
        return false;
      const argument = wrapped(context, ancestor);
      const call = argument.parent;
      if (!ts.isCallExpression(call) || !call.arguments.includes(argument)) return false;
      return (
        /^expect$|\b(?:throws|rejects)$/.test(call.expression.getText()) ||
        CATCHES.test(functionOf(context, call.expression)?.getText() ?? "")
      );
    }) !== undefined
  );
}

/** Where a named function is mentioned. */
function usesOf(context: Context, node: ts.Node): ts.Node[] {
  const { ts } = context;
  const name = ts.isFunctionDeclaration(node)
    ? node.name
    : ts.isFunctionLike(node) && ts.isVariableDeclaration(node.parent)
      ? node.parent.name
      : undefined;
  return name !== undefined && ts.isIdentifier(name) ? referencesTo(context, name) : [];
}
