// Moves out of a loop what gives the same value in every iteration: arithmetic, and loads that are safe anywhere.
import { isReadOnly } from "../analysis/dependence";
import type { Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { assignedIn, iterates, readsOf, withBodies } from "../ir/walk";

export function hoistInvariants(program: Program): void {
  program.body = hoistedFrom(program, program.body);
}

export function hoistedFrom(program: Program, statements: readonly Statement[]): Statement[] {
  return statements.flatMap(outer => {
    const statement = withBodies(outer, body => hoistedFrom(program, body));
    if (!iterates(statement)) return statement;
    const before: Statement[] = [];
    const loop = withBodies(statement, body => takeInvariants(program, statement, body, before));
    return [...before, loop];
  });
}

/** What is left of a loop's body once `before` has been given its invariants. */
export function takeInvariants(
  program: Program,
  loop: Statement,
  body: readonly Statement[],
  before: Statement[],
  changing: Set<Variable> = assignedIn([loop]),
): Statement[] {
  const level = loop.kind === "overall" ? loop.level : -1;
  const canMove = (statement: Statement): statement is Statement & { kind: "assign" | "load" } => {
    if (statement.kind !== "load") return statement.kind === "assign" && !statement.variable.mutable;
    const { access } = statement;
    return (
      program.mode === "dense" &&
      access.safe &&
      isReadOnly(program, access) &&
      program.references[access.reference].subscripts.every(subscript => subscript.level !== level)
    );
  };
  const take = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap(statement => {
      if (!canMove(statement) || readsOf(statement).some(variable => changing.has(variable)))
        return iterates(statement) ? statement : withBodies(statement, take);
      before.push(statement);
      changing.delete(statement.variable);
      program.applied.add("hoistInvariants");
      return [];
    });
  return take(body);
}
