// Statements as commands.
import type ts from "typescript";
import type { Command, Repetition, Term } from "../../runtime/compiled/description";
import { isTypeOnly, isVariableUse } from "../analyze/functions";
import { contains, lineOf } from "../analyze/syntax";
import { functionTerm } from "./code";
import { assignedPattern, declaredPattern } from "./patterns";
import { unknown } from "./scope";
import type { Scope } from "./scope";
import { termOf } from "./terms";

export const unknownCommand = (node: ts.Node, what: string): Command => ["do", lineOf(node), unknown(node, what)];

/** `after` gives what is to follow a statement. */
export function commandsOf(
  scope: Scope,
  statements: readonly ts.Statement[],
  after?: (statement: ts.Statement) => readonly Command[],
): Command[] {
  const { ts } = scope.context;
  const functions = statements
    .filter(ts.isFunctionDeclaration)
    .filter(declaration => declaration.body !== undefined)
    .map((each): Command => ["let", lineOf(each), declaredPattern(scope, each.name!), functionTerm(scope, each)]);
  return [...functions, ...statements.flatMap(each => [...describeStatement(scope, each), ...(after?.(each) ?? [])])];
}

function bodyOf(scope: Scope, statement: ts.Statement | undefined): Command[] {
  if (statement === undefined) return [];
  return commandsOf(scope, scope.context.ts.isBlock(statement) ? statement.statements : [statement]);
}

function describeStatement(scope: Scope, node: ts.Statement): Command[] {
  const { context } = scope;
  const { ts } = context;
  if (isTypeOnly(context, node) || ts.isFunctionDeclaration(node) || ts.isEmptyStatement(node)) return [];
  if (ts.isEnumDeclaration(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Const) return [];
  return ts.isVariableStatement(node) ? declarationsOf(scope, node.declarationList) : [commandOf(scope, node)];
}

function commandOf(scope: Scope, node: ts.Statement): Command {
  const { ts } = scope.context;
  const line = lineOf(node);
  if (ts.isExpressionStatement(node)) return ["do", line, termOf(scope, node.expression)];
  if (ts.isReturnStatement(node))
    return ["return", line, node.expression ? termOf(scope, node.expression) : ["undefined"]];
  if (ts.isIfStatement(node)) {
    const condition = termOf(scope, node.expression);
    return ["if", line, condition, bodyOf(scope, node.thenStatement), bodyOf(scope, node.elseStatement)];
  }
  if (ts.isBlock(node)) return ["block", line, bodyOf(scope, node)];
  if (ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node))
    return ["loop", line, repetitionOf(scope, node)];
  if (ts.isForOfStatement(node)) return eachOf(scope, node);
  if (ts.isBreakOrContinueStatement(node))
    return [ts.isBreakStatement(node) ? "break" : "continue", line, node.label?.text ?? ""];
  if (ts.isLabeledStatement(node)) {
    const inner = describeStatement(scope, node.statement);
    return ["label", line, node.label.text, inner.length === 1 ? inner[0] : ["block", line, inner]];
  }
  if (ts.isSwitchStatement(node)) {
    const value = termOf(scope, node.expression);
    const clauses = node.caseBlock.clauses.map((clause): [Term | null, Command[]] => [
      ts.isCaseClause(clause) ? termOf(scope, clause.expression) : null,
      commandsOf(scope, clause.statements),
    ]);
    return ["switch", line, value, clauses];
  }
  if (ts.isThrowStatement(node)) return throwOf(scope, node);
  if (ts.isTryStatement(node)) return unknownCommand(node, "a try statement");
  if (ts.isForInStatement(node)) return unknownCommand(node, "a for…in loop");
  if (ts.isClassDeclaration(node)) return unknownCommand(node, "a class declaration");
  return unknownCommand(node, `the statement \`${node.getText().split(/\s/, 1)[0]}\``);
}

