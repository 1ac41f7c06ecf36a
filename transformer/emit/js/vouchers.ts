// class F { apply(u) {…} }  →  class F { static { vouch(this.prototype, [leaks], "apply"); } apply(u) {…} }
// repeat(u, step)           →  repeat(u, vouch(step, [leaks]))
import type ts from "typescript";
import type { Context } from "../../analyze/context";
import { keyTextOf } from "../../analyze/functions";
import type { Vouchers } from "../../analyze/lifetime/vouchers";
import { isFunctionValue } from "../../analyze/syntax";
import { holderOf, keepingName, lastingMembers, withMembers } from "./definitions";
import { emitVouch } from "./register";
import type { Syntax } from "./syntax";

export function emitVouchers(context: Context, syntax: Syntax, vouchers: Vouchers, file: ts.SourceFile): ts.SourceFile {
  const { compiler: ts, factory, transformation } = syntax;
  if (vouchers.size === 0) return file;
  const vouch = syntax.name("vouch");

  const methodsIn = (members: readonly (ts.ClassElement | ts.ObjectLiteralElementLike)[]): ts.Declaration[] =>
    lastingMembers(context, members).filter(member => vouchers.has(member));
  const forMethod = (owner: ts.Expression, method: ts.NamedDeclaration): ts.Expression =>
    syntax.call(vouch, owner, vouchers.get(method), keyTextOf(context, method.name));

  function visit(node: ts.Node): ts.Node {
    const original = ts.getOriginalNode(node);
    if (ts.isShorthandPropertyAssignment(node) && vouchers.has(node.name))
      return factory.createPropertyAssignment(node.name.text, visit(node.name) as ts.Expression);
    const visited = ts.visitEachChild(node, visit, transformation);
    if (ts.isClassLike(original) && ts.isClassLike(visited)) return inClass(methodsIn(original.members), visited);
    if (!ts.isExpression(visited)) return visited;
    if (ts.isObjectLiteralExpression(original)) return methodsIn(original.properties).reduce(forMethod, visited);
    if (!vouchers.has(original)) return visited;
    const value = isFunctionValue(context, original) ? keepingName(context, syntax, original, visited) : visited;
    return value === undefined ? visited : syntax.call(vouch, value, vouchers.get(original));
  }

  function inClass(methods: readonly ts.Declaration[], node: ts.ClassLikeDeclaration): ts.Node {
    if (methods.length === 0) return node;
    const calls = methods.map(method => syntax.statement(forMethod(holderOf(context, syntax, method), method)));
    return withMembers(syntax, node, [factory.createClassStaticBlockDeclaration(syntax.block(calls))]);
  }

  const visited = ts.visitEachChild(file, visit, transformation);
  return syntax.withStatements(visited, [...visited.statements, emitVouch(syntax, vouch)]);
}
