// The loop compiler, as its hosts see it.
import type ts from "typescript";
import type { Tier } from "../runtime/compiled/site";
import type { Context } from "./analyze/context";
import { emitNest } from "./emit/js/nest-call";
import { Syntax } from "./emit/js/syntax";
import { nestAt } from "./nests/nest";

export type { Tier };

export interface NestReport {
  /** The outermost `overall` or `at`. */
  readonly call: ts.CallExpression;
  readonly tier: Tier;
  /** What kept the nest from the tier above; empty for `simd`. */
  readonly reason: string;
}

/** The tier of each outermost loop nest, in source order. */
export function explainNests(context: Context, file: ts.SourceFile): NestReport[] {
  const reports: NestReport[] = [];
  const visit = (node: ts.Node): void => {
    const nest = nestAt(context, node);
    if (nest === undefined) return node.forEachChild(visit);
    reports.push({ call: nest.construct.call, tier: nest.tier, reason: nest.reason });
  };
  visit(file);
  return reports;
}

/** A `before` transformer that rewrites each nest. */
export function createRewriter(compiler: typeof ts, contextOf: () => Context): ts.TransformerFactory<ts.SourceFile> {
  return transformation => file => {
    // A script cannot import the runtime.
    if (!compiler.isExternalModule(file)) return file;
    const context = contextOf();
    const syntax = new Syntax(compiler, transformation);
    const { factory } = syntax;
    const sites: ts.Statement[] = [];
    const rewrite = (node: ts.Node): ts.Node => {
      // What an earlier transformer made has no types.
      const nest = node.pos >= 0 && compiler.isParseTreeNode(node) ? nestAt(context, node) : undefined;
      if (nest === undefined || nest.tier === "library") return compiler.visitEachChild(node, rewrite, transformation);
      const { call, site } = emitNest(context, syntax, nest, rewrite);
      sites.push(site);
      return call;
    };
    const rewritten = compiler.visitEachChild(file, rewrite, transformation);
    if (sites.length === 0) return file;

    const clause = factory.createImportClause(undefined, undefined, factory.createNamespaceImport(syntax.runtime));
    const statements = [...rewritten.statements, ...sites];
    const afterDirectives = statements.findIndex(
      statement => !compiler.isExpressionStatement(statement) || !compiler.isStringLiteral(statement.expression),
    );
    statements.splice(
      afterDirectives,
      0,
      factory.createImportDeclaration(undefined, clause, factory.createStringLiteral("hpts/compiled")),
    );
    return factory.updateSourceFile(
      rewritten,
      compiler.setTextRange(factory.createNodeArray(statements), file.statements),
    );
  };
}
