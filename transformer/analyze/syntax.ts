// Questions about the shape of the source.
import type ts from "typescript";
import type { Context } from "./context";
import { intrinsicOf, isConstant, symbolOf, unwrap } from "./recognize";

/** Whether any node under `root`, itself included, passes `test`. Nodes that `skip` accepts are not entered. */
export function someNode(root: ts.Node, test: (node: ts.Node) => boolean, skip?: (node: ts.Node) => boolean): boolean {
  return test(root) || root.forEachChild(child => !skip?.(child) && someNode(child, test, skip)) === true;
}

export function forEachNode(_context: Context, root: ts.Node, visit: (node: ts.Node) => void): void {
  someNode(root, node => {
    visit(node);
    return false;
  });
}

export const lineOf = (node: ts.Node): number =>
  node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;

export const contains = (outer: ts.Node, inner: ts.Node): boolean =>
  outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();

/** The source of a node on one short line. */
export function textOf(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

/** `node` with the parentheses and assertions around it. */
export function wrapped(context: Context, node: ts.Expression): ts.Expression {
  while (context.ts.isExpression(node.parent) && unwrap(context, node.parent) === unwrap(context, node))
    node = node.parent;
  return node;
}

/** What a method is called on. */
export function receiverOf(context: Context, call: ts.CallExpression | ts.NewExpression): ts.Expression | undefined {
  const callee = unwrap(context, call.expression);
  return context.ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
}

/** The arguments of a call, unless a spread hides which is which. */
export const argumentsOf = (
  { ts }: Context,
  call: ts.CallExpression | ts.NewExpression,
): readonly ts.Expression[] | undefined =>
  call.arguments?.some(ts.isSpreadElement) ? undefined : (call.arguments ?? []);

/** An `on`, `at` or `overall`. */
export interface Construct {
  readonly name: "on" | "at" | "overall";
  readonly call: ts.CallExpression;
  /** One for each location that it binds. */
  readonly headers: readonly ts.Expression[];
  /** What is evaluated before the body: the headers, with the index after the range for `at`. */
  readonly operands: readonly ts.Expression[];
  readonly body: ts.Expression;
  /** The body, if it is written in the call. */
  readonly inline: ts.ArrowFunction | ts.FunctionExpression | undefined;
}

export function constructOf(context: Context, call: ts.Node): Construct | undefined {
  if (!context.ts.isCallExpression(call)) return undefined;
  const intrinsic = intrinsicOf(context, call);
  const name = intrinsic === "Range.overall" ? "overall" : intrinsic;
  if (name !== "overall" && name !== "at" && name !== "on") return undefined;
  const given = argumentsOf(context, call);
  const body = given?.at(-1);
  if (given === undefined || body === undefined) return undefined;
  const operands = intrinsic === name ? given.slice(0, -1) : [receiverOf(context, call)!];
  const headers = name === "overall" ? operands : name === "at" ? [given[0]] : [];
  const value = unwrap(context, body);
  return { name, call, headers, operands, body, inline: isFunctionValue(context, value) ? value : undefined };
}

export const isFunctionValue = ({ ts }: Context, node: ts.Node): node is ts.ArrowFunction | ts.FunctionExpression =>
  ts.isArrowFunction(node) || ts.isFunctionExpression(node);

/** The construct whose body `node` is, written in place. */
export function constructAround(context: Context, node: ts.Node): Construct | undefined {
  if (!isFunctionValue(context, node)) return undefined;
  const argument = wrapped(context, node);
  const construct = constructOf(context, argument.parent);
  return construct?.body === argument ? construct : undefined;
}

/** The function that an expression certainly is: itself, or what its name was declared as. */
export function functionOf(context: Context, expression: ts.Expression): ts.FunctionLikeDeclaration | undefined {
  const { ts } = context;
  const node = unwrap(context, expression);
  if (isFunctionValue(context, node)) return node;
  const declarations = symbolOf(context, node)?.declarations;
  const declaration = declarations?.length === 1 ? declarations[0] : undefined;
  if (declaration === undefined) return undefined;
  if (ts.isFunctionDeclaration(declaration)) return declaration.body && declaration;
  const value =
    ts.isVariableDeclaration(declaration) &&
    isConstant(context, declaration) &&
    declaration.initializer &&
    unwrap(context, declaration.initializer);
  return value && isFunctionValue(context, value) ? value : undefined;
}

const identifiers = new WeakMap<ts.SourceFile, Map<string, ts.Identifier[]>>();

/** The uses of a variable in the file that declares it. */
export function referencesTo(context: Context, name: ts.Identifier): ts.Identifier[] {
  const file = name.getSourceFile();
  const symbol = symbolOf(context, name);
  let byText = identifiers.get(file);
  if (byText === undefined) {
    identifiers.set(file, (byText = new Map()));
    forEachNode(context, file, node => {
      if (context.ts.isIdentifier(node) && !byText!.get(node.text)?.push(node)) byText!.set(node.text, [node]);
    });
  }
  return byText.get(name.text)!.filter(other => other !== name && symbolOf(context, other) === symbol);
}

export const isAssignment = ({ ts }: Context, node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment;

/** Whether an expression is assigned, incremented, destructured into or made a loop's variable. */
export function isWritten(context: Context, expression: ts.Expression): boolean {
  const { ts } = context;
  const node = wrapped(context, expression);
  const { parent } = node;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator);
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === node;
  if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return isWritten(context, parent);
  if (ts.isObjectLiteralElement(parent) && ts.isObjectLiteralExpression(parent.parent))
    return isWritten(context, parent.parent);
  return isAssignment(context, parent) && parent.left === node;
}
