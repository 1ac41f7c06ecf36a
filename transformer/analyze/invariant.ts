// Expressions that have one value for a whole nest, and can be evaluated once above it without any effect.
import type ts from "typescript";
import { constantOf } from "./constants";
import type { Context } from "./context";
import { intrinsicOf, kindOf, symbolOf, unwrap } from "./recognize";
import { receiverOf } from "./syntax";

/** `key` is equal for invariants that are the same expression. */
export type Invariant = { readonly key: string } & (
  | { readonly kind: "source"; readonly node: ts.Expression }
  | { readonly kind: "literal"; readonly value: number | string }
  /** `plain` when the object is hpts's own, whose getters are known to be pure. Any other field is only a guess. */
  | { readonly kind: "field"; readonly object: Invariant; readonly name: Invariant; readonly plain: boolean }
  | {
      readonly kind: "method";
      readonly object: Invariant;
      readonly name: string;
      readonly operands: readonly Invariant[];
    }
  | {
      readonly kind: "operator";
      readonly operator: ts.BinaryOperator;
      readonly left: Invariant;
      readonly right: Invariant;
    }
  | { readonly kind: "singleton"; readonly range: Invariant; readonly index: Invariant }
);

/** How a nest sees the names in its body. */
export interface Names {
  /** What a variable stands for throughout the nest, if anything does. */
  variable(symbol: ts.Symbol, name: ts.Identifier): Invariant | undefined;
  /** Whether the value on entry will do, as each use checks it. */
  readonly guesses: boolean;
}

/** Methods whose result depends only on their operands. */
export const INQUIRIES = new Set([
  "DistArray.rng",
  "DistArray.section",
  "Range.sub",
  "Range.for",
  "Range.size",
  "Range.dim",
  "Procs.dim",
  "Dimension.crd",
]);
const ARITHMETIC = new Set(["+", "-", "*", "/", "%", ">>", "<<", "|", "&"]);

export const source = (node: ts.Expression): Invariant => ({ kind: "source", node, key: node.getText() });
export const literal = (value: number | string): Invariant => ({
  kind: "literal",
  value,
  key: Object.is(value, -0) ? "-0" : typeof value === "string" ? JSON.stringify(value) : `${value}`,
});
export const singleton = (range: Invariant, index: Invariant): Invariant => ({
  kind: "singleton",
  range,
  index,
  key: `at(${range.key}, ${index.key})`,
});

export const field = (object: Invariant, name: Invariant, plain: boolean): Invariant => ({
  kind: "field",
  object,
  name,
  plain,
  key: `${object.key}[${name.key}]`,
});

export function invariantOf(context: Context, names: Names, expression: ts.Expression): Invariant | undefined {
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  const partOf = (part: ts.Expression): Invariant | undefined => invariantOf(context, names, part);
  const constant = constantOf(context, node);
  if (constant !== undefined) return literal(constant);
  if (ts.isStringLiteral(node)) return literal(node.text);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return source(node);
  if (ts.isOptionalChain(node)) return undefined;

  if (ts.isIdentifier(node)) {
    const symbol = symbolOf(context, node);
    return symbol && names.variable(symbol, node);
  }
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    const object = partOf(node.expression);
    if (object === undefined) return undefined;
    const plain = isOwnObject(context, node.expression);
    if (!plain && !names.guesses) return undefined;
    // A namespace's members are getters, a const enum has no object, and a private name is no key: these stay as written.
    const isNamespace =
      (symbolOf(context, node.expression)?.flags ?? 0) & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum);
    if (ts.isPropertyAccessExpression(node) && (isNamespace || ts.isPrivateIdentifier(node.name))) {
      const isAccessor = (symbolOf(context, node)?.flags ?? 0) & ts.SymbolFlags.Accessor;
      return object.kind === "source" && object.key === node.expression.getText() && !isAccessor
        ? source(node)
        : undefined;
    }
    const name = ts.isPropertyAccessExpression(node) ? literal(node.name.text) : partOf(node.argumentExpression);
    return name && field(object, name, plain);
  }
  if (ts.isCallExpression(node)) {
    const intrinsic = intrinsicOf(context, node);
    if (intrinsic === "processId" || intrinsic === "processCount")
      return partOf(node.expression)?.kind === "source" ? source(node) : undefined;
    // An inquiry could throw on a wrong guess.
    if (names.guesses || intrinsic === undefined || !INQUIRIES.has(intrinsic)) return undefined;
    const object = partOf(receiverOf(context, node)!);
    const operands = node.arguments.map(partOf);
    const name = intrinsic.split(".")[1];
    if (object === undefined || !operands.every(operand => operand !== undefined)) return undefined;
    return {
      kind: "method",
      object,
      name,
      operands,
      key: `${object.key}.${name}(${operands.map(operand => operand.key).join(", ")})`,
    };
  }
  if (
    !names.guesses &&
    ts.isBinaryExpression(node) &&
    ARITHMETIC.has(node.operatorToken.getText()) &&
    checker.getTypeAtLocation(node).flags & ts.TypeFlags.NumberLike
  ) {
    const left = partOf(node.left);
    const right = left && partOf(node.right);
    return (
      left &&
      right && {
        kind: "operator",
        operator: node.operatorToken.kind,
        left,
        right,
        key: `(${left.key} ${node.operatorToken.getText()} ${right.key})`,
      }
    );
  }
  return undefined;
}

/** An array, range or location, or an array's `shape`: none of them ever changes. */
function isOwnObject(context: Context, expression: ts.Expression): boolean {
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  const isShape = ts.isPropertyAccessExpression(node) && node.name.text === "shape";
  const type = checker.getTypeAtLocation(isShape ? node.expression : node);
  // A union or intersection may have fields of the program's own.
  return kindOf(context, type) !== undefined && !type.isIntersection();
}
