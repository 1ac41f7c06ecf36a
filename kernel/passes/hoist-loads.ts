// Moves loads that give the same value each time out of the loops of a wide body. Its subscripts are all proved in
// range on entry, so a load is safe even where the loop would not have run.
import { isReadOnly } from "../analysis/dependence";
import type { Loop, Program, Statement } from "../ir/nodes";
import { assignedIn, expressionsOf, flatten, isLoop, readsAny, someExpr } from "../ir/walk";

export function hoistLoads(program: Program): void {
  const fromInnerLoops = (body: readonly Statement[]): Statement[] =>
    body.flatMap(statement => {
      if (!isLoop(statement)) return [statement];
      const [before, kept] = splitInvariants(program, statement, fromInnerLoops(statement.body));
      return [...before, { ...statement, body: kept }];
    });

  const visit = (statements: readonly Statement[]): void => {
    for (const loop of flatten(statements).filter(isLoop)) {
      const { wide } = loop;
      if (wide === undefined) continue;
      if (wide.kind === "jam") visit(wide.body);
      const [prelude, body] = splitInvariants(
        program,
        loop,
        wide.kind === "vector" ? fromInnerLoops(wide.body) : wide.body,
      );
      loop.wide = { ...wide, prelude, body };
    }
  };
  visit(program.body);
}

/** The statements of `body` that can run once, before the loop, and the rest. */
export function splitInvariants(
  program: Program,
  loop: Loop,
  body: readonly Statement[],
): [before: Statement[], kept: Statement[]] {
  const before: Statement[] = [];
  const kept: Statement[] = [];
  const changing = new Set([loop.counter, ...assignedIn(body)]);
  for (const statement of body) {
    const loads =
      statement.kind === "load" &&
      isReadOnly(program, statement.access) &&
      (loop.kind === "count" ||
        program.references[statement.access.reference].subscripts.every(subscript => subscript.level !== loop.level));
    // On the JavaScript tier a table may be a view of an array that the loop writes, and a missing row throws.
    const computes =
      statement.kind === "assign" &&
      !statement.variable.mutable &&
      !someExpr(statement.value, part => part.kind === "element");
    const invariant =
      (loads || computes) && !expressionsOf(statement).some(expr => readsAny(expr, variable => changing.has(variable)));
    (invariant ? before : kept).push(statement);
    if (invariant) changing.delete(statement.variable);
  }
  return [before, kept];
}
