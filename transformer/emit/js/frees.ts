// for (…) u = step(u);  →  const arrays = hpts.arrayScope();
//                          try { for (…) { arrays.sweep(u); u = arrays.adopt(step(u)); } } finally { arrays.sweep(); }
// It follows the rewriting of nests, which needs the nodes as they were parsed.
import type ts from "typescript";
import { MARKS } from "../../analyze/lifetime/plan";
import type { Lifetimes } from "../../analyze/lifetime/plan";
import { contains } from "../../analyze/syntax";
import type { Syntax } from "./syntax";

interface OpenScope {
  readonly name: ts.Identifier;
  readonly lifetimes: Lifetimes;
  readonly marked: Set<ts.Node>;
  readonly checked: Set<ts.Node>;
}

/** `handOvers` are the calls that give loops to compiled turns, each with its loop. */
export function emitFrees(
  syntax: Syntax,
  plans: ReadonlyMap<ts.Node, Lifetimes>,
  handOvers: ReadonlyMap<ts.Node, ts.Node>,
  file: ts.SourceFile,
): ts.SourceFile {
  const { compiler: ts, factory, transformation } = syntax;
  if (plans.size === 0) return file;
  const open: OpenScope[] = [];

  const sweep = ({ name }: OpenScope, holders: readonly string[]): ts.Statement =>
    syntax.statement(syntax.method(name, "sweep", ...holders.map(holder => factory.createIdentifier(holder))));

  function visit(node: ts.Node): ts.VisitResult<ts.Node> {
    const original = ts.getOriginalNode(node);
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return node;
    if (ts.isShorthandPropertyAssignment(node)) {
      const value = visit(node.name) as ts.Expression;
      if (value !== node.name) return factory.createPropertyAssignment(node.name.text, value);
    }
    const visited =
      ts.isFunctionLike(node) && plans.has(original) ? scoped(node) : ts.visitEachChild(node, visit, transformation);
    return open.reduce<ts.VisitResult<ts.Node>>((result, scope) => edit(scope, original, result), visited);
  }

  function edit(scope: OpenScope, original: ts.Node, result: ts.VisitResult<ts.Node>): ts.VisitResult<ts.Node> {
    const { marks, after, eachTurn, checks } = scope.lifetimes;
    let node = result as ts.Node;
    if (checks.has(original) && (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node))) {
      scope.checked.add(original);
      node = syntax.at(original, checked(scope, checks.get(original)!, node));
    }
    const loop = handOvers.get(original);
    // A compiled turn skips the calls that tell the scope where its arrays go.
    if (loop !== undefined && [...marks.keys(), ...checks.keys()].some(each => contains(loop, each))) {
      const call = node as ts.CallExpression;
      node = factory.updateCallExpression(call, call.expression, undefined, [...call.arguments, scope.name]);
    }
    for (const mark of MARKS.filter(each => marks.get(original)?.has(each))) {
      scope.marked.add(original);
      node = syntax.at(original, syntax.method(scope.name, mark, node as ts.Expression));
    }
    if (eachTurn.has(original) && ts.isIterationStatement(node, false)) {
      const { statement } = node;
      const body = syntax.block([sweep(scope, eachTurn.get(original)!), statement]);
      node = ts.visitEachChild(node, child => (child === statement ? body : child), transformation);
    }
    return after.has(original) ? [node, sweep(scope, after.get(original)!)] : node;
  }

  function checked(scope: OpenScope, forbidden: number, callee: ts.Identifier | ts.PropertyAccessExpression): ts.Node {
    const [check, target, { text }] = ts.isIdentifier(callee)
      ? ["checkedFunction", callee, callee]
      : ["checkedMethod", callee.expression, callee.name];
    return syntax.path(syntax.method(syntax.runtime, check, scope.name, forbidden, target, syntax.value(text)), text);
  }

  /** The visited node and its scope; which is undefined if the rewriting of nests has left no place for some mark. */
  function within<T extends ts.Node>(node: T): [T, OpenScope | undefined] {
    const scope = {
      name: syntax.name("arrays"),
      lifetimes: plans.get(ts.getOriginalNode(node))!,
      marked: new Set<ts.Node>(),
      checked: new Set<ts.Node>(),
    };
    open.push(scope);
    const visited = ts.visitEachChild(node, visit, transformation);
    open.pop();
    const { marks, checks } = scope.lifetimes;
    const isComplete = scope.marked.size === marks.size && scope.checked.size === checks.size;
    return isComplete ? [visited, scope] : [ts.visitEachChild(node, visit, transformation), undefined];
  }

  function opening({ name, lifetimes: { needs } }: OpenScope): ts.Statement[] {
    const proviso =
      needs.length === 0 ? [] : [syntax.method(syntax.runtime, "meets", factory.createThis(), syntax.value(needs))];
    return syntax.declare("Const", [[name, syntax.method(syntax.runtime, "arrayScope", ...proviso)]]);
  }

  function scoped(node: ts.SignatureDeclaration): ts.Node {
    const [visited, scope] = within(node as ts.FunctionLikeDeclaration);
    if (scope === undefined) return visited;
    const body = visited.body!;
    const [directives, statements] = split(ts.isBlock(body) ? body.statements : [syntax.returns(body)]);
    const guarded = factory.createTryStatement(syntax.block(statements), undefined, syntax.block([sweep(scope, [])]));
    const block = syntax.block([...directives, ...opening(scope), guarded]);
    return ts.visitEachChild(visited, child => (child === body ? block : child), transformation);
  }

  function split(statements: readonly ts.Statement[]): [directives: ts.Statement[], rest: ts.Statement[]] {
    const count = syntax.afterDirectives(statements);
    return [statements.slice(0, count), statements.slice(count)];
  }

  const [visited, scope] = plans.has(ts.getOriginalNode(file))
    ? within(file)
    : [ts.visitEachChild(file, visit, transformation)];
  const [directives, rest] = split(visited.statements);
  return syntax.withRuntime(visited, [...directives, ...(scope ? opening(scope) : []), ...rest]);
}
