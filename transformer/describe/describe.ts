// A function, method, accessor or class as the plain data that the specialiser reads.
import { createHash } from "node:crypto";
import path from "node:path";
import type ts from "typescript";
import { DESCRIPTION_VERSION } from "../../runtime/compiled/description";
import type { Code, Command, Description, Source } from "../../runtime/compiled/description";
import type { Context } from "../analyze/context";
import { isResumable } from "../analyze/functions";
import type { Callable } from "../analyze/functions";
import { lineOf } from "../analyze/syntax";
import { classCodeOf } from "./class";
import { codeOf } from "./code";
import { repetitionOf } from "./commands";
import type { Repeating } from "./commands";
import type { LinkTable } from "./links";
import { Scope } from "./scope";

export const digest = (text: string): string => createHash("sha256").update(text).digest("base64url").slice(0, 16);

export function isDescribable(context: Context, node: Callable): boolean {
  const { ts } = context;
  if (node.getSourceFile().isDeclarationFile) return false;
  if (ts.isClassLike(node)) {
    const parts = [node, ...node.members.flatMap(each => [each, ...(ts.isFunctionLike(each) ? each.parameters : [])])];
    const isDecorated = parts.some(part => ts.canHaveDecorators(part) && ts.getDecorators(part) !== undefined);
    return !isDecorated && !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient);
  }
  if (node.body === undefined || isResumable(context, node) || ts.isConstructorDeclaration(node)) return false;
  if (ts.isAccessor(node) && ts.isPrivateIdentifier(node.name)) return false;
  return !ts.isClassElement(node) || !ts.isClassLike(node.parent) || isDescribable(context, node.parent);
}

/** Adds the links that the code needs to `table`. Only a class depends on `options`. */
export function sourceOf(context: Context, node: Callable, table: LinkTable, options: ts.CompilerOptions): Source {
  const scope = new Scope(context, node, table);
  const code = context.ts.isClassLike(node) ? classCodeOf(scope, node, options) : codeOf(scope, node);
  return { file: path.basename(node.getSourceFile().fileName), names: scope.names, code };
}

/** As `TimeLoopSite` has it. */
export function timeLoopSourceOf(context: Context, loop: Repeating, table: LinkTable): Source {
  const scope = new Scope(context, loop, table);
  const line = lineOf(loop);
  let command: Command = ["loop", line, repetitionOf(scope, loop)];
  for (let outer = loop.parent; context.ts.isLabeledStatement(outer); outer = outer.parent)
    command = ["label", line, outer.label.text, command];
  const code: Code = { name: "", line, form: "arrow", parameters: [], hoisted: [], body: [command] };
  return { file: path.basename(loop.getSourceFile().fileName), names: scope.names, code };
}

export function descriptionOf(source: Source): Description {
  const text = JSON.stringify(source);
  return { version: DESCRIPTION_VERSION, id: digest(text), text };
}
