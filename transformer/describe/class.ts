// A class as the code of its constructor, with its fields written out.
import type ts from "typescript";
import type { Code, Command, Term } from "../../runtime/compiled/description";
import { baseOf, isStatic, isTypeOnly, nameOf } from "../analyze/functions";
import { lineOf, someNode } from "../analyze/syntax";
import { hoistedIn, parametersOf } from "./code";
import { commandsOf, unknownCommand } from "./commands";
import { privateKeyOf } from "./scope";
import type { Scope } from "./scope";
import { termOf } from "./terms";

export function classCodeOf(scope: Scope, node: ts.ClassLikeDeclaration, options: ts.CompilerOptions): Code {
  const { context } = scope;
  const { ts } = context;
  const line = lineOf(node);
  const isSubclass = baseOf(context, node) !== undefined;
  const head = { name: nameOf(context, node) ?? "", line, form: isSubclass ? "subclass" : "class" } as const;
  const written = node.members.filter(ts.isConstructorDeclaration).find(member => member.body !== undefined);
  if (written === undefined) {
    const fields = fieldsOf(scope, node, [], options);
    if (!isSubclass) return { ...head, parameters: [], hoisted: [], body: fields };
    const all = ["spread", ["local", scope.fresh("operands")]] as const;
    const base: Term = ["super", scope.table.add({ kind: "class" }, ""), false];
    return { ...head, parameters: [all], hoisted: [], body: [["do", line, ["call", line, base, [all]]], ...fields] };
  }

  const parameters = parametersOf(scope, written);
  const properties = written.parameters.filter(parameter => ts.isParameterPropertyDeclaration(parameter, written));
  const fields = fieldsOf(scope, node, properties, options);
  const { statements } = written.body!;
  const superCall = statements.find(
    statement =>
      ts.isExpressionStatement(statement) &&
      ts.isCallExpression(statement.expression) &&
      statement.expression.expression.kind === ts.SyntaxKind.SuperKeyword,
  );
  const body = commandsOf(scope, statements, statement => (statement === superCall ? fields : []));
  if (!isSubclass) {
    const functions = statements.filter(each => ts.isFunctionDeclaration(each) && each.body !== undefined).length;
    body.splice(functions, 0, ...fields);
  } else if (superCall === undefined && fields.length > 0) {
    body.unshift(unknownCommand(written, "a call of super() that is not a statement of the constructor itself"));
  }
  return { ...head, parameters, hoisted: hoistedIn(scope, written), body };
}

function fieldsOf(
  scope: Scope,
  node: ts.ClassLikeDeclaration,
  properties: readonly ts.ParameterDeclaration[],
  options: ts.CompilerOptions,
): Command[] {
  const { context } = scope;
  const { ts } = context;
  const isNative = targetOf(context.ts, options) >= ts.ScriptTarget.ES2022;
  const defines = options.useDefineForClassFields ?? isNative;
  const assign = (line: number, key: string, value: Term): Command => [
    "do",
    line,
    ["assign", "", ["get", line, ["this"], ["string", key]], value],
  ];
  const initialise = (line: number, key: string, value: Term): Command =>
    defines ? ["define", line, key, value] : assign(line, key, value);

  const declared = node.members
    .filter(ts.isPropertyDeclaration)
    .filter(member => !isStatic(context, member) && !isTypeOnly(context, member));
  const fields = declared.flatMap((member): Command[] => {
    const { name, initializer } = member;
    if (ts.isComputedPropertyName(name)) return [unknownCommand(member, "a field with a computed name")];
    if (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Accessor)
      return [unknownCommand(member, "an accessor field")];
    const value: Term = initializer ? termOf(scope, initializer) : ["undefined"];
    if (ts.isPrivateIdentifier(name)) return [["define", lineOf(member), privateKeyOf(member), value]];
    return defines || initializer ? [initialise(lineOf(member), name.text, value)] : [];
  });
  const given = properties.map(({ name }): [number, string, Term] => [
    lineOf(name),
    name.getText(),
    ["local", scope.numberOf(name as ts.Identifier)],
  ]);
  // Native fields are initialised before the constructor's body has stored its parameters.
  const canTell = declared.some(member => someNode(member, part => part.kind === ts.SyntaxKind.ThisKeyword));
  if (!(defines && isNative && canTell)) return [...given.map(each => initialise(...each)), ...fields];
  return [
    ...given.map(([line, key]) => initialise(line, key, ["undefined"])),
    ...fields,
    ...given.map(each => assign(...each)),
  ];
}

/** The default depends on the compiler's version and on `module`. */
function targetOf(compiler: typeof ts, options: ts.CompilerOptions): ts.ScriptTarget {
  const { getEmitScriptTarget } = compiler as { getEmitScriptTarget?(options: ts.CompilerOptions): ts.ScriptTarget };
  return getEmitScriptTarget?.(options) ?? options.target ?? compiler.ScriptTarget.ES5;
}
