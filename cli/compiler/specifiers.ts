import path from "node:path";
import { pathToFileURL } from "node:url";
import type ts from "typescript";
import type { Script } from "./script";
import { compiler } from "./typescript";

/**
 * `import "./grid.js"` → the compiled grid.ts in the cache, and `import "./data.json"` → the original, by absolute path.
 * `new URL("./solver.js", import.meta.url)`, as for a worker, also finds the compiled solver.ts.
 * It runs last, when imports of types are gone and CommonJS has its `require` calls.
 */
export function redirectSpecifiers(
  script: Script,
  file: ts.SourceFile,
  outputs: ReadonlyMap<string, string>,
  system: ts.System,
): ts.TransformerFactory<ts.SourceFile> {
  const ts = compiler();
  const beside = (specifier: string): string => path.resolve(path.dirname(file.fileName), specifier);
  const toUrl = (target: string): string => pathToFileURL(target).href;

  function imported(specifier: string): string | undefined {
    const resolved = script.resolved(file, specifier);
    if (resolved !== undefined && outputs.has(path.resolve(resolved))) return outputs.get(path.resolve(resolved));
    const isRelative = /^\.\.?(?:\/|$)/.test(specifier);
    const isLocalScript =
      resolved !== undefined &&
      /\.(?:[cm]?js|json)$/.test(resolved) &&
      (isRelative || !resolved.includes("/node_modules/"));
    return isLocalScript ? resolved : isRelative ? beside(specifier) : undefined;
  }

  const located = (specifier: string): string | undefined =>
    /\.[cm]?js$/.test(specifier) && !system.fileExists(beside(specifier))
      ? outputs.get(beside(specifier).replace(/js$/, "ts"))
      : undefined;

  function redirected(parent: ts.Node, literal: ts.StringLiteralLike): string | undefined {
    const asUrl = (target: string | undefined): string | undefined => target && toUrl(target);
    if (ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent)) return asUrl(imported(literal.text));
    if ((!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) || parent.arguments?.[0] !== literal)
      return undefined;
    const {
      expression: callee,
      arguments: [, base],
    } = parent;
    if (callee.kind === ts.SyntaxKind.ImportKeyword) return asUrl(imported(literal.text));
    if (ts.isIdentifier(callee) && callee.text === "require") return imported(literal.text);
    const isOwnUrl = base !== undefined && ts.isPropertyAccessExpression(base) && ts.isMetaProperty(base.expression);
    return ts.isIdentifier(callee) && callee.text === "URL" && isOwnUrl ? asUrl(located(literal.text)) : undefined;
  }

  return transformation => {
    const visit = (parent: ts.Node): ts.Node =>
      ts.visitEachChild(
        parent,
        child => {
          if (!ts.isStringLiteralLike(child)) return visit(child);
          const target = redirected(parent, child);
          return target === undefined ? child : ts.factory.createStringLiteral(target);
        },
        transformation,
      );
    return root => ts.visitEachChild(visit(root) as ts.SourceFile, typeJsonImport, transformation);
  };
}

/** `import data from "./data.json"` → `… with { type: "json" }`, which Node needs and a bundler's rules do not ask for. */
function typeJsonImport(node: ts.Node): ts.Node {
  const ts = compiler();
  const { factory } = ts;
  if (
    !ts.isImportDeclaration(node) ||
    node.attributes ||
    !(node.moduleSpecifier as ts.StringLiteral).text.endsWith(".json")
  )
    return node;
  const type = factory.createImportAttribute(factory.createIdentifier("type"), factory.createStringLiteral("json"));
  return factory.updateImportDeclaration(
    node,
    node.modifiers,
    node.importClause,
    node.moduleSpecifier,
    factory.createImportAttributes(factory.createNodeArray([type])),
  );
}
