// (link, a, b) => { switch (link) { case 0: return GAMMA; case 1: return seed = a; case 2: return a.#x; … } }
import type ts from "typescript";
import type { Link, LinkTable } from "../../describe/links";
import type { Syntax } from "./syntax";

/** The name of the private method that gives a private method, registered. */
export type PrivateReader = (method: ts.MethodDeclaration) => string | undefined;

/** Undefined for no links. The source's own nodes are used, so that later transformers treat imports and enums as ever. */
export function emitLinks(syntax: Syntax, { links }: LinkTable, readerOf: PrivateReader): ts.Expression | undefined {
  if (links.length === 0) return undefined;
  const { compiler, factory } = syntax;
  const [number, a, b] = ["link", "a", "b"].map(hint => syntax.sharedName(hint));
  const member = (name: string): ts.Expression =>
    factory.createPropertyAccessExpression(a, factory.createPrivateIdentifier(name));

  function actionOf(link: Link): ts.Expression {
    switch (link.kind) {
      case "read":
        return link.node;
      case "write":
        return syntax.binary(link.node, "=", a);
      case "readPrivate":
        return member(link.name);
      case "writePrivate":
        return syntax.binary(member(link.name), "=", b);
      case "privateMethod": {
        const reader = readerOf(link.method);
        return reader === undefined ? member(link.method.name.getText()) : syntax.call(member(reader));
      }
      case "class":
        return factory.createThis();
      case "throw":
        return emitThrow(syntax, link.statement, link.uses, a);
    }
  }

  const cases = links.map((link, k) => factory.createCaseClause(syntax.value(k), [syntax.returns(actionOf(link))]));
  const choice = factory.createSwitchStatement(number, factory.createCaseBlock(cases));
  // A comment that came with a name would part it from its `return`.
  return syntax.arrow([number, a, b], [compiler.setEmitFlags(choice, compiler.EmitFlags.NoNestedComments)]);
}

/** `((i, s) => { throw … })(a[0], a[1])` */
function emitThrow(
  syntax: Syntax,
  statement: ts.Statement,
  uses: readonly string[],
  given: ts.Expression,
): ts.Expression {
  const values = uses.map((_, k) => syntax.path(given, k));
  if (uses[0] !== "this") return syntax.call(syntax.arrow(uses, [statement]), ...values);
  const thrower = syntax.factory.createFunctionExpression(
    undefined,
    undefined,
    undefined,
    undefined,
    syntax.parameters(uses.slice(1)),
    undefined,
    syntax.block([statement]),
  );
  return syntax.method(thrower, "call", ...values);
}
