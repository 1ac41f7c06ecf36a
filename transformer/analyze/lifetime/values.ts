// What types and syntax say about the values and variables that the analysis follows.
import type ts from "typescript";
import type { Context } from "../context";
import { isResumable } from "../functions";
import { kindOf, symbolOf, unwrap } from "../recognize";
import { functionOf, isWritten, wrapped } from "../syntax";
import { writesTo } from "../variables";

export type Variable = (ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement) & { name: ts.Identifier };
export type Literal = ts.ArrayLiteralExpression | ts.ObjectLiteralExpression;

/** An "array" may also be absent. "other" is surely no distributed array, though it may hold some. */
export type Sort = "primitive" | "array" | "other" | "unknown";

/** By declared types, as a call may have undone a narrowing. */
export function sortOf(context: Context, expression: ts.Expression): Sort {
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  const symbol = symbolOf(context, node);
  const type = ts.isElementAccessExpression(node)
    ? checker.getTypeAtLocation(node.expression).getNumberIndexType()
    : symbol
      ? checker.getTypeOfSymbol(symbol)
      : checker.getTypeAtLocation(node);
  return type === undefined ? "unknown" : sortOfType(context, type);
}

export const returnsArrays = (context: Context, helper: ts.SignatureDeclaration): boolean =>
  holdsArrays(context, context.checker.getSignatureFromDeclaration(helper)!.getReturnType());

/** Whether such a value is an array, or has one as a member. */
export function holdsArrays(context: Context, declared: ts.Type): boolean {
  const { checker } = context;
  const result = declared.getNonNullableType();
  if (sortOfType(context, result) === "primitive") return false;
  const isArray = (type: ts.Type | undefined): boolean => type !== undefined && sortOfType(context, type) === "array";
  if (isArray(result) || isArray(result.getNumberIndexType())) return true;
  const isField = ({ flags }: ts.Symbol): boolean => (flags & context.ts.SymbolFlags.Property) !== 0;
  return result.getProperties().some(member => isField(member) && isArray(checker.getTypeOfSymbol(member)));
}

function sortOfType(context: Context, type: ts.Type): Sort {
  const { NumberLike, StringLike, BooleanLike, BigIntLike, Undefined, Null } = context.ts.TypeFlags;
  const objects = (type.isUnion() ? type.types : [type]).filter(
    ({ flags }) => !(flags & (NumberLike | StringLike | BooleanLike | BigIntLike | Undefined | Null)),
  );
  if (objects.length === 0) return "primitive";
  if (objects.every(each => kindOf(context, each) === "array")) return "array";
  const isOther = (each: ts.Type): boolean =>
    (kindOf(context, each) ?? "array") !== "array" || each.getNumberIndexType() !== undefined;
  return objects.every(isOther) ? "other" : "unknown";
}

/** The function whose call runs `node`; or the class, namespace or file. */
export const ownerOf = ({ ts }: Context, node: ts.Node): ts.Node =>
  ts.findAncestor(
    node.parent,
    outer =>
      ts.isFunctionLike(outer) ||
      ts.isClassLike(outer) ||
      ts.isModuleDeclaration(outer) ||
      ts.isEnumDeclaration(outer) ||
      ts.isSourceFile(outer),
  )!;

/** The declaration that a binding pattern belongs to. */
export const rootOf = ({ ts }: Context, declaration: ts.Node): ts.Node =>
  ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;

/** A parameter, `let` or `const` that only its own references can reach, and that is set before later statements run. */
export function variableOf(context: Context, name: ts.Node): Variable | undefined {
  const { ts } = context;
  const declarations = ts.isIdentifier(name) ? symbolOf(context, name)?.declarations : undefined;
  if (declarations?.length !== 1 || declarations[0].getSourceFile() !== name.getSourceFile()) return undefined;
  const variable = declarations[0] as Variable;
  const root = rootOf(context, variable);
  if (ts.isParameter(root)) return ts.isParameterPropertyDeclaration(root, root.parent) ? undefined : variable;
  if (!ts.isVariableDeclaration(root) || !ts.isVariableDeclarationList(root.parent)) return undefined;
  const flavour = root.parent.flags & ts.NodeFlags.BlockScoped;
  const statement = root.parent.parent;
  const isLocal = ts.isVariableStatement(statement)
    ? statement.modifiers === undefined && (ts.isBlock(statement.parent) || ts.isSourceFile(statement.parent))
    : ts.isForStatement(statement);
  return isLocal && (flavour === ts.NodeFlags.Let || flavour === ts.NodeFlags.Const) ? variable : undefined;
}

