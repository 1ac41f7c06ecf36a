// Turns a body from a function into a block: `return` leaves the block, and accesses go straight to the elements.
import type ts from "typescript";
import type { Context } from "../../../analyze/context";
import { intrinsicOf, isConstant, symbolOf, unwrap } from "../../../analyze/recognize";
import { constructOf, someNode } from "../../../analyze/syntax";
import type { Construct } from "../../../analyze/syntax";
import { isPlace, placeOf, rewriteAccess, rewriteIndex } from "./access";
import { emitInnerLoops } from "./constructs";
import type { SpliceState } from "./splice-state";

export function spliceBody(state: SpliceState, construct: Construct): ts.Statement {
  return new BodySplicer(state, `${construct.name}()`).splice(construct.inline!.body);
}

class BodySplicer {
  private readonly exit: ts.Identifier;
  private returns = false;
  /** A label may not be repeated inside itself, so inner loops under one stay calls. */
  private labelled = false;

  /** `construct` is its name in messages. */
  constructor(
    private readonly state: SpliceState,
    private readonly construct: string,
  ) {
    this.exit = state.syntax.name("body");
  }

  splice(body: ts.ConciseBody): ts.Statement {
    const { syntax, context } = this.state;
    const block = syntax.block(context.ts.isBlock(body) ? this.statements(body.statements) : [this.effect(body)]);
    return this.returns ? syntax.factory.createLabeledStatement(this.exit, block) : block;
  }

  private readonly rewrite = (expression: ts.Expression): ts.Expression => this.visit(expression) as ts.Expression;

  private readonly visit = (node: ts.Node): ts.Node => {
    const { state } = this;
    const { context, syntax } = state;
    const { ts } = context;
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return node;
    const hasMethods = ts.isObjectLiteralExpression(node) && node.properties.some(ts.isFunctionLike);
    if (ts.isFunctionLike(node) || ts.isClassLike(node) || hasMethods || constructOf(context, node) !== undefined)
      return this.apart(node);
    if (ts.isIdentifier(node)) this.materialise(node);
    if (ts.isBlock(node)) return syntax.factory.updateBlock(node, this.statements(node.statements));
    if (ts.isExpressionStatement(node)) return this.effect(node.expression, node);
    if (ts.isReturnStatement(node)) {
      this.returns = true;
      const leave = syntax.at(node, syntax.factory.createBreakStatement(this.exit));
      return node.expression === undefined ? leave : syntax.block([this.effect(node.expression), leave]);
    }
    const rewritten = ts.isCallExpression(node)
      ? rewriteAccess(state, node, this.rewrite)
      : ts.isPropertyAccessExpression(node)
        ? rewriteIndex(state, node)
        : undefined;
    if (rewritten !== undefined) return rewritten;
    // An access that stays a call checks the active group.
    if (ts.isCallExpression(node) && intrinsicOf(context, node) !== undefined) state.loops.observable = true;
    const { labelled } = this;
    this.labelled ||= ts.isLabeledStatement(node);
    const visited = ts.visitEachChild(node, this.visit, syntax.transformation);
    this.labelled = labelled;
    return visited;
  };

  /** An expression whose value is not used, which is where an inner construct can become a loop. Without a `statement`, it is the body's result. */
  private effect(expression: ts.Expression, statement?: ts.ExpressionStatement): ts.Statement {
    const { context, syntax } = this.state;
    const construct = this.labelled ? undefined : constructOf(context, unwrap(context, expression));
    const loops = construct && emitInnerLoops(this.state, construct, this.rewrite);
    if (loops !== undefined) return loops;
    const rewritten = this.rewrite(expression);
    if (statement !== undefined) return syntax.factory.updateExpressionStatement(statement, rewritten);
    const checked = mayBePromise(context, expression)
      ? syntax.at(expression, syntax.call(syntax.path(syntax.runtime, "checkFinished"), this.construct, rewritten))
      : rewritten;
    return syntax.at(expression, syntax.statement(checked));
  }

