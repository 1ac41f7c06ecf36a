// Ways to get hold of a function or method as it is defined, without changing what the program sees of it.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isStatic, keyTextOf, nameOf } from "../../analyze/functions";
import type { Syntax } from "./syntax";

/** x => …  →  { f: x => … }.f, which keeps its name as an argument of a call. Undefined if nothing does. */
export function keepingName(
  context: Context,
  syntax: Syntax,
  node: ts.ArrowFunction | ts.FunctionExpression,
  rewritten: ts.Expression,
): ts.Expression | undefined {
  const { factory } = syntax;
  const name = node.name === undefined ? nameOf(context, node) : "";
  if (name === undefined || name === "__proto__") return undefined;
  if (name === "") return rewritten;
  const key = factory.createStringLiteral(name);
  return syntax.path(factory.createObjectLiteralExpression([factory.createPropertyAssignment(key, rewritten)]), key);
}

/** Those with a plain key that no later one might replace. */
export function lastingMembers<T extends ts.ClassElement | ts.ObjectLiteralElementLike>(
  context: Context,
  all: readonly T[],
): T[] {
  const { ts } = context;
  const hasAnyKey = (member: T): boolean =>
    ts.isSpreadAssignment(member) ||
    (member.name !== undefined &&
      ts.isComputedPropertyName(member.name) &&
      !member.name.getText().startsWith("[Symbol."));
  const last = all.findLastIndex(hasAnyKey);
  return all.filter(
    (member, k) => keyTextOf(context, member.name) !== undefined && (k > last || ts.isPrivateIdentifier(member.name!)),
  );
}

/** Within a static block, the object that has this member of the class. */
export function holderOf(context: Context, syntax: Syntax, member: ts.Declaration): ts.Expression {
  const self = syntax.factory.createThis();
  return isStatic(context, member) ? self : syntax.path(self, "prototype");
}

/** The class with `added` before its own members. */
export function withMembers(syntax: Syntax, node: ts.ClassLikeDeclaration, added: readonly ts.ClassElement[]): ts.Node {
  const { compiler: ts, factory } = syntax;
  const { modifiers, typeParameters, heritageClauses } = node;
  const { target = ts.ScriptTarget.ES2015 } = syntax.transformation.getCompilerOptions();
  // TypeScript would turn the static block of an `export default class {}` into code that does not parse.
  const needsName = ts.isClassDeclaration(node) && target < ts.ScriptTarget.ES2022;
  const name = node.name ?? (needsName ? factory.getGeneratedNameForNode(ts.getOriginalNode(node)) : undefined);
  const parts = [modifiers, name, typeParameters, heritageClauses, [...added, ...node.members]] as const;
  return ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration(node, ...parts)
    : factory.updateClassExpression(node, ...parts);
}
