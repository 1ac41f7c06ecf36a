// Whether a helper's caller may take over its result.
import type ts from "typescript";
import { unwrap } from "../recognize";
import { argumentsOf, contains, isWritten, receiverOf, someNode, wrapped } from "../syntax";
import type { Flows } from "./flows";
import { isArrayMethod, libraryNameOf, useOf } from "./library";
import type { Use } from "./library";
import { isLiteral, membersOf, ownerOf, parametersOf, rootOf, sortOf, usesOf, variableOf } from "./values";
import type { Variable } from "./values";

/**
 * Whether each result is an array, or a new literal of arrays, and each of these is an argument or new, and is kept by
 * nothing else. `uses` are those of the parameters.
 */
export function returnsOwnArrays(flows: Flows, helper: ts.FunctionLikeDeclaration, uses: readonly Use[]): boolean {
  const { context } = flows;
  const { ts } = context;
  const seen = new Set<Variable>();

  function staysInside(node: ts.Expression): boolean {
    const fate = flows.fates.of(node);
    return ownerOf(context, node) === helper && flows.useWithin(fate, helper) !== "keeps";
  }

  function isOwn(expression: ts.Expression): boolean {
    const node = unwrap(context, expression);
    if (ts.isCallExpression(node) && isOwnCall(node)) return true;
    if (ts.isConditionalExpression(node)) return isOwn(node.whenTrue) && isOwn(node.whenFalse);
    if (isLiteral(context, node)) return (membersOf(context, node)?.every(isOwnMember) ?? false) && staysInside(node);
    if (sortOf(context, node) === "primitive") return true;
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
      return sortOf(context, node) === "array" && isOwn(node.expression);
    const variable = variableOf(context, node);
    return variable !== undefined && isOwnVariable(variable);
  }

  function isOwnMember(member: ts.Expression): boolean {
    const sort = sortOf(context, member);
    return sort === "array" ? isOwn(member) : sort !== "unknown";
  }

  function isOwnCall(call: ts.CallExpression): boolean {
    const lent = flows.lentTo(call);
    if (lent !== undefined) return lent.every(isOwn) && staysInside(call);
    const name = libraryNameOf(context, call);
    if (name === undefined || useOf(name, true) !== "returns") return false;
    const first = isArrayMethod(name) ? receiverOf(context, call) : argumentsOf(context, call)?.[0];
    return first !== undefined && isOwn(first);
  }

  function isOwnVariable(variable: Variable): boolean {
    if (seen.has(variable)) return true;
    seen.add(variable);
    const root = rootOf(context, variable) as ts.VariableDeclaration | ts.ParameterDeclaration;
    const isArray = sortOf(context, variable.name) === "array";
    if (!contains(helper, variable) || ownerOf(context, variable) !== helper) return false;
    if (ts.isParameter(root)) {
      // An object's members may be getters, and a default is not lent.
      const isLent = root === variable && isArray && uses[parametersOf(helper).indexOf(root)] !== "keeps";
      if (!isLent || root.initializer !== undefined) return false;
    } else if (root !== variable && (variable.parent.parent !== root || variable.initializer || !isArray)) return false;
    if (root.initializer !== undefined && !isOwn(root.initializer)) return false;
    const { reads, writes } = usesOf(context, variable.name);
    // `u ??= …` counts as a read.
    return !reads.some(read => isWritten(context, read)) && writes.every(isOwnWrite);
  }

  function isOwnWrite(name: ts.Identifier): boolean {
    const target = wrapped(context, name);
    const pattern = ts.isObjectLiteralElement(target.parent) ? target.parent.parent : target.parent;
    const isPart = isLiteral(context, pattern);
    const { parent } = isPart ? pattern : target;
    const isWhole =
      ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      ts.isExpressionStatement(wrapped(context, parent).parent);
    if (!isWhole || (isPart && (!membersOf(context, pattern) || sortOf(context, name) !== "array"))) return false;
    return isOwn(parent.right);
  }

  const body = helper.body!;
  const isForeign = (node: ts.Node): boolean =>
    ts.isReturnStatement(node) && node.expression !== undefined && !isOwn(node.expression);
  return ts.isBlock(body) ? !someNode(body, isForeign, ts.isFunctionLike) : isOwn(body);
}
