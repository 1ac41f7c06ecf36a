import type ts from "typescript";
import { kindOf, unwrap } from "../../analyze/recognize";
import { constantOf } from "../../nests/symbols";
import { binary, constant, isComparison, numberIn, read, select, toNumber, truthy, unary } from "../build";
import type { BinaryOperator, Expr, Statement, Variable } from "../nodes";
import { someExpr } from "../walk";
import { lowerCall } from "./call";
import { lowerName, lowerObjectPart, variableToAssign } from "./captured";
import { lowerLocation } from "./location";
import { unsupported } from "./lowering";
import type { Lowering } from "./lowering";

const ARITHMETIC = new Set(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"]);
const MOST_EARLY_LOADS = 4;

export function lowerExpression(lowering: Lowering, expression: ts.Expression): Expr {
  const { context } = lowering;
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  const known = constantOf(context, node);
  if (known !== undefined) return constant(known);
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
    return constant(node.kind === ts.SyntaxKind.TrueKeyword);
  if (ts.isBigIntLiteral(node)) return constant(BigInt(node.text.slice(0, -1)));
  if (ts.isOptionalChain(node)) throw unsupported(node);
  if (ts.isIdentifier(node)) return lowerName(lowering, node);
  if (
    ts.isPropertyAccessExpression(node) &&
    node.name.text === "index" &&
    kindOf(context, checker.getTypeAtLocation(node.expression)) === "location"
  ) {
    const { index, shift } = lowerLocation(lowering, node.expression);
    return numberIn(shift) === 0 ? index() : binary("+", index(), shift);
  }
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return lowerObjectPart(lowering, node);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return lowerUnary(lowering, node);
  if (ts.isBinaryExpression(node)) return lowerBinary(lowering, node);
  if (ts.isConditionalExpression(node)) {
    return choose(
      lowering,
      node,
      lowerCondition(lowering, node.condition),
      () => lowerExpression(lowering, node.whenTrue),
      () => lowerExpression(lowering, node.whenFalse),
    );
  }
  const value = ts.isCallExpression(node) ? lowerCall(lowering, node, true) : undefined;
  if (value === undefined) throw unsupported(node);
  return value;
}

export function lowerNumber(lowering: Lowering, expression: ts.Expression): Expr {
  const value = lowerExpression(lowering, expression);
  if (value.type !== "number") throw unsupported(expression, "is not a number");
  return value;
}

export const lowerNumbers = (lowering: Lowering, expressions: readonly ts.Expression[]): Expr[] =>
  lowering.inOrder(expressions.map(expression => () => lowerNumber(lowering, expression)));

export function lowerCondition(lowering: Lowering, expression: ts.Expression): Expr {
  const { ts } = lowering.context;
  const node = unwrap(lowering.context, expression);
  const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : undefined;
  if (!ts.isBinaryExpression(node) || (operator !== "&&" && operator !== "||"))
    return truthy(lowerExpression(lowering, node));
  const left = lowerCondition(lowering, node.left);
  const right = (): Expr => lowerCondition(lowering, node.right);
  return operator === "&&"
    ? choose(lowering, node, left, right, () => constant(false))
    : choose(lowering, node, left, () => constant(true), right);
}

/** An expression whose value is not used. */
export function lowerEffect(lowering: Lowering, expression: ts.Expression): void {
  const { ts } = lowering.context;
  const node = unwrap(lowering.context, expression);
  const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : undefined;
  if (ts.isCallExpression(node)) lowerCall(lowering, node, false);
  else if (ts.isVoidExpression(node)) lowerEffect(lowering, node.expression);
  else if (ts.isConditionalExpression(node)) {
    branch(
      lowering,
      lowerCondition(lowering, node.condition),
      () => lowerEffect(lowering, node.whenTrue),
      () => lowerEffect(lowering, node.whenFalse),
    );
  } else if (ts.isBinaryExpression(node) && (operator === "&&" || operator === "||")) {
    const left = lowerCondition(lowering, node.left);
    branch(
      lowering,
      operator === "&&" ? left : unary("not", left),
      () => lowerEffect(lowering, node.right),
      () => undefined,
    );
  } else if (ts.isBinaryExpression(node) && operator === ",") {
    lowerEffect(lowering, node.left);
    lowerEffect(lowering, node.right);
  } else if (ts.isBinaryExpression(node) && operator === "=" && ts.isArrayLiteralExpression(node.left)) {
    const targets = node.left.elements;
    const values = lowerTuple(lowering, node.right, targets.length);
    if (values === undefined) throw unsupported(node);
    targets.forEach((target, position) =>
      assignTo(lowering, variableToAssign(lowering, target), values[position], node),
    );
  } else if (ts.isPostfixUnaryExpression(node)) step(lowering, node);
  else if (!(ts.isIdentifier(node) && node.text === "undefined")) lowerExpression(lowering, node);
}

/** An `if`. With a constant condition only the branch taken is lowered. */
export function branch(lowering: Lowering, condition: Expr, yes: () => void, no: () => void): void {
  if (condition.kind === "constant") (condition.value ? yes : no)();
  else lowering.emit({ kind: "if", condition, yes: lowering.capture(yes)[0], no: lowering.capture(no)[0] });
}

/** `condition ? yes : no`, as a select when both sides are cheap and have no effects. */
function choose(lowering: Lowering, node: ts.Node, condition: Expr, lowerYes: () => Expr, lowerNo: () => Expr): Expr {
  if (condition.kind === "constant") return condition.value ? lowerYes() : lowerNo();
  const [beforeYes, yes] = lowering.capture(lowerYes);
  const [beforeNo, no] = lowering.capture(lowerNo);
  if (yes.type !== no.type) throw unsupported(node, "has values of two types");
  // A load that needs no check is safe whatever the condition, as the guard has proved it.
  const before = [...beforeYes, ...beforeNo];
  const costly = [yes, no].some(side => someExpr(side, part => part.kind === "call"));
  if (before.length <= MOST_EARLY_LOADS && before.every(statement => statement.kind === "load") && !costly) {
    lowering.emit(...before);
    if (no.kind === "constant" && no.value === false) return binary("and", condition, yes);
    return yes.kind === "constant" && yes.value === true ? binary("or", condition, no) : select(condition, yes, no);
  }
  const result = lowering.program.variable("chosen", yes.type, true);
  const side = (before: readonly Statement[], value: Expr) => (): void => {
    lowering.emit(...before);
    lowering.assign(result, value, false);
  };
  lowering.assign(result, zeroOf(yes.type), true);
  branch(lowering, condition, side(beforeYes, yes), side(beforeNo, no));
  return read(result);
}

export const zeroOf = (type: Expr["type"]): Expr => constant(type === "number" ? 0 : type === "bigint" ? 0n : false);

function lowerUnary(lowering: Lowering, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Expr {
  const { ts } = lowering.context;
  const operator = ts.tokenToString(node.operator);
  if (operator === "!") return unary("not", lowerCondition(lowering, node.operand));
  if (ts.isPostfixUnaryExpression(node)) {
    const before = lowering.keep(lowerExpression(lowering, node.operand));
    step(lowering, node);
    return before;
  }
  if (operator === "++" || operator === "--") return step(lowering, node);
  const value = lowerExpression(lowering, node.operand);
  const operand = value.type === "boolean" ? toNumber(value) : value;
  if (operator === "-") return unary("negate", operand);
  if (operator === "~") return binary("^", operand, constant(operand.type === "bigint" ? -1n : -1));
  if (operand.type === "bigint") throw unsupported(node);
  return operand;
}

/** `++` or `--` */
function step(lowering: Lowering, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression): Expr {
  const variable = variableToAssign(lowering, node.operand);
  const operator = node.operator === lowering.context.ts.SyntaxKind.PlusPlusToken ? "+" : "-";
  lowering.assign(variable, binary(operator, read(variable), constant(variable.type === "bigint" ? 1n : 1)), false);
  return read(variable);
}

function lowerBinary(lowering: Lowering, node: ts.BinaryExpression): Expr {
  const { ts } = lowering.context;
  const { kind } = node.operatorToken;
  const written = node.operatorToken.getText();
  if (written === ",") {
    lowerEffect(lowering, node.left);
    return lowerExpression(lowering, node.right);
  }
  if (kind < ts.SyntaxKind.FirstAssignment || kind > ts.SyntaxKind.LastAssignment)
    return operate(lowering, node, written);
  const variable = variableToAssign(lowering, node.left);
  const value = written === "=" ? lowerExpression(lowering, node.right) : operate(lowering, node, written.slice(0, -1));
  assignTo(lowering, variable, value, node);
  return read(variable);
}

function assignTo(lowering: Lowering, variable: Variable, value: Expr, node: ts.Node): void {
  if (variable.source !== undefined && lowering.mayBeUndefined(value)) throw unsupported(node, "may assign undefined");
  lowering.assign(variable, value, false);
}

/** The values of `[a, b]`, where it is taken apart at once, as in `[x, y] = [y, x + y]`. */
export function lowerTuple(lowering: Lowering, expression: ts.Expression, length: number): Expr[] | undefined {
  const node = unwrap(lowering.context, expression);
  if (!lowering.context.ts.isArrayLiteralExpression(node) || node.elements.length !== length) return undefined;
  return node.elements.map(element => lowering.keep(lowerExpression(lowering, element)));
}

function operate(lowering: Lowering, node: ts.BinaryExpression, written: string): Expr {
  if (written === "&&" || written === "||") {
    const left = lowering.keep(lowerExpression(lowering, node.left));
    const right = (): Expr => lowerExpression(lowering, node.right);
    const settled = (): Expr => (left.type === "boolean" ? constant(written === "||") : left);
    return written === "&&"
      ? choose(lowering, node, truthy(left), right, settled)
      : choose(lowering, node, truthy(left), settled, right);
  }
  const operator = written === "==" || written === "!=" ? `${written}=` : written;
  if (operator !== "**" && !ARITHMETIC.has(operator) && !isComparison(operator)) throw unsupported(node);
  const [left, right] = lowering.inOrder([
    () => lowerExpression(lowering, node.left),
    () => lowerExpression(lowering, node.right),
  ]);
  const isEquality = operator === "===" || operator === "!==";
  if (left.type !== right.type || (left.type === "boolean" && !isEquality)) throw unsupported(node, "mixes types");
  if (isEquality && lowering.mayBeUndefined(left) && lowering.mayBeUndefined(right))
    throw unsupported(node, "may compare undefined with undefined");
  if (left.type === "bigint" && (operator === "**" || operator === ">>>")) throw unsupported(node);
  return operator === "**" ? power(lowering, left, right) : binary(operator as BinaryOperator, left, right);
}

/** V8 itself computes a square as a product. */
export function power(lowering: Lowering, base: Expr, exponent: Expr): Expr {
  if (numberIn(exponent) !== 2) return { kind: "call", type: "number", name: "pow", operands: [base, exponent] };
  const kept = lowering.keep(base);
  return binary("*", kept, kept);
}
