// Makes a failing case smaller, by dropping statements and putting parts of expressions in their place.
import ts from "typescript";

function smallerThan(source: string): string[] {
  const file = ts.createSourceFile("case.ts", source, ts.ScriptTarget.Latest, true);
  const found = new Set<string>();
  const replace = (node: ts.Node, text: string) =>
    found.add(source.slice(0, node.getStart()) + text + source.slice(node.end));
  (function visit(node: ts.Node, inBody: boolean) {
    if (inBody && ts.isStatement(node) && ts.isBlock(node.parent)) replace(node, "");
    if (inBody && (ts.isIfStatement(node) || ts.isIterationStatement(node, false)))
      node.forEachChild(child => void (ts.isBlock(child) && replace(node, child.getText())));
    const isValue = ts.isCallExpression(node) || ts.isParenthesizedExpression(node) || ts.isConditionalExpression(node);
    if (inBody && isValue && !ts.isExpressionStatement(node.parent)) {
      replace(node, "(1)");
      const inner = ts.isParenthesizedExpression(node) ? node.expression : node;
      inner.forEachChild(child => void (ts.isExpression(child) && replace(node, `(${child.getText()})`)));
    }
    // A loop's body is a function whose first parameter is named after a location.
    node.forEachChild(child =>
      visit(child, inBody || (ts.isArrowFunction(node) && /^[ijk]$/.test(node.parameters[0]?.getText() ?? ""))),
    );
  })(file, false);
  return [...found].filter(text => text.length < source.length).sort((a, b) => a.length - b.length);
}

/** `failing` is given many candidates at once, as a build is slow, and tells which still fail. */
export function shrink(source: string, failing: (candidates: string[]) => boolean[], rounds = 12): string {
  for (let round = 0; round < rounds; round++) {
    const candidates = smallerThan(source).slice(0, 80);
    const position = candidates.length === 0 ? -1 : failing(candidates).indexOf(true);
    if (position < 0) break;
    source = candidates[position];
  }
  return source;
}
