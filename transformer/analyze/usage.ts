// Which files the plugin has to look at, from imports and text alone: most files of a large project cost it nothing.
import type ts from "typescript";
import type { Context } from "./context";
import { clusterOf, foldImports, importsOf } from "./imports";
import { declaresIntrinsics } from "./recognize";

/** A loop over a range that came from far away still shows one of these. */
const TELLTALE = /\boverall\b|\.(?:section|rng)\(/;

export const reachesHpts = foldImports<boolean>(
  (files, imported) => imported.includes(true) || files.some(declaresIntrinsics),
);

/** Whether a source file may hold something to check or to rewrite. */
export function usesHpts(context: Context, file: ts.SourceFile): boolean {
  if (file.isDeclarationFile || !reachesHpts(clusterOf(context, file))) return false;
  if (TELLTALE.test(file.text)) return true;
  // Its neighbours, and what they pass on, may offer hpts's functions under other names.
  const near = new Set([file, ...importsOf(context, file)]);
  for (const other of near) {
    if (other.text.includes("hpts")) return true;
    if (!other.statements.some(context.ts.isExportDeclaration)) continue;
    for (const imported of importsOf(context, other)) if (reachesHpts(clusterOf(context, imported))) near.add(imported);
  }
  return false;
}
