// What the source says about a name: where it is declared, whether it changes, what constant or function it stands for.
import type ts from "typescript";
import type { Context } from "../context";
import { isConstant, symbolOf, unwrap } from "../recognize";
import { contains } from "../syntax";

export type FunctionNode = (ts.ArrowFunction | ts.FunctionExpression | ts.FunctionDeclaration) & {
  readonly body: ts.ConciseBody;
};

/** One symbol for a variable, whether it is reached as a local or as an export. */
export function variableOf(context: Context, name: ts.Expression): ts.Symbol | undefined {
  const symbol = symbolOf(context, name);
  return symbol && context.checker.getExportSymbolOfSymbol(symbol);
}

export const declaredIn = (symbol: ts.Symbol, node: ts.Node): boolean =>
  symbol.valueDeclaration !== undefined && contains(node, symbol.valueDeclaration);

/** Whether any node under `root`, itself included, passes `test`. Nodes that `skip` accepts are not entered. */
export function someNode(root: ts.Node, test: (node: ts.Node) => boolean, skip?: (node: ts.Node) => boolean): boolean {
  return test(root) || root.forEachChild(child => !skip?.(child) && someNode(child, test, skip)) === true;
}

/** Whether this expression is written to, by assignment, destructuring, `++` or a `for…of` head. */
function isWritten(context: Context, node: ts.Node): boolean {
  const { ts } = context;
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    return (
      parent.left === node &&
      parent.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
      parent.operatorToken.kind <= ts.SyntaxKind.LastAssignment
    );
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node && isWritten(context, parent.parent);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node && isWritten(context, parent.parent);
  if (ts.isSpreadAssignment(parent)) return isWritten(context, parent.parent);
  const passesOn =
    ts.isArrayLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    (ts.isExpression(parent) && unwrap(context, parent) !== parent);
  return passesOn && isWritten(context, parent);
}

const writesByFile = new WeakMap<ts.SourceFile, Map<string, ts.Identifier[]>>();

/** The places that assign a variable after its declaration. Only its own file can. */
export function writesTo(context: Context, symbol: ts.Symbol): readonly ts.Identifier[] {
  const file = symbol.valueDeclaration?.getSourceFile();
  if (file === undefined) return [];
  if (!writesByFile.has(file)) {
    const writes = new Map<string, ts.Identifier[]>();
    someNode(file, node => {
      if (context.ts.isIdentifier(node) && isWritten(context, node))
        writes.set(node.text, [...(writes.get(node.text) ?? []), node]);
      return false;
    });
    writesByFile.set(file, writes);
  }
  return (writesByFile.get(file)!.get(symbol.name) ?? []).filter(name => variableOf(context, name) === symbol);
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

/** The initialiser of a `const` in the same file as `name`. Output never depends on the text of another file. */
function initialiserOf(context: Context, name: ts.Expression): ts.Expression | undefined {
  const { ts } = context;
  const declaration = ts.isIdentifier(name) ? variableOf(context, name)?.valueDeclaration : undefined;
  if (declaration === undefined || !ts.isVariableDeclaration(declaration) || !isConstant(context, declaration))
    return undefined;
  return declaration.getSourceFile() === name.getSourceFile() ? declaration.initializer : undefined;
}

/** The function that an expression surely is, if this file shows it. */
export function functionOf(context: Context, expression: ts.Expression): FunctionNode | undefined {
  const { ts } = context;
  const node = unwrap(context, expression);
  const value = unwrap(context, initialiserOf(context, node) ?? node);
  if (ts.isArrowFunction(value) || ts.isFunctionExpression(value)) return value;
  const symbol = ts.isIdentifier(node) ? variableOf(context, node) : undefined;
  const bodies = symbol?.declarations?.filter(
    (declaration): declaration is FunctionNode =>
      ts.isFunctionDeclaration(declaration) && declaration.body !== undefined,
  );
  if (bodies?.length !== 1 || bodies[0].getSourceFile() !== node.getSourceFile()) return undefined;
  return writesTo(context, symbol!).length === 0 ? bodies[0] : undefined;
}

/** "Math.sqrt", "Infinity" and the like, where the name is the standard library's. */
export function standardName(context: Context, expression: ts.Expression): string | undefined {
  const { ts } = context;
  const node = unwrap(context, expression);
  if (ts.isPropertyAccessExpression(node)) {
    const owner = standardName(context, node.expression);
    return owner && `${owner}.${node.name.text}`;
  }
  const declaration = ts.isIdentifier(node) ? variableOf(context, node)?.valueDeclaration : undefined;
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

const STANDARD_CONSTANTS: Readonly<Record<string, number>> = Object.fromEntries([
  ["Infinity", Infinity],
  ["NaN", NaN],
  ...Object.entries({ Math, Number }).flatMap(([owner, object]) =>
    Object.getOwnPropertyNames(object)
      .filter(key => /^[A-Z]/.test(key))
      .map(key => [`${owner}.${key}`, object[key as never]]),
  ),
]);

/** The number that an expression of literals and this file's constants comes to. */
export function constantOf(context: Context, expression: ts.Expression, depth = 0): number | undefined {
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  const valueOf = (part: ts.Expression | undefined): number | undefined =>
    part && depth < 16 ? constantOf(context, part, depth + 1) : undefined;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isPrefixUnaryExpression(node)) {
    const operand = node.operator === ts.SyntaxKind.MinusToken ? valueOf(node.operand) : undefined;
    return operand === undefined ? undefined : -operand;
  }
  if (ts.isBinaryExpression(node)) {
    const left = valueOf(node.left);
    const right = left === undefined ? undefined : valueOf(node.right);
    if (left === undefined || right === undefined) return undefined;
    return ({ "+": left + right, "-": left - right, "*": left * right, "/": left / right } as Record<string, number>)[
      node.operatorToken.getText()
    ];
  }
  if (ts.isPropertyAccessExpression(node)) {
    const member = symbolOf(context, node)?.valueDeclaration;
    const value =
      member !== undefined && ts.isEnumMember(member) && member.getSourceFile() === node.getSourceFile()
        ? checker.getConstantValue(member)
        : undefined;
    if (typeof value === "number") return value;
  }
  return STANDARD_CONSTANTS[standardName(context, node) ?? ""] ?? valueOf(initialiserOf(context, node));
}

/** "`source text` on line 12", for a reason. */
export function quote(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  return `\`${text.length > 48 ? `${text.slice(0, 47)}…` : text}\` on line ${lineOf(node)}`;
}

export const lineOf = (node: ts.Node): number =>
  node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
