// Follows a value back through constants, aliases and small functions to where it was made.
import type ts from "typescript";
import type { Context } from "../context";
import { intrinsicOf, isConstant, symbolOf, unwrap } from "../recognize";
import {
  argumentsOf,
  constructAround,
  contains,
  functionOf,
  isWritten,
  referencesTo,
  textOf,
  wrapped,
} from "../syntax";
import { only } from "./facts";
import type { Fact, Named } from "./facts";
import { factFromType } from "./from-type";
import { boundLocation, intrinsicResult } from "./intrinsics";
import { applyMath, applyOperator, constant, isTruthy, truth, valueOf } from "./numbers";
import { swappedArray } from "./swaps";

const MAX_CALL_DEPTH = 4;

const roots = new WeakMap<ts.TypeChecker, Frame>();

/** The facts that hold whenever a piece of code runs, or, for a frame with a `scope`, when it runs with the given values. */
export class Frame {
  private readonly known: Map<ts.Node, Fact | undefined>;

  private constructor(
    readonly context: Context,
    private readonly outer?: Frame,
    private readonly scope?: ts.Node,
    given: Iterable<[ts.Node, Fact | undefined]> = [],
    private readonly calls: readonly ts.Node[] = [],
  ) {
    this.known = new Map(given);
  }

  static of(context: Context): Frame {
    if (!roots.has(context.checker)) roots.set(context.checker, new Frame(context));
    return roots.get(context.checker)!;
  }

  /** One run of `scope`, in which these declarations have these values. */
  assuming(scope: ts.Node, given: Iterable<[ts.Node, Fact | undefined]>): Frame {
    return new Frame(this.context, this, scope, given, this.calls);
  }

  factOf(expression: ts.Expression): Fact | undefined {
    const node = unwrap(this.context, expression);
    return this.remember(node, () => this.evaluate(node) ?? this.fromType(node));
  }

