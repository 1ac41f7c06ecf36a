// Writes named numbers in place, which minifiers seldom do for the constants of a module.
import ts from "typescript";

const CONSTANT_NAME = /^[A-Z][A-Z\d_]*$/;

const withoutAssertions = node => (ts.isAsExpression(node) ? withoutAssertions(node.expression) : node);

function initializerOf(checker, name) {
  const symbol = checker.getSymbolAtLocation(name);
  const { valueDeclaration } = (symbol?.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol) ?? {};
  if (valueDeclaration === undefined || !ts.isVariableDeclaration(valueDeclaration)) return undefined;
  return ts.getCombinedNodeFlags(valueDeclaration) & ts.NodeFlags.Const ? valueDeclaration.initializer : undefined;
}

/** The text of arithmetic on literals that gives the same as `node`: a `NAME`, or the `key` of a `NAME` that is `as const`. */
export function numberFor(checker, node) {
  const name = ts.isPropertyAccessExpression(node) ? node.expression : node;
  if (!ts.isIdentifier(name) || !CONSTANT_NAME.test(name.text)) return undefined;
  if (name.parent.name === name || !ts.isInExpressionContext(name)) return undefined;
  const initializer = initializerOf(checker, name);
  if (initializer === undefined) return undefined;
  if (name === node) return arithmeticOf(checker, initializer);
  if (!ts.isAsExpression(initializer) || !ts.isConstTypeReference(initializer.type)) return undefined;
  const field = withoutAssertions(initializer).properties?.find(each => each.name?.text === node.name.text);
  return field?.initializer && arithmeticOf(checker, field.initializer);
}

function arithmeticOf(checker, node) {
  if (ts.isNumericLiteral(node)) return `(${node.getText()})`;
  if (ts.isParenthesizedExpression(node)) return arithmeticOf(checker, node.expression);
  if (!ts.isBinaryExpression(node)) return numberFor(checker, node);
  const [left, right] = [node.left, node.right].map(operand => arithmeticOf(checker, operand));
  return left && right && `(${left} ${node.operatorToken.getText()} ${right})`;
}
