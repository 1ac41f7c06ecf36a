// { const w = collect(x); …; return total; }  →  { const w = collect(x); …; hpts.recycle(w); return total; }
// Any other way out of the block leaves `w` to the garbage collector.
import type ts from "typescript";
import type { Collected } from "../../analyze/lifetime/collected";
import type { Syntax } from "./syntax";

export function emitRecycling(syntax: Syntax, collected: Collected, file: ts.SourceFile): ts.SourceFile {
  const { compiler: ts, factory, transformation } = syntax;
  if (collected.size === 0) return file;

  function visit(node: ts.Node): ts.Node {
    const visited = ts.visitEachChild(node, visit, transformation);
    const names = collected.get(ts.getOriginalNode(node));
    if (names === undefined || !ts.isBlock(visited)) return visited;
    const { statements } = visited;
    // A body that has been spliced into loops may have other names.
    const declared = statements.filter(ts.isVariableStatement).flatMap(each => each.declarationList.declarations);
    const calls = names
      .filter(name => declared.some(declaration => declaration.name === name))
      .map(({ text }) => syntax.statement(syntax.method(syntax.runtime, "recycle", factory.createIdentifier(text))));
    const last = statements.at(-1)!;
    if (!ts.isReturnStatement(last)) return factory.updateBlock(visited, [...statements, ...calls]);
    const readsNothing = last.expression === undefined || ts.isIdentifier(last.expression);
    return readsNothing ? factory.updateBlock(visited, [...statements.slice(0, -1), ...calls, last]) : visited;
  }

  const visited = ts.visitEachChild(file, visit, transformation);
  return syntax.withRuntime(visited, visited.statements);
}
