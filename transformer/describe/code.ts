// Functions as code.
import type ts from "typescript";
import type { Code, Command, Pattern, Term } from "../../runtime/compiled/description";
import { isResumable, nameOf } from "../analyze/functions";
import { lineOf, someNode } from "../analyze/syntax";
import { commandsOf } from "./commands";
import { elementPattern } from "./patterns";
import { unknown } from "./scope";
import type { Scope } from "./scope";
import { termOf } from "./terms";

export function codeOf(scope: Scope, node: ts.FunctionLikeDeclaration): Code {
  const { ts } = scope.context;
  const body = node.body!;
  return {
    name: nameOf(scope.context, node) ?? "",
    line: lineOf(node),
    form: ts.isArrowFunction(node) ? "arrow" : "function",
    parameters: parametersOf(scope, node),
    hoisted: hoistedIn(scope, node),
    body: ts.isBlock(body) ? commandsOf(scope, body.statements) : [["return", lineOf(body), termOf(scope, body)]],
  };
}

/** A function inside the described code. */
export function functionTerm(scope: Scope, node: ts.FunctionLikeDeclaration): Term {
  const { context } = scope;
  const { ts } = context;
  if (isResumable(context, node)) return unknown(node, node.asteriskToken ? "a generator" : "an async function");
  const term: Term = ["function", codeOf(scope, node)];
  const name = ts.isFunctionExpression(node) ? node.name : undefined;
  const isOwnName = (part: ts.Node): boolean =>
    ts.isIdentifier(part) && part.text === name!.text && scope.localDeclarationOf(part) === node;
  if (name === undefined || !someNode(node.body!, isOwnName)) return term;

  // function f() { … f … }  →  (() => { let f = function () { … f … }; return f; })()
  const line = lineOf(node);
  const variable = ["local", scope.numberOf(name)] as const;
  const body: Command[] = [
    ["let", line, variable, term],
    ["return", line, variable],
  ];
  return ["call", line, ["function", { name: "", line, form: "arrow", parameters: [], hoisted: [], body }], []];
}

export function parametersOf(scope: Scope, node: ts.SignatureDeclaration): Pattern[] {
  return node.parameters.filter(({ name }) => name.getText() !== "this").map(each => elementPattern(scope, each));
}

export function hoistedIn(scope: Scope, owner: ts.FunctionLikeDeclaration): number[] {
  const { ts } = scope.context;
  const hoisted = new Set<number>();
  function declare(name: ts.BindingName): void {
    if (!ts.isIdentifier(name)) {
      for (const element of name.elements) if (ts.isBindingElement(element)) declare(element.name);
    } else if (!ts.isParameter(scope.localDeclarationOf(name) ?? name)) {
      hoisted.add(scope.numberOf(name));
    }
  }
  function visit(node: ts.Node): void {
    if (ts.isExpression(node) || ts.isFunctionLike(node) || ts.isClassLike(node)) return;
    if (!ts.isVariableDeclarationList(node)) node.forEachChild(visit);
    else if (!(node.flags & ts.NodeFlags.BlockScoped)) for (const { name } of node.declarations) declare(name);
  }
  visit(owner.body!);
  return [...hoisted];
}
