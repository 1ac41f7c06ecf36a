// Calls of methods and callbacks, whose function is known only at run time.
import type ts from "typescript";
import { MOST_ARGUMENTS } from "../../../runtime/compiled/voucher";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { symbolOf, unwrap } from "../recognize";
import { argumentsOf, functionOf, wrapped } from "../syntax";
import { useIn } from "./summary";
import type { Summary } from "./summary";
import { holdsArrays, ownerOf, sortOf } from "./values";

export interface Dispatch {
  readonly call: ts.CallExpression;
  readonly callee: ts.Identifier | ts.PropertyAccessExpression;
  /** The method that the receiver's type has, if that has a body. */
  readonly method: ts.MethodDeclaration | undefined;
}

/** Undefined unless the project declares the callee, and emitted code can look at it before the call. */
export function dispatchOf(context: Context, call: ts.CallExpression): Dispatch | undefined {
  const { ts } = context;
  const callee = unwrap(context, call.expression);
  const isPublic =
    ts.isPropertyAccessExpression(callee) &&
    ts.isIdentifier(callee.name) &&
    callee.expression.kind !== ts.SyntaxKind.SuperKeyword;
  if (!isPublic && !ts.isIdentifier(callee)) return undefined;
  const mayBeSkipped = ts.isOptionalChain(call) && !ts.isExpressionStatement(wrapped(context, call).parent);
  if (mayBeSkipped || ts.isOptionalChain(callee) || !isInProject(context, callee)) return undefined;
  if ((argumentsOf(context, call)?.length ?? Infinity) > MOST_ARGUMENTS || functionOf(context, callee))
    return undefined;
  const [declaration, ...others] = symbolOf(context, callee)!.declarations!;
  const method =
    ts.isMethodDeclaration(declaration) && declaration.body && others.length === 0 ? declaration : undefined;
  return method && isResumable(context, method) ? undefined : { call, callee, method };
}

export const isInProject = (context: Context, callee: ts.Expression): boolean =>
  symbolOf(context, callee)?.declarations?.some(each => !each.getSourceFile().isDeclarationFile) ?? false;

/** What to assume of it: that it does no worse than the `declared` method, or else that it keeps no array. */
export function expectedOf(context: Context, { call }: Dispatch, declared: Summary | undefined): Summary {
  const { ts, checker } = context;
  const isArray = (argument: ts.Expression): boolean => sortOf(context, argument) === "array";
  const isFresh =
    declared?.isFresh ?? (call.arguments.some(isArray) && holdsArrays(context, checker.getTypeAtLocation(call)));
  const uses = call.arguments.map((argument, position) => {
    const type = checker.getTypeAtLocation(argument);
    if (!holdsArrays(context, type) && !(type.flags & ts.TypeFlags.Any)) return "keeps";
    if (declared !== undefined) return useIn(declared, position);
    return isFresh && isArray(argument) ? "returns" : "borrows";
  });
  return { uses, isFresh, needs: [] };
}

/** The method whose `this` is that of the code within `owner`. */
export function methodOf(context: Context, owner: ts.Node): ts.MethodDeclaration | undefined {
  while (context.ts.isArrowFunction(owner)) owner = ownerOf(context, owner);
  return context.ts.isMethodDeclaration(owner) ? owner : undefined;
}

/** `this.inner.apply` → ["inner", "apply"], if each of these is a method or read-only. */
export function pathFromThis(context: Context, expression: ts.Expression): string[] | undefined {
  const { ts } = context;
  const node = unwrap(context, expression);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return [];
  if (!ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.name)) return undefined;
  const isFixed = (declaration: ts.Declaration): boolean =>
    ts.isMethodDeclaration(declaration) ||
    ts.isMethodSignature(declaration) ||
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly) !== 0;
  const before = symbolOf(context, node)?.declarations?.every(isFixed) && pathFromThis(context, node.expression);
  return before ? [...before, node.name.text] : undefined;
}
