// Questions about functions and classes that their syntax answers.
import type ts from "typescript";
import type { Context } from "./context";
import { isAssignment, wrapped } from "./syntax";

export type Callable = ts.FunctionLikeDeclaration | ts.ClassLikeDeclaration;

export const isCallable = ({ ts }: Context, node: ts.Node): node is Callable =>
  ts.isClassLike(node) || (ts.isFunctionLike(node) && (node as ts.FunctionLikeDeclaration).body !== undefined);

export const isResumable = ({ ts }: Context, node: ts.FunctionLikeDeclaration): boolean =>
  node.asteriskToken !== undefined || (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0;

export const isStatic = ({ ts }: Context, member: ts.Declaration): boolean =>
  (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) !== 0;

/** What follows `extends`. */
export const baseOf = ({ ts }: Context, node: ts.ClassLikeDeclaration): ts.Expression | undefined =>
  node.heritageClauses?.find(clause => clause.token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;

/** Whether nothing is emitted for `node`. */
export function isTypeOnly({ ts }: Context, node: ts.Node): boolean {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return true;
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (ts.isTypeNode(node)) return !ts.isExpression(node);
  const modifiers = ts.canHaveModifiers(node) && !ts.isClassLike(node) ? node.modifiers : undefined;
  const isAbsent = ({ kind }: ts.Node): boolean =>
    kind === ts.SyntaxKind.DeclareKeyword || kind === ts.SyntaxKind.AbstractKeyword;
  return modifiers?.some(isAbsent) ?? false;
}

/** Whether an identifier stands for a variable's value, and is not the name of a declaration, member or label. */
export function isVariableUse({ ts }: Context, name: ts.Identifier): boolean {
  const parent = name.parent as ts.Node & Partial<Record<"name" | "propertyName" | "label", ts.Node>>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return parent.name !== name && parent.propertyName !== name && parent.label !== name;
}

/** The text of a member's name, unless it is computed. */
export const keyTextOf = ({ ts }: Context, name: ts.Node | undefined): string | undefined =>
  name !== undefined && (ts.isMemberName(name) || ts.isLiteralExpression(name)) ? name.text : undefined;

/** The `name` that JavaScript gives a function or class: empty if it has none, and undefined if that is computed. */
export function nameOf(context: Context, node: Callable): string | undefined {
  const { ts } = context;
  if (node.name !== undefined) return keyTextOf(context, node.name);
  if (!ts.isExpression(node)) return "default";
  const value = wrapped(context, node);
  const { parent } = value;
  if (ts.isExportAssignment(parent)) return parent.isExportEquals ? "" : "default";
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name.text;
  if (isAssignment(context, parent)) return ts.isIdentifier(parent.left) ? parent.left.text : "";
  const { name, initializer } = parent as Partial<ts.VariableDeclaration | ts.PropertyAssignment>;
  if (name === undefined || initializer !== value) return "";
  return ts.isComputedPropertyName(name) ? undefined : (keyTextOf(context, name) ?? "");
}