/** The function, block, loop or file that a variable lives in. */
export function homeOf(context: Context, variable: Variable): ts.Node {
  const { ts } = context;
  const root = rootOf(context, variable);
  if (ts.isParameter(root)) return root.parent;
  const statement = root.parent.parent;
  return ts.isForStatement(statement) ? statement : statement.parent;
}

/** The references that get a value, and those that only replace it. */
type Uses = Readonly<Record<"reads" | "writes", readonly ts.Identifier[]>>;

const uses = new WeakMap<ts.Identifier, Uses>();

/** For the name that declares a local variable or function. */
export function usesOf(context: Context, name: ts.Identifier): Uses {
  if (!uses.has(name)) uses.set(name, findUses(context, name));
  return uses.get(name)!;
}

function findUses(context: Context, name: ts.Identifier): Uses {
  const { ts } = context;
  const symbol = symbolOf(context, name);
  const isScope = (node: ts.Node): boolean => ts.isBlock(node) || ts.isFunctionLike(node) || ts.isSourceFile(node);
  const all: ts.Identifier[] = [];
  (function visit(node: ts.Node): void {
    if (ts.isIdentifier(node) && node.text === name.text && node !== name && symbolOf(context, node) === symbol)
      all.push(node);
    if (!ts.isTypeQueryNode(node)) node.forEachChild(visit);
  })(ts.findAncestor(name.parent.parent, isScope)!);
  const isReplaced = (use: ts.Identifier): boolean => {
    const node = wrapped(context, use);
    const { parent } = node;
    if (ts.isShorthandPropertyAssignment(parent) && parent.name !== node) return false;
    const isCompound = ts.isBinaryExpression(parent) && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
    return !isCompound && isWritten(context, use);
  };
  return {
    reads: all.filter(use => !isReplaced(use)),
    writes: all.filter(isReplaced),
  };
}

/** The members of a literal, unless it has a spread, method or accessor, or sets its prototype. */
export function membersOf({ ts }: Context, literal: Literal): readonly ts.Expression[] | undefined {
  if (ts.isArrayLiteralExpression(literal))
    return literal.elements.some(ts.isSpreadElement) ? undefined : literal.elements;
  const members = literal.properties.map(property => {
    if (ts.isShorthandPropertyAssignment(property))
      return property.objectAssignmentInitializer ? undefined : property.name;
    const isPlain = ts.isPropertyAssignment(property) && ts.isIdentifier(property.name);
    return isPlain && property.name.getText() !== "__proto__" ? property.initializer : undefined;
  });
  return members.every(member => member !== undefined) ? members : undefined;
}

export const isLiteral = ({ ts }: Context, node: ts.Node): node is Literal =>
  ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node);

/** The ordinary function that a call certainly runs. A public method may be overridden. */
export const helperOf = (context: Context, call: ts.CallExpression): ts.FunctionLikeDeclaration | undefined =>
  context.ts.isOptionalChain(call) ? undefined : helperNamedBy(context, call.expression);

export function helperNamedBy(context: Context, name: ts.Expression): ts.FunctionLikeDeclaration | undefined {
  const { ts } = context;
  const callee = unwrap(context, name);
  const declarations = symbolOf(context, callee)?.declarations;
  if (declarations?.length !== 1 || !ts.isExternalModule(declarations[0].getSourceFile())) return undefined;
  const [declaration] = declarations;
  const isMethod = ts.isMethodDeclaration(declaration) && ts.isPrivateIdentifier(declaration.name);
  if (ts.isPropertyAccessExpression(callee) && !isMethod) {
    const owner = symbolOf(context, callee.expression)?.valueDeclaration;
    if (owner === undefined || !ts.isSourceFile(owner)) return undefined;
  }
  const helper = isMethod && !ts.getDecorators(declaration) ? declaration : functionOf(context, callee);
  if (helper?.body === undefined || isResumable(context, helper)) return undefined;
  return writesTo(context, symbolOf(context, callee)!).length === 0 ? helper : undefined;
}

export const parametersOf = (helper: ts.SignatureDeclaration): ts.ParameterDeclaration[] =>
  helper.parameters.filter(({ name }) => name.getText() !== "this");
