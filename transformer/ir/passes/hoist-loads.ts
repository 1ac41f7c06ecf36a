// Moves loads that give the same value each time out of the loops of a wide body. Its subscripts are all proved in
// range on entry, so a load is safe even where the loop would not have run.
import { isReadOnly } from "../dependence";
import type { Program, Statement, Variable } from "../nodes";
import { assignedIn, expressionsOf, flatten, isLoop, readsAny } from "../walk";

export function hoistLoads(program: Program): void {
  /** `changing` has the counter, and `level` is the loop's own. */
  const split = (body: readonly Statement[], changing: Set<Variable>, level: number | undefined): [before: Statement[], kept: Statement[]] => {
    const before: Statement[] = [], kept: Statement[] = [];
    for (const statement of body) {
      const loads = statement.kind === "load" && isReadOnly(program, statement.access) &&
        program.signature.references[statement.access.reference].subscripts.every(subscript => level === undefined || subscript.level !== level);
      const computes = statement.kind === "assign" && !statement.variable.mutable;
      const invariant = (loads || computes) && !expressionsOf(statement).some(expr => readsAny(expr, variable => changing.has(variable)));
      (invariant ? before : kept).push(statement);
      if (invariant) changing.delete(statement.variable);
    }
    return [before, kept];
  };
  const levelOf = (loop: Statement): number | undefined => (loop.kind === "overall" ? loop.level : undefined);

  const fromInnerLoops = (body: readonly Statement[]): Statement[] => body.flatMap(statement => {
    if (!isLoop(statement)) return [statement];
    const [before, kept] = split(fromInnerLoops(statement.body), assignedIn([statement]), levelOf(statement));
    return [...before, { ...statement, body: kept }];
  });

  const visit = (statements: readonly Statement[]): void => {
    for (const loop of flatten(statements).filter(isLoop)) {
      const { wide } = loop;
      if (wide === undefined) continue;
      if (wide.kind === "jam") visit(wide.body);
      const [prelude, body] = split(wide.kind === "vector" ? fromInnerLoops(wide.body) : wide.body, new Set([loop.counter, ...assignedIn(wide.body)]), levelOf(loop));
      // A variable that is assigned under a mask is a vector, and has no place outside the loop.
      if (wide.kind === "vector") loop.wide = prelude.some(statement => "variable" in statement && wide.lanes.varying.has(statement.variable)) ? wide : { ...wide, prelude, body };
      else loop.wide = { ...wide, prelude, body };
    }
  };
  visit(program.body);
}
