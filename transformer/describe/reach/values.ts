// Which function a value is, where names tell.
import path from "node:path";
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isCallable } from "../../analyze/functions";
import type { Callable } from "../../analyze/functions";
import { clusterOf, importsOf } from "../../analyze/imports";
import { declaresIntrinsics, isConstant, symbolOf, unwrap } from "../../analyze/recognize";
import { reachesHpts } from "../../analyze/usage";

export interface Resolution {
  readonly callables: readonly Callable[];
  /** Whether it can be no other function of the program's. */
  readonly isComplete: boolean;
}

const UNRESOLVED: Resolution = { callables: [], isComplete: false };

export function resolve(context: Context, expression: ts.Expression, depth = 0): Resolution {
  const { ts } = context;
  const node = unwrap(context, expression);
  if (isCallable(context, node)) return { callables: [node], isComplete: true };
  if (depth > 8) return UNRESOLVED;
  if (ts.isExpressionWithTypeArguments(node)) return resolve(context, node.expression, depth + 1);
  if (ts.isConditionalExpression(node)) {
    const [yes, no] = [node.whenTrue, node.whenFalse].map(part => resolve(context, part, depth + 1));
    return { callables: [...yes.callables, ...no.callables], isComplete: yes.isComplete && no.isComplete };
  }
  const symbol = symbolOf(context, node);
  const declaration = symbol?.valueDeclaration;
  if (symbol === undefined || declaration === undefined) return UNRESOLVED;
  if (declaration.getSourceFile().isDeclarationFile) return { callables: [], isComplete: true };
  if (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class))
    return { callables: symbol.declarations!.filter(each => isCallable(context, each)), isComplete: true };
  if (ts.isExportAssignment(declaration)) return resolve(context, declaration.expression, depth + 1);
  if (!isConstant(context, declaration)) return UNRESOLVED;
  if (ts.isVariableDeclaration(declaration) && declaration.initializer !== undefined)
    return resolve(context, declaration.initializer, depth + 1);
  // const { sqrt } = Math
  const source = ts.isBindingElement(declaration) ? declaration.parent.parent.initializer : undefined;
  const owner = source && symbolOf(context, source)?.valueDeclaration;
  return { callables: [], isComplete: owner?.getSourceFile().isDeclarationFile ?? false };
}

/** Whether a file declares another package that is built on hpts, and so may have loops of its own. */
export function isPackageWithLoops(context: Context, file: ts.SourceFile): boolean {
  if (!file.isDeclarationFile || declaresIntrinsics(file) || !reachesHpts(clusterOf(context, file))) return false;
  const isBeside = (other: ts.SourceFile): boolean => path.dirname(other.fileName) === path.dirname(file.fileName);
  return !importsOf(context, file).some(other => declaresIntrinsics(other) && isBeside(other));
}

/** Whether the standard library, hpts or a package without loops declares this. */
export function isForeign(context: Context, symbol: ts.Symbol | undefined): boolean {
  const file = symbol?.declarations?.[0]?.getSourceFile();
  return file !== undefined && file.isDeclarationFile && !isPackageWithLoops(context, file);
}
