// Which files the plugin has to look at, from imports and text alone: most files of a large project cost it nothing.
import type ts from "typescript";
import type { Context } from "./context";
import { declaresIntrinsics } from "./recognize";

/** A loop or an access shows one of these even when its imports are renamed. */
const TELLTALE = /\bhpts\b|\boverall\b|\.(?:at|set|section|sub|for|rng|dim)\(/;

const graphs = new WeakMap<ts.TypeChecker, Map<ts.SourceFile, ts.SourceFile[]>>();

function importsOf({ checker }: Context, file: ts.SourceFile): ts.SourceFile[] {
  if (!graphs.has(checker)) graphs.set(checker, new Map());
  const graph = graphs.get(checker)!;
  if (!graph.has(file)) {
    const specifiers = (file as ts.SourceFile & { imports?: readonly ts.StringLiteralLike[] }).imports ?? [];
    graph.set(file, specifiers.flatMap(specifier => checker.getSymbolAtLocation(specifier)?.valueDeclaration?.getSourceFile() ?? []));
  }
  return graph.get(file)!;
}

/** `file` and everything that it imports, directly or not. */
export function importClosure(context: Context, file: ts.SourceFile): ts.SourceFile[] {
  const closure = new Set([file]);
  for (const member of closure) for (const imported of importsOf(context, member)) closure.add(imported);
  return [...closure];
}

/** Whether a source file may hold something to check or to rewrite. */
export function usesHpts(context: Context, file: ts.SourceFile): boolean {
  if (file.isDeclarationFile) return false;
  const looksSo = TELLTALE.test(file.text) || importsOf(context, file).some(imported => imported.text.includes("hpts"));
  return looksSo && importClosure(context, file).some(declaresIntrinsics);
}
