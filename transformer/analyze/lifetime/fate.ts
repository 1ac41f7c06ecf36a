// Where the value of an expression goes within its statement. The value is an array, a literal of arrays, or a closure.
import type ts from "typescript";
import type { Context } from "../context";
import { unwrap } from "../recognize";
import { argumentsOf, isWritten, wrapped } from "../syntax";
import { isArrayMethod, libraryNameOf, useOf } from "./library";
import type { Use } from "./library";
import { helperOf, isLiteral, membersOf, sortOf, variableOf } from "./values";
import type { Literal, Variable } from "./values";

export class Fate {
  /** Those that get the value, a view of it, or a literal with it. */
  readonly variables: Variable[] = [];
  /** The literals and helpers' calls that it passes through. */
  readonly carriers: (Literal | ts.CallExpression)[] = [];
  /** The expression that makes it the result of the function that it stands in. */
  result: ts.Expression | undefined = undefined;
  /** Whether it goes anywhere else that may outlast the statement. */
  escapes = false;
  /** Whether it is passed to a function that only the run can tell, and which may turn out to keep it. */
  isDispatched = false;
}

export type HelperUse = (call: ts.CallExpression, position: number) => Use;

export class Fates {
  constructor(
    private readonly context: Context,
    private readonly helperUse: HelperUse,
  ) {}

  of(expression: ts.Expression): Fate {
    const fate = new Fate();
    for (let node: ts.Expression | undefined = expression; node !== undefined;)
      node = this.step(wrapped(this.context, node), fate);
    return fate;
  }

  /** Of a value that a declaration receives. */
  ofBinding(name: ts.BindingName): Fate {
    const fate = new Fate();
    this.bind(name, fate);
    return fate;
  }

  /** Notes what the parent of `node` does with it, and returns the expression that passes it on, if one does. */
  private step(node: ts.Expression, fate: Fate): ts.Expression | undefined {
    const { ts } = this.context;
    const { parent } = node;
    if (ts.isBinaryExpression(parent)) return this.operand(node, parent, fate);
    if (ts.isConditionalExpression(parent)) return parent.condition === node ? undefined : parent;
    if (ts.isCallExpression(parent)) return parent.expression === node ? undefined : this.argument(node, parent, fate);
    if ((ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) && parent.expression === node)
      return this.member(parent, fate);
    const literal = ts.isObjectLiteralElement(parent) ? parent.parent : parent;
    if (isLiteral(this.context, literal)) return this.part(node, literal, fate);
    if (ts.isVariableDeclaration(parent)) this.bind(parent.name, fate);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) fate.result = node;
    else fate.escapes ||= !this.isDropped(node);
    return undefined;
  }

  private isDropped({ parent }: ts.Expression): boolean {
    const { ts } = this.context;
    return (
      ts.isExpressionStatement(parent) ||
      ts.isIfStatement(parent) ||
      ts.isForStatement(parent) ||
      ts.isWhileStatement(parent) ||
      ts.isVoidExpression(parent) ||
      ts.isTypeOfExpression(parent) ||
      (ts.isPrefixUnaryExpression(parent) && parent.operator === ts.SyntaxKind.ExclamationToken)
    );
  }

  private operand(node: ts.Expression, parent: ts.BinaryExpression, fate: Fate): ts.Expression | undefined {
    const { SyntaxKind } = this.context.ts;
    switch (parent.operatorToken.kind) {
      case SyntaxKind.EqualsEqualsEqualsToken:
      case SyntaxKind.ExclamationEqualsEqualsToken:
        return undefined;
      case SyntaxKind.CommaToken:
        return parent.left === node ? undefined : parent;
      case SyntaxKind.AmpersandAmpersandToken:
      case SyntaxKind.BarBarToken:
      case SyntaxKind.QuestionQuestionToken:
        return parent;
      case SyntaxKind.EqualsToken:
        // The assignment may also be a default within a pattern.
        if (isWritten(this.context, parent)) return escape(fate);
        this.assign(unwrap(this.context, parent.left), fate);
        return parent;
      default:
        return escape(fate);
    }
  }

  private argument(node: ts.Expression, call: ts.CallExpression, fate: Fate): ts.Expression | undefined {
    const { context } = this;
    const position = argumentsOf(context, call)?.indexOf(node);
    if (position === undefined) return escape(fate);
    const name = libraryNameOf(context, call);
    if (name !== undefined) return follow(useOf(name, position === 0 && !isArrayMethod(name)), call, fate);
    const use = this.helperUse(call, position);
    fate.isDispatched ||= helperOf(context, call) === undefined;
    if (use === "returns") fate.carriers.push(call);
    return follow(use, call, fate);
  }

  private member(access: ts.AccessExpression, fate: Fate): ts.Expression | undefined {
    const { context } = this;
    const { ts } = context;
    const callee = wrapped(context, access);
    const { parent } = callee;
    if (ts.isCallExpression(parent) && parent.expression === callee) {
      const name = libraryNameOf(context, parent);
      return name !== undefined && isArrayMethod(name) ? follow(useOf(name, true), parent, fate) : escape(fate);
    }
    const sort = sortOf(context, access);
    if (sort === "primitive") return undefined;
    if (sort === "unknown" || isWritten(context, access) || ts.isDeleteExpression(parent)) return escape(fate);
    return sort === "array" ? access : undefined;
  }

  /** The runtime looks one level into a literal. */
  private part(node: ts.Expression, literal: Literal, fate: Fate): ts.Expression | undefined {
    const { context } = this;
    if (!membersOf(context, literal)?.includes(node) || sortOf(context, node) !== "array") return escape(fate);
    const { parent } = wrapped(context, literal);
    const isTakenApart =
      context.ts.isBinaryExpression(parent) &&
      isLiteral(context, parent.left) &&
      context.ts.isExpressionStatement(wrapped(context, parent).parent);
    if (!isTakenApart) fate.carriers.push(literal);
    return literal;
  }

  private assign(target: ts.Expression, fate: Fate): void {
    if (!isLiteral(this.context, target)) return this.receive(target, fate);
    const members = membersOf(this.context, target);
    if (members === undefined) fate.escapes = true;
    for (const member of members ?? [])
      if (!this.context.ts.isOmittedExpression(member)) this.receivePart(member, fate);
  }

  private bind(name: ts.BindingName, fate: Fate): void {
    const { ts } = this.context;
    if (ts.isIdentifier(name)) return this.receive(name, fate);
    for (const element of name.elements) {
      if (ts.isOmittedExpression(element)) continue;
      if (element.dotDotDotToken) fate.escapes = true;
      else this.receivePart(element.name, fate);
    }
  }

  private receivePart(target: ts.Node, fate: Fate): void {
    const sort = this.context.ts.isIdentifier(target) ? sortOf(this.context, target) : "unknown";
    if (sort === "array") this.receive(target, fate);
    else if (sort === "unknown") fate.escapes = true;
  }

  private receive(name: ts.Node, fate: Fate): void {
    const variable = variableOf(this.context, name);
    if (variable === undefined) fate.escapes = true;
    else fate.variables.push(variable);
  }
}

function escape(fate: Fate): undefined {
  fate.escapes = true;
  return undefined;
}

const follow = (use: Use, call: ts.CallExpression, fate: Fate): ts.Expression | undefined =>
  use === "returns" ? call : use === "keeps" ? escape(fate) : undefined;
