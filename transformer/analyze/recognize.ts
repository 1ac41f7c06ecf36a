// Tells hpts's own functions and types from a program's, by declaration: renames and re-exports work, look-alikes do not.
import type ts from "typescript";
import type { Context } from "./context";
import { importsOf } from "./imports";

export type Kind = "array" | "range" | "header" | "location" | "group";

/** The first line of each file in types/ that declares something with a meaning for the compiler. */
const MARK = "// @hpts-intrinsics";

const ALL_DTYPES = [
  "float64",
  "float32",
  "int32",
  "uint32",
  "int16",
  "uint16",
  "int8",
  "uint8",
  "int64",
  "bool",
  "object",
];

/** A method that each kind has and no later one does. */
const TELLING_METHODS: readonly (readonly [Kind, string])[] = [
  ["array", "section"],
  ["location", "plus"],
  ["range", "sub"],
  ["header", "overall"],
  ["group", "member"],
];

export const declaresIntrinsics = (file: ts.SourceFile): boolean =>
  file.isDeclarationFile && file.text.startsWith(MARK);

/** What a call invokes, if hpts declares it: "overall", "BlockRange", "DistArray.at", "Range.overall" and so on. */
export function intrinsicOf(context: Context, call: ts.CallExpression | ts.NewExpression): string | undefined {
  return intrinsicNamedBy(context, call.expression, 0);
}

/** The function of hpts/io or hpts/team that a call invokes. Their declarations lie beside the intrinsics'. */
export function companionOf(context: Context, call: ts.CallExpression): string | undefined {
  const declaration = symbolOf(context, call.expression)?.valueDeclaration;
  if (declaration === undefined || !context.ts.isFunctionDeclaration(declaration)) return undefined;
  const file = declaration.getSourceFile();
  const folderOf = ({ fileName }: ts.SourceFile): string => fileName.slice(0, fileName.lastIndexOf("/"));
  const isBeside = (other: ts.SourceFile): boolean => declaresIntrinsics(other) && folderOf(other) === folderOf(file);
  return file.isDeclarationFile && importsOf(context, file).some(isBeside) ? declaration.name?.text : undefined;
}

function intrinsicNamedBy(context: Context, expression: ts.Expression, aliases: number): string | undefined {
  const { ts } = context;
  const symbol = symbolOf(context, expression);
  const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
  if (symbol === undefined || declaration === undefined) return undefined;
  if (isIntrinsic(symbol)) {
    if (!ts.isMethodDeclaration(declaration) && !ts.isMethodSignature(declaration)) return symbol.name;
    const owner = (declaration.parent as ts.ClassDeclaration).name!.text;
    return aliases > 0 ? undefined : `${owner === "Header" ? "Range" : owner}.${symbol.name}`;
  }
  // Only a constant is surely the function itself: anything else of type `typeof overall` may be a wrapper.
  if (aliases > 8 || !isConstant(context, declaration)) return undefined;
  if (ts.isVariableDeclaration(declaration))
    return declaration.initializer && intrinsicNamedBy(context, declaration.initializer, aliases + 1);
  return ts.isBindingElement(declaration) ? destructuredIntrinsic(context, declaration) : undefined;
}

/** `const { overall } = await import("hpts")` */
function destructuredIntrinsic({ ts, checker }: Context, element: ts.BindingElement): string | undefined {
  const name = element.propertyName ?? element.name;
  if (!ts.isObjectBindingPattern(element.parent) || !ts.isIdentifier(name)) return undefined;
  const property = checker.getTypeAtLocation(element.parent).getProperty(name.text);
  const symbol = property && resolveAlias({ ts, checker }, property);
  return symbol && symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class) && isIntrinsic(symbol)
    ? symbol.name
    : undefined;
}

const isIntrinsic = (symbol: ts.Symbol | undefined): boolean =>
  symbol?.declarations !== undefined &&
  symbol.declarations.length > 0 &&
  symbol.declarations.every(node => declaresIntrinsics(node.getSourceFile()));

const resolveAlias = ({ ts, checker }: Context, symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** Whether a `const` or `using` statement makes this declaration. */
export const isConstant = ({ ts }: Context, declaration: ts.Node): boolean =>
  (ts.getCombinedNodeFlags(declaration) & (ts.NodeFlags.Const | ts.NodeFlags.Using)) !== 0;

/** `expression` without the parentheses, assertions and `!` around it. */
export function unwrap({ ts }: Context, expression: ts.Expression): ts.Expression {
  while (
    ts.isParenthesizedExpression(expression) ||
    ts.isNonNullExpression(expression) ||
    ts.isAssertionExpression(expression) ||
    ts.isSatisfiesExpression(expression)
  )
    expression = expression.expression;
  return expression;
}

/** What a name or property access refers to, through imports and re-exports. */
export function symbolOf(context: Context, expression: ts.Expression): ts.Symbol | undefined {
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;
  const isShorthand = ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
  const symbol = isShorthand
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  return symbol && checker.getExportSymbolOfSymbol(resolveAlias(context, symbol));
}

const kinds = new WeakMap<ts.Type, Kind | undefined>();

/** What every value of `type` is. A type that allows both a range and an `x.for(…)` is a header. */
export function kindOf({ checker }: Context, type: ts.Type): Kind | undefined {
  if (!kinds.has(type)) {
    const apparent = checker.getApparentType(type);
    kinds.set(
      type,
      TELLING_METHODS.find(([, method]) => isIntrinsic(checker.getPropertyOfType(apparent, method)))?.[0],
    );
  }
  return kinds.get(type);
}

/** The dtypes that an array of this type may have. */
export function dtypesOf({ checker }: Context, arrayType: ts.Type): string[] {
  const property = checker.getPropertyOfType(checker.getApparentType(arrayType), "dtype");
  const declared = property && checker.getTypeOfSymbol(property);
  const type = declared && (checker.getBaseConstraintOfType(declared) ?? declared);
  const members = type?.isUnion() ? type.types : [type];
  return ALL_DTYPES.filter(dtype => members.some(member => !member?.isStringLiteral() || member.value === dtype));
}