function declarationsOf(scope: Scope, list: ts.VariableDeclarationList): Command[] {
  const { NodeFlags } = scope.context.ts;
  if (list.flags & NodeFlags.Using) return [unknownCommand(list, "a using declaration")];
  return list.declarations.flatMap((declaration): Command[] => {
    const line = lineOf(declaration);
    const pattern = declaredPattern(scope, declaration.name);
    const value = declaration.initializer && termOf(scope, declaration.initializer);
    if (list.flags & NodeFlags.BlockScoped) return [["let", line, pattern, value ?? ["undefined"]]];
    return value === undefined ? [] : [["do", line, ["assign", "", pattern, value]]];
  });
}

export type Repeating = ts.ForStatement | ts.WhileStatement | ts.DoStatement;

export function repetitionOf(scope: Scope, node: Repeating): Repetition {
  const { ts } = scope.context;
  if (!ts.isForStatement(node)) {
    const test = termOf(scope, node.expression);
    return { start: [], test, next: null, testsLast: ts.isDoStatement(node), body: bodyOf(scope, node.statement) };
  }
  const { condition, incrementor } = node;
  const initializer = node === scope.root ? undefined : node.initializer;
  const start: Command[] = [];
  if (initializer && ts.isVariableDeclarationList(initializer)) start.push(...declarationsOf(scope, initializer));
  else if (initializer) start.push(["do", lineOf(initializer), termOf(scope, initializer)]);
  return {
    start,
    test: condition ? termOf(scope, condition) : null,
    next: incrementor ? termOf(scope, incrementor) : null,
    testsLast: false,
    body: bodyOf(scope, node.statement),
  };
}

function eachOf(scope: Scope, node: ts.ForOfStatement): Command {
  const { ts } = scope.context;
  const { initializer } = node;
  const isList = ts.isVariableDeclarationList(initializer);
  if (node.awaitModifier !== undefined) return unknownCommand(node, "an await");
  if (isList && initializer.flags & ts.NodeFlags.Using) return unknownCommand(node, "a using declaration");
  const pattern = isList
    ? declaredPattern(scope, initializer.declarations[0].name)
    : assignedPattern(scope, initializer);
  if (pattern === undefined) return unknownCommand(node, `an assignment to \`${initializer.getText()}\``);
  const declares = isList && (initializer.flags & ts.NodeFlags.BlockScoped) !== 0;
  return ["each", lineOf(node), pattern, declares, termOf(scope, node.expression), bodyOf(scope, node.statement)];
}

/** The statement stays code, so that the error is made as it was written, with its own line in the stack. */
function throwOf(scope: Scope, statement: ts.ThrowStatement): Command {
  const { context } = scope;
  const { ts } = context;
  const variables = new Map<string, Term>();
  let usesThis = false;
  /** Returns what cannot be moved into a link, if anything. */
  function collect(node: ts.Node): ts.Node | undefined {
    if (isTypeOnly(context, node)) return undefined;
    if (node.kind === ts.SyntaxKind.SuperKeyword || ts.isMetaProperty(node) || ts.isAwaitExpression(node)) return node;
    if (node.kind === ts.SyntaxKind.ThisKeyword) usesThis ||= !scope.capturesThis(statement);
    if (!ts.isIdentifier(node) || !isVariableUse(context, node)) return node.forEachChild(collect);
    const declaration = scope.localDeclarationOf(node);
    if (declaration === undefined) return scope.isOutOfReach(node) ? node : undefined;
    if (!contains(statement, declaration) && !ts.isEnumDeclaration(declaration))
      variables.set(node.text, ["local", scope.numberOf(node)]);
    return undefined;
  }
  const immovable = collect(statement);
  if (immovable !== undefined) return unknownCommand(statement, `a throw that uses \`${immovable.getText()}\``);
  const uses: [string, Term][] = usesThis ? [["this", ["this"]], ...variables] : [...variables];
  const link = scope.table.add({ kind: "throw", statement, uses: uses.map(([name]) => name) }, `${statement.pos}`);
  return ["throw", lineOf(statement), link, uses.map(([, term]) => term)];
}
