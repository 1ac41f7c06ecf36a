// Folds constants, exactly as JavaScript would.
import type ts from "typescript";
import type { Context } from "./context";
import { isConstant, symbolOf, unwrap } from "./recognize";
import { standardName } from "./variables";

const STANDARD_CONSTANTS: Readonly<Record<string, number>> = Object.fromEntries([
  ["Infinity", Infinity],
  ["NaN", NaN],
  ...Object.entries({ Math, Number }).flatMap(([owner, object]) =>
    Object.getOwnPropertyNames(object)
      .filter(key => /^[A-Z]/.test(key))
      .map(key => [`${owner}.${key}`, object[key as never]]),
  ),
]);

const ARITHMETIC: Readonly<Record<string, ((a: number, b: number) => number) | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
};

/** Undefined for an operator that is not arithmetic, or an operand that is not known. */
export const fold = (operator: string, a: number | undefined, b: number | undefined): number | undefined =>
  a === undefined || b === undefined ? undefined : ARITHMETIC[operator]?.(a, b);

const constants = new WeakMap<ts.Node, number | undefined>();

/** The number that an expression of literals and its own file's constants comes to. */
export function constantOf(context: Context, expression: ts.Expression): number | undefined {
  const node = unwrap(context, expression);
  // The first entry ends a circular definition.
  if (!constants.has(node)) constants.set(node, undefined).set(node, evaluate(context, node));
  return constants.get(node);
}

function evaluate(context: Context, node: ts.Expression): number | undefined {
  const { ts, checker } = context;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isPrefixUnaryExpression(node))
    return node.operator === ts.SyntaxKind.MinusToken ? fold("*", -1, constantOf(context, node.operand)) : undefined;
  if (ts.isBinaryExpression(node)) {
    const operator = ts.tokenToString(node.operatorToken.kind)!;
    // Engines round powers differently, and the program may run on another.
    const left = operator === "**" ? undefined : constantOf(context, node.left);
    return left === undefined ? undefined : fold(operator, left, constantOf(context, node.right));
  }
  const standard = standardName(context, node);
  if (standard !== undefined)
    return Object.hasOwn(STANDARD_CONSTANTS, standard) ? STANDARD_CONSTANTS[standard] : undefined;
  const declaration = symbolOf(context, node)?.valueDeclaration;
  if (declaration?.getSourceFile() !== node.getSourceFile()) return undefined;
  if (ts.isEnumMember(declaration)) {
    const value = checker.getConstantValue(declaration);
    return typeof value === "number" ? value : undefined;
  }
  const isNamed = ts.isIdentifier(node) && ts.isVariableDeclaration(declaration) && isConstant(context, declaration);
  return isNamed && declaration.initializer ? constantOf(context, declaration.initializer) : undefined;
}
