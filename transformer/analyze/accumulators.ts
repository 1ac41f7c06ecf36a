// Variables that a body assigns, and that nothing else can see while its loops run.
import type ts from "typescript";
import type { Context } from "./context";
import { symbolOf } from "./recognize";
import { constructAround, contains, forEachNode, isWritten, referencesTo } from "./syntax";

/** A use of each. The engine allocates whenever a closure stores a fraction in a captured variable, so loops work on copies. */
export function accumulatorsOf(context: Context, body: ts.FunctionLikeDeclaration): Map<ts.Symbol, ts.Identifier> {
  const { ts } = context;
  const written = new Map<ts.Symbol, ts.Identifier>();
  forEachNode(context, body, node => {
    const symbol = ts.isIdentifier(node) && isWritten(context, node) ? symbolOf(context, node) : undefined;
    if (symbol !== undefined) written.set(symbol, node as ts.Identifier);
  });
  return new Map([...written].filter(([symbol]) => isUnseen(context, symbol.valueDeclaration, body)));
}

function isUnseen(context: Context, declaration: ts.Node | undefined, body: ts.FunctionLikeDeclaration): boolean {
  const { ts } = context;
  if (declaration === undefined || !ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name))
    return false;
  const isLet =
    ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Let && ts.isVariableStatement(declaration.parent.parent);
  const isExposed = ts.getCombinedModifierFlags(declaration) & (ts.ModifierFlags.Export | ts.ModifierFlags.Ambient);
  if (!isLet || isExposed || declaration.getSourceFile() !== body.getSourceFile() || declaration.end > body.pos)
    return false;
  if (ts.isCaseOrDefaultClause(declaration.parent.parent.parent)) return false;
  const isScope = (node: ts.Node): boolean => ts.isFunctionLike(node) || ts.isClassLike(node);
  // The code that declares it, and the bodies written there, wait for the loops to end. Any other function might run.
  const mayRun = (node: ts.Node): boolean =>
    isScope(node) && !contains(node, declaration) && !constructAround(context, node);
  return referencesTo(context, declaration.name).every(use => {
    if (ts.isExportSpecifier(use.parent) || ts.isShorthandPropertyAssignment(use.parent)) return false;
    return !ts.findAncestor(use, mayRun) && (!contains(body, use) || ts.findAncestor(use, isScope) === body);
  });
}
