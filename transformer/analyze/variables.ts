// What the source says about a name: where it is declared, and whether it changes.
import type ts from "typescript";
import type { Context } from "./context";
import { isConstant, symbolOf, unwrap } from "./recognize";
import { contains, forEachNode, isWritten } from "./syntax";

export const declaredIn = (symbol: ts.Symbol, node: ts.Node): boolean =>
  symbol.valueDeclaration !== undefined && contains(node, symbol.valueDeclaration);

const writesByFile = new WeakMap<ts.SourceFile, Map<string, ts.Identifier[]>>();

/** The places that assign a variable after its declaration. Only its own file can. */
export function writesTo(context: Context, symbol: ts.Symbol): readonly ts.Identifier[] {
  const file = symbol.valueDeclaration?.getSourceFile();
  if (file === undefined) return [];
  if (!writesByFile.has(file)) {
    const writes = new Map<string, ts.Identifier[]>();
    forEachNode(context, file, node => {
      if (context.ts.isIdentifier(node) && isWritten(context, node) && !writes.get(node.text)?.push(node))
        writes.set(node.text, [node]);
    });
    writesByFile.set(file, writes);
  }
  return (writesByFile.get(file)!.get(symbol.name) ?? []).filter(name => symbolOf(context, name) === symbol);
}

/** Whether a captured variable keeps its value while `nest` runs, whatever the body calls. */
export function isSteady(context: Context, symbol: ts.Symbol, nest: ts.Node): boolean {
  const { ts } = context;
  const declaration = symbol.valueDeclaration;
  if (
    declaration === undefined ||
    isConstant(context, declaration) ||
    symbol.flags & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum)
  )
    return true;
  if (declaration.getSourceFile() !== nest.getSourceFile()) return false;
  // The function that declares it is waiting for the nest to end, so its own assignments cannot run.
  const ownerOf = (node: ts.Node): ts.Node | undefined =>
    ts.findAncestor(node.parent, outer => ts.isFunctionLike(outer) || ts.isClassLike(outer));
  const owner = ownerOf(declaration);
  const resumable = (owner as ts.FunctionDeclaration | undefined)?.asteriskToken !== undefined;
  return writesTo(context, symbol).every(write => !resumable && ownerOf(write) === owner && !contains(nest, write));
}

/** "Math.sqrt", "Infinity" and the like, where the name is the standard library's. */
export function standardName(context: Context, expression: ts.Expression): string | undefined {
  const { ts } = context;
  const node = unwrap(context, expression);
  if (ts.isPropertyAccessExpression(node)) {
    const owner = standardName(context, node.expression);
    return owner && `${owner}.${node.name.text}`;
  }
  const declaration = ts.isIdentifier(node) ? symbolOf(context, node)?.valueDeclaration : undefined;
  if (declaration === undefined) return undefined;
  const file = declaration.getSourceFile();
  if (file.isDeclarationFile && /(^|\/)lib\.[\w.]+\.d\.ts$/.test(file.fileName) && !ts.isExternalModule(file))
    return (node as ts.Identifier).text;
  if (file !== node.getSourceFile() || !isConstant(context, declaration)) return undefined;
  // const { sqrt } = Math, or const sqrt = Math.sqrt
  const isPart =
    ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent) && !declaration.dotDotDotToken;
  const source = (isPart ? declaration.parent.parent : declaration) as ts.VariableDeclaration;
  const name =
    ts.isVariableDeclaration(source) && source.initializer && source.end <= node.pos
      ? standardName(context, source.initializer)
      : undefined;
  return isPart ? name && `${name}.${(declaration.propertyName ?? declaration.name).getText()}` : name;
}