  /** The name that a message gives the value of an expression: the variable that it initialises, if any. */
  named(expression: ts.Expression): Named {
    const { ts } = this.context;
    const { parent } = wrapped(this.context, expression);
    return ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)
      ? { name: parent.name.text, node: parent.name }
      : { name: textOf(expression), node: expression };
  }

  /** Remembering also makes one value one fact, which is how two uses of a grid are seen to be the same. */
  private remember(node: ts.Node, find: () => Fact | undefined): Fact | undefined {
    if (!this.known.has(node)) this.known.set(node, undefined).set(node, find()); // The first entry ends a circular definition.
    return this.known.get(node);
  }

  /** An array or range whose origin is lost still has a type. A number that may change has nothing to go by. */
  private fromType(node: ts.Expression): Fact | undefined {
    const fact = factFromType(this.context, this.context.checker.getTypeAtLocation(node), this.named(node));
    return fact?.kind === "number" ? undefined : fact;
  }

  private evaluate(node: ts.Expression): Fact | undefined {
    const { ts } = this.context;
    if (ts.isNumericLiteral(node)) return constant(Number(node.text));
    if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
      return truth(node.kind === ts.SyntaxKind.TrueKeyword);
    if (ts.isIdentifier(node)) return this.variable(node);
    if (ts.isPropertyAccessExpression(node)) return this.variable(node) ?? this.property(node);
    if (ts.isElementAccessExpression(node))
      return only("list", this.factOf(node.expression))?.items[valueOf(this.factOf(node.argumentExpression)) ?? -1];
    if (ts.isArrayLiteralExpression(node))
      return node.elements.some(ts.isSpreadElement)
        ? undefined
        : { kind: "list", items: node.elements.map(item => this.factOf(item)) };
    if (ts.isBinaryExpression(node))
      return applyOperator(ts.tokenToString(node.operatorToken.kind)!, this.factOf(node.left), this.factOf(node.right));
    if (ts.isPrefixUnaryExpression(node)) return this.unary(node);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.call(node);
    const choice = ts.isConditionalExpression(node) ? isTruthy(this.factOf(node.condition)) : undefined;
    return choice === undefined
      ? undefined
      : this.factOf((node as ts.ConditionalExpression)[choice ? "whenTrue" : "whenFalse"]);
  }

  private unary({ operator, operand }: ts.PrefixUnaryExpression): Fact | undefined {
    const { SyntaxKind } = this.context.ts;
    const fact = this.factOf(operand);
    if (operator === SyntaxKind.MinusToken) return applyOperator("-", constant(0), fact);
    return operator === SyntaxKind.ExclamationToken && isTruthy(fact) !== undefined
      ? truth(!isTruthy(fact))
      : undefined;
  }

  private property(node: ts.PropertyAccessExpression): Fact | undefined {
    const object = this.factOf(node.expression);
    const name = node.name.text;
    if (object?.kind === "array" && name === "shape")
      return { kind: "list", items: object.ranges.map(range => range.extent) };
    if (object?.kind === "location" && name === "index")
      return object.indices?.count === 1 && object.shift !== undefined
        ? constant(object.indices.first + object.shift)
        : undefined;
    // An enum's member, or a field of an object that is `as const`.
    const symbol = symbolOf(this.context, node);
    const type = symbol && this.context.checker.getTypeOfSymbol(symbol);
    return type?.isNumberLiteral() ? constant(type.value) : undefined;
  }

  private variable(node: ts.Expression): Fact | undefined {
    const declarations = symbolOf(this.context, node)?.declarations;
    return declarations?.length === 1 ? this.valueOfDeclaration(declarations[0]) : undefined;
  }

  valueOfDeclaration(declaration: ts.Node): Fact | undefined {
    if (this.outer !== undefined && !this.known.has(declaration) && !contains(this.scope!, declaration))
      return this.outer.valueOfDeclaration(declaration);
    const { ts, checker } = this.context;
    return this.remember(declaration, () => {
      if (ts.isExportAssignment(declaration)) return this.stable(declaration.expression);
      if (!ts.isVariableDeclaration(declaration) && !ts.isParameter(declaration) && !ts.isBindingElement(declaration))
        return undefined;
      const { name } = declaration;
      if (!ts.isIdentifier(name) || !this.showsAllWrites(declaration)) return undefined;
      if (!this.neverChanges(declaration, name))
        return ts.isVariableDeclaration(declaration) ? swappedArray(this, declaration) : undefined;
      return (
        this.initialValue(declaration) ??
        factFromType(this.context, checker.getTypeAtLocation(name), { name: name.text, node: name })
      );
    });
  }

  /** Whether only the declaration's own file can assign it. */
  private showsAllWrites(declaration: ts.Node): boolean {
    const { ts } = this.context;
    const file = declaration.getSourceFile();
    const isGlobal = !ts.isExternalModule(file) && ts.findAncestor(declaration, ts.isFunctionLike) === undefined;
    return isConstant(this.context, declaration) || (!isGlobal && !file.isDeclarationFile);
  }

  private neverChanges(declaration: ts.Node, name: ts.Identifier): boolean {
    return (
      isConstant(this.context, declaration) ||
      !referencesTo(this.context, name).some(use => isWritten(this.context, use))
    );
  }

  private initialValue(
    declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
  ): Fact | undefined {
    const { ts } = this.context;
    if (ts.isVariableDeclaration(declaration)) return declaration.initializer && this.stable(declaration.initializer);
    if (declaration.dotDotDotToken) return undefined;
    if (ts.isParameter(declaration)) {
      const construct = constructAround(this.context, declaration.parent);
      return construct && boundLocation(this, construct, declaration);
    }
    const pattern = declaration.parent;
    const source = ts.isVariableDeclaration(pattern.parent) ? pattern.parent.initializer : undefined;
    return source && ts.isArrayBindingPattern(pattern)
      ? only("list", this.factOf(source))?.items[pattern.elements.indexOf(declaration)]
      : undefined;
  }

  /** The fact of a value that is kept: a list may change afterwards, unless it is read-only. */
  private stable(expression: ts.Expression): Fact | undefined {
    const fact = this.factOf(expression);
    return fact?.kind === "list" &&
      this.context.checker.getTypeAtLocation(wrapped(this.context, expression)).getProperty("push")
      ? undefined
      : fact;
  }

  private call(node: ts.CallExpression | ts.NewExpression): Fact | undefined {
    const { context } = this;
    const operands = argumentsOf(context, node);
    const intrinsic = intrinsicOf(context, node);
    if (operands === undefined) return undefined;
    if (intrinsic !== undefined) return intrinsicResult(this, intrinsic, node, operands);
    if (context.ts.isNewExpression(node)) return undefined;
    const callee = functionOf(context, node.expression);
    if (callee !== undefined) return this.resultOf(callee, operands);
    const isBuiltIn = symbolOf(context, node.expression)?.valueDeclaration?.getSourceFile().isDeclarationFile;
    return isBuiltIn && node.expression.getText().startsWith("Math.")
      ? applyMath(
          node.expression.getText(),
          operands.map(operand => this.factOf(operand)),
        )
      : undefined;
  }

  /** Follows a function that only declares variables and returns. */
  private resultOf(callee: ts.FunctionLikeDeclaration, operands: readonly ts.Expression[]): Fact | undefined {
    const { ts } = this.context;
    const { body, parameters } = callee;
    if (body === undefined || callee.asteriskToken || ts.getCombinedModifierFlags(callee) & ts.ModifierFlags.Async)
      return undefined;
    if (this.calls.length >= MAX_CALL_DEPTH || this.calls.includes(callee) || parameters[0]?.name.getText() === "this")
      return undefined;
    const last = ts.isBlock(body)
      ? body.statements.find(statement => !ts.isVariableStatement(statement) && !ts.isExpressionStatement(statement))
      : undefined;
    const result = ts.isBlock(body) ? last && ts.isReturnStatement(last) && last.expression : body;
    if (!result) return undefined;
    const given = parameters.flatMap((parameter, k): [ts.Node, Fact][] => {
      const isPlain =
        k < operands.length &&
        !parameter.dotDotDotToken &&
        ts.isIdentifier(parameter.name) &&
        this.neverChanges(parameter, parameter.name);
      const fact = isPlain ? this.stable(operands[k]) : undefined;
      return fact === undefined ? [] : [[parameter, fact]];
    });
    return new Frame(this.context, this, callee, given, [...this.calls, callee]).stable(result);
  }
}
