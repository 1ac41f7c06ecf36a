// What a member's name, or a call of an unknown value, may lead to. One walk of the files finds both, without types.
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { isCallable, isTypeOnly, isVariableUse, keyTextOf, nameOf } from "../../analyze/functions";
import type { Callable } from "../../analyze/functions";
import { symbolOf, unwrap } from "../../analyze/recognize";
import { isAssignment, isFunctionValue, referencesTo, wrapped } from "../../analyze/syntax";
import { isForeign, resolve } from "./values";

/** Standard functions that keep what they are given. */
const KEEPERS = new Set([
  "push",
  "unshift",
  "splice",
  "concat",
  "fill",
  "with",
  "of",
  "set",
  "add",
  "freeze",
  "assign",
]);

export class Candidates {
  /** By name: methods, accessors, parameter properties, and the expressions that properties are given. */
  readonly members = new Map<string, ts.Node[]>();
  private readonly anonymous: Callable[] = [];
  private readonly mentions: ts.Identifier[] = [];
  /** Every name that may be a function's. */
  private readonly names = new Set<string>();
  private taken: Set<Callable> | undefined = undefined;

  constructor(
    private readonly context: Context,
    files: Iterable<ts.SourceFile>,
  ) {
    for (const file of files) this.visit(file);
  }

  /** The functions and classes that are used as values, and so may be called under any name. */
  addressTaken(): ReadonlySet<Callable> {
    const { context } = this;
    if (this.taken !== undefined) return this.taken;
    const taken = new Set(this.anonymous.filter(node => !context.ts.isExpression(node) || this.escapes(node)));
    for (const name of this.mentions) {
      if (!this.names.has(name.text)) continue;
      const value = isVariableUse(context, name) ? name : (name.parent as ts.Expression);
      const { callables } = resolve(context, value);
      if (callables.length > 0 && this.escapes(value)) for (const callable of callables) taken.add(callable);
    }
    return (this.taken = taken);
  }

  /** What the calls of a function by its name give for one of its parameters. Undefined if it may be called otherwise. */
  operandsFor(parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
    const { context } = this;
    const { ts } = context;
    const owner = parameter.parent as ts.FunctionLikeDeclaration;
    if (parameter.dotDotDotToken || !isCallable(context, owner) || this.addressTaken().has(owner)) return undefined;
    const text = nameOf(context, owner);
    const operands = parameter.initializer ? [parameter.initializer] : [];
    for (const name of this.mentions.filter(mention => mention.text === text)) {
      const callee = isVariableUse(context, name) ? name : (name.parent as ts.Expression);
      const { parent } = wrapped(context, callee);
      if (!ts.isCallExpression(parent) || unwrap(context, parent.expression) !== callee) continue;
      const operand = parent.arguments.at(owner.parameters.indexOf(parameter));
      if (operand !== undefined) operands.push(operand);
    }
    return operands;
  }

  private readonly visit = (node: ts.Node): void => {
    const { context } = this;
    const { ts } = context;
    if (ts.isIdentifier(node)) return this.mention(node);
    if (isTypeOnly(context, node)) return;
    if (isCallable(context, node)) this.callable(node);
    else if (ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node)) this.member(node.name, node.initializer);
    else if (ts.isShorthandPropertyAssignment(node)) this.member(node.name, node.name);
    else if (ts.isParameter(node) && node.modifiers !== undefined) this.member(node.name, node);
    else if (isAssignment(context, node) && ts.isPropertyAccessExpression(node.left))
      this.member(node.left.name, node.right);
    else if ((ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isExportSpecifier(node)) && node.name)
      this.names.add(node.name.text);
    node.forEachChild(this.visit);
  };

  private mention(name: ts.Identifier): void {
    const { ts } = this.context;
    const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
    if (isMember || isVariableUse(this.context, name)) this.mentions.push(name);
  }

  private callable(node: Callable): void {
    const { context } = this;
    const { ts } = context;
    if (ts.isMethodDeclaration(node) || ts.isAccessor(node)) {
      this.member(node.name, node);
      // A table of methods may be subscripted by a string.
      if (ts.isMethodDeclaration(node) && ts.isObjectLiteralExpression(node.parent)) this.anonymous.push(node);
    } else if (isFunctionValue(context, node) || ts.isClassExpression(node)) {
      const { parent } = wrapped(context, node);
      const isNamed = ts.isVariableDeclaration(parent) && parent.parent.flags & ts.NodeFlags.Const;
      if (isNamed) this.names.add(parent.name.getText());
      else this.anonymous.push(node);
    } else if (node.name !== undefined) {
      this.names.add(node.name.getText());
    }
  }

  private member(name: ts.Node, value: ts.Node | undefined): void {
    const key = keyTextOf(this.context, name);
    if (key === undefined || value === undefined) return;
    if (!this.members.get(key)?.push(value)) this.members.set(key, [value]);
  }

  /** Whether a function that is mentioned here may come to a loop as a value. */
  private escapes(mention: ts.Expression): boolean {
    const { context } = this;
    const { ts } = context;
    const value = wrapped(context, mention);
    const { parent } = value;
    if (ts.isPropertyAccessExpression(parent) || ts.isHeritageClause(parent.parent)) return false;
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) return false;
    if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return true;
    if (parent.expression === value) return false;
    const callee = symbolOf(context, unwrap(context, parent.expression));
    if (isForeign(context, callee)) return KEEPERS.has(callee!.name);
    const { callables, isComplete } = resolve(context, parent.expression);
    if (!isComplete || callables.length === 0 || parent.arguments!.some(ts.isSpreadElement)) return true;
    return !callables.every(callable => this.onlyCalls(callable, parent.arguments!.indexOf(value)));
  }

  /** Whether a function does nothing with a parameter but call it, outside any loop body or closure. */
  private onlyCalls(callable: Callable, position: number): boolean {
    const { context } = this;
    const { ts } = context;
    if (ts.isClassLike(callable) || callable.parameters[0]?.name.getText() === "this") return false;
    const parameter = callable.parameters.at(position);
    if (parameter === undefined || parameter.dotDotDotToken || !ts.isIdentifier(parameter.name)) return false;
    return referencesTo(context, parameter.name).every(
      use =>
        ts.isCallExpression(use.parent) &&
        use.parent.expression === use &&
        ts.findAncestor(use, ts.isFunctionLike) === callable,
    );
  }
}