  /** Whether a constant needs a location object is known only after the statements that follow it. */
  private statements(statements: readonly ts.Statement[]): readonly ts.Statement[] {
    const { ts } = this.state.context;
    const { factory } = this.state.syntax;
    const pending = statements.map(statement => {
      if (!ts.isVariableStatement(statement) || !isConstant(this.state.context, statement.declarationList)) {
        const visited = this.visit(statement) as ts.Statement;
        return () => visited;
      }
      const list = statement.declarationList;
      const declarations = list.declarations.map(declaration => this.constant(declaration));
      return () =>
        factory.updateVariableStatement(
          statement,
          statement.modifiers,
          factory.updateVariableDeclarationList(
            list,
            declarations.map(finish => finish()),
          ),
        );
    });
    return this.state.surroundings.withRegistrations(pending.map(finish => finish()));
  }

  private constant(declaration: ts.VariableDeclaration): () => ts.VariableDeclaration {
    const { state } = this;
    const { context, syntax } = state;
    const { name, initializer } = declaration;
    const symbol = context.ts.isIdentifier(name) ? symbolOf(context, name) : undefined;
    state.noteGuesses(name, initializer && state.guess(initializer));
    const invariant = symbol && initializer && state.invariant(initializer);
    if (
      symbol === undefined ||
      initializer === undefined ||
      invariant !== undefined ||
      !isPlace(state, initializer) ||
      this.isUsedApart(declaration, symbol)
    ) {
      if (invariant !== undefined) state.aliases.set(symbol!, invariant);
      const visited = context.ts.visitEachChild(declaration, this.visit, syntax.transformation);
      return () => visited;
    }
    // const up = i.minus(d)  →  const up = (shift = 0 - d, <the location, if anything needs it>)
    const { origin, shift, before } = placeOf(state, initializer, this.rewrite);
    const root = rootOf(state, initializer);
    let needed = false;
    state.places.set(symbol, { place: { origin, shift, before: [] }, materialise: () => (needed = true) });
    return () => {
      const rootShift = context.ts.isIdentifier(root)
        ? (state.places.get(symbolOf(context, root)!)?.place.shift ?? 0)
        : 0;
      const shifted = (from: ts.Expression): ts.Expression =>
        root === unwrap(context, initializer)
          ? from
          : syntax.method(from, "plus", syntax.binary(shift, "-", rootShift));
      const location = needed ? shifted(this.rewrite(root)) : syntax.value(0);
      return syntax.factory.updateVariableDeclaration(
        declaration,
        name,
        undefined,
        undefined,
        syntax.sequence([...before, location]),
      );
    };
  }

  /** A function declared earlier in the block may use the constant before the visit gets to it. */
  private isUsedApart(declaration: ts.VariableDeclaration, symbol: ts.Symbol): boolean {
    const { context } = this.state;
    return someNode(
      declaration.parent.parent.parent,
      node => node.end <= declaration.pos && context.ts.isIdentifier(node) && symbolOf(context, node) === symbol,
    );
  }

  private apart(node: ts.Node): ts.Node {
    this.state.loops.observable = true;
    someNode(node, part => (this.state.context.ts.isIdentifier(part) && this.materialise(part), false));
    return this.state.surroundings.visit(node);
  }

  private materialise(name: ts.Identifier): void {
    const symbol = symbolOf(this.state.context, name);
    if (symbol !== undefined) this.state.places.get(symbol)?.materialise();
  }
}

/** A function whose result is typed `void` may return anything. */
function mayBePromise(context: Context, expression: ts.Expression): boolean {
  const { ts, checker } = context;
  const node = unwrap(context, expression);
  const intrinsic = ts.isCallExpression(node) ? intrinsicOf(context, node) : undefined;
  if (/^DistArray\.set$|overall$/.test(intrinsic ?? "") || ts.isVoidExpression(node)) return false;
  const { NumberLike, BooleanLike, BigIntLike, StringLike } = ts.TypeFlags;
  return !(checker.getTypeAtLocation(node).flags & (NumberLike | BooleanLike | BigIntLike | StringLike));
}

/** `i` in `i.plus(1).minus(d)` */
function rootOf(state: SpliceState, expression: ts.Expression): ts.Expression {
  const { context } = state;
  const node = unwrap(context, expression);
  return context.ts.isCallExpression(node)
    ? rootOf(state, (unwrap(context, node.expression) as ts.PropertyAccessExpression).expression)
    : node;
}
