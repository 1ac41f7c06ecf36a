// What the checks of stores in loops ask of the source: which loops are running, and what a store depends on.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { symbolOf } from "../../analyze/recognize";
import { constructAround, contains, forEachNode } from "../../analyze/syntax";
import type { Construct } from "../../analyze/syntax";

/** A location that a running `at` or `overall` has bound. `parameter` is missing if the body does not name it. */
export interface Level {
  readonly construct: Construct;
  readonly position: number;
  readonly parameter: ts.ParameterDeclaration | undefined;
}

/** Outermost first. Any other function around `node` may be called from elsewhere. */
export function levelsAround(context: Context, node: ts.Node): Level[] {
  const body = context.ts.findAncestor(node.parent, context.ts.isFunctionLike);
  const construct = body && constructAround(context, body);
  if (construct === undefined) return [];
  const own = construct.headers.map((_, position) => ({ construct, position, parameter: body!.parameters[position] }));
  return [...levelsAround(context, construct.call), ...own];
}

export const declarationOf = (context: Context, expression: ts.Expression): ts.Declaration | undefined =>
  symbolOf(context, expression)?.valueDeclaration;

/** The nodes of these expressions, and of the initial values of the variables from within `scope` that they use. */
export function ingredientsOf(context: Context, expressions: readonly ts.Node[], scope: ts.Node): ts.Node[] {
  const { ts } = context;
  const nodes: ts.Node[] = [];
  const roots = new Set(expressions);
  for (const root of roots)
    forEachNode(context, root, node => {
      nodes.push(node);
      const declaration = ts.isIdentifier(node) ? declarationOf(context, node) : undefined;
      const variable =
        declaration && ts.isBindingElement(declaration)
          ? ts.walkUpBindingElementsAndPatterns(declaration)
          : declaration;
      if (variable && ts.isVariableDeclaration(variable) && variable.initializer && contains(scope, variable))
        roots.add(variable.initializer);
    });
  return nodes;
}

export const mentions = (context: Context, nodes: readonly ts.Node[], declaration: ts.Node | undefined): boolean =>
  declaration !== undefined &&
  nodes.some(node => context.ts.isIdentifier(node) && declarationOf(context, node) === declaration);

/** A condition, and the value that it has where some code runs. */
export interface Guard {
  readonly condition: ts.Expression;
  readonly holds: boolean;
}

/** The tests within `scope` that `node` has passed: those around it, and earlier ones that leave the block. */
export function guardsOf({ ts }: Context, node: ts.Node, scope: ts.Node): Guard[] {
  const leaves = (statement: ts.Statement | undefined): boolean =>
    statement !== undefined &&
    (ts.isBlock(statement)
      ? leaves(statement.statements.at(-1))
      : ts.isReturnStatement(statement) || ts.isBreakOrContinueStatement(statement));
  const guards: Guard[] = [];
  for (let child = node, { parent } = node; child !== scope; child = parent, parent = parent.parent) {
    if (ts.isIfStatement(parent) && child !== parent.expression)
      guards.push({ condition: parent.expression, holds: child === parent.thenStatement });
    if (ts.isConditionalExpression(parent) && child !== parent.condition)
      guards.push({ condition: parent.condition, holds: child === parent.whenTrue });
    if (
      ts.isBinaryExpression(parent) &&
      child === parent.right &&
      ["&&", "||"].includes(parent.operatorToken.getText())
    )
      guards.push({ condition: parent.left, holds: parent.operatorToken.getText() === "&&" });
    for (const earlier of ts.isBlock(parent) ? parent.statements : [])
      if (earlier.end <= child.pos && ts.isIfStatement(earlier) && leaves(earlier.thenStatement))
        guards.push({ condition: earlier.expression, holds: false });
  }
  return guards;
}
