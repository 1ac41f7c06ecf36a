import type ts from "typescript";
import { variableOf } from "../../nests/symbols";
import { binary } from "../build";
import { lowerDeclarations } from "./binding";
import { branch, lowerCondition, lowerEffect, lowerExpression } from "./expression";
import { inBlock } from "./function";
import { lowerLoop } from "./loop";
import { unsupported } from "./lowering";
import type { FunctionScope, Lowering } from "./lowering";

export function lowerStatements(lowering: Lowering, statements: readonly ts.Statement[]): void {
  const { context } = lowering;
  for (const statement of statements) {
    if (context.ts.isFunctionDeclaration(statement))
      lowering.bindings.set(variableOf(context, statement.name!)!, { kind: "function" });
  }
  for (const statement of statements) lowerStatement(lowering, statement);
}

/** `names` are the labels in front of the statement. */
export function lowerStatement(lowering: Lowering, node: ts.Statement, names: readonly string[] = []): void {
  const { ts } = lowering.context;
  const scope = lowering.functions[lowering.functions.length - 1];
  if (ts.isLabeledStatement(node)) lowerStatement(lowering, node.statement, [...names, node.label.text]);
  else if (ts.isForStatement(node) || ts.isForOfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node))
    lowerLoop(lowering, node, names);
  else if (names.length > 0)
    breakable(lowering, scope, { names, labelOnly: true }, () => lowerStatement(lowering, node));
  else if (ts.isBlock(node)) lowerStatements(lowering, node.statements);
  else if (ts.isExpressionStatement(node)) lowerEffect(lowering, node.expression);
  else if (ts.isVariableStatement(node)) lowerDeclarations(lowering, node.declarationList);
  else if (ts.isIfStatement(node)) {
    const { thenStatement, elseStatement } = node;
    branch(
      lowering,
      lowerCondition(lowering, node.expression),
      () => lowerStatement(lowering, thenStatement),
      () => elseStatement && lowerStatement(lowering, elseStatement),
    );
  } else if (ts.isReturnStatement(node)) {
    if (node.expression !== undefined && scope.result !== undefined)
      lowering.assign(scope.result, lowerExpression(lowering, node.expression), false);
    else if (node.expression !== undefined) lowerEffect(lowering, node.expression);
    lowering.emit({ kind: "break", label: scope.exit });
  } else if (ts.isBreakOrContinueStatement(node)) {
    const continues = ts.isContinueStatement(node);
    const name = node.label?.text;
    const jump = scope.jumps.findLast(target =>
      name === undefined ? !target.labelOnly && (!continues || target.continues) : target.names.includes(name),
    )!;
    lowering.emit({ kind: "break", label: continues ? jump.continues! : jump.breaks });
  } else if (ts.isSwitchStatement(node)) breakable(lowering, scope, { names }, () => lowerSwitch(lowering, node));
  else if (!(
    ts.isEmptyStatement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node)
  ))
    throw unsupported(node);
}

function breakable(
  lowering: Lowering,
  scope: FunctionScope,
  target: { names: readonly string[]; labelOnly?: boolean },
  lower: () => void,
): void {
  const breaks = lowering.program.label();
  scope.jumps.push({ ...target, breaks });
  inBlock(lowering, breaks, lower);
  scope.jumps.pop();
}

/** Each clause follows the end of a block that holds the tests and the clauses before it, so clauses fall through. */
function lowerSwitch(lowering: Lowering, node: ts.SwitchStatement): void {
  const { ts } = lowering.context;
  const { clauses } = node.caseBlock;
  const { jumps } = lowering.functions[lowering.functions.length - 1];
  const subject = lowering.keep(lowerExpression(lowering, node.expression));
  const labels = clauses.map(() => lowering.program.label());
  const lowerUpTo = (count: number): void => {
    if (count > 0) {
      inBlock(lowering, labels[count - 1], () => lowerUpTo(count - 1));
      return lowerStatements(lowering, clauses[count - 1].statements);
    }
    clauses.forEach((clause, position) => {
      const value = ts.isCaseClause(clause) ? lowerExpression(lowering, clause.expression) : undefined;
      if (value !== undefined && (value.type !== subject.type || lowering.mayBeUndefined(value)))
        throw unsupported(clause, "mixes types");
      if (value !== undefined)
        branch(
          lowering,
          binary("===", subject, value),
          () => lowering.emit({ kind: "break", label: labels[position] }),
          () => undefined,
        );
    });
    lowering.emit({
      kind: "break",
      label: labels[clauses.findIndex(ts.isDefaultClause)] ?? jumps[jumps.length - 1].breaks,
    });
  };
  lowerUpTo(clauses.length);
}
