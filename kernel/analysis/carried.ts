// Variables that carry a value from one iteration to the next, such as sums and maxima.
import type { Expr, Statement, Variable } from "../ir/nodes";
import { bodiesOf, expressionsOf, flatten, iterates, readsAny } from "../ir/walk";

const mentions = (statement: Statement, test: (variable: Variable) => boolean): boolean =>
  (statement.kind === "assign" && test(statement.variable)) ||
  expressionsOf(statement).some(expr => readsAny(expr, test));

/** Whether a statement itself uses a carried variable, so that the lanes must take it in turn. */
export const isSerial = (statement: Statement, carried: ReadonlySet<Variable>): boolean =>
  mentions(statement, variable => carried.has(variable));

/**
 * A carried variable that keeps a loop from being vectorised. One does not if a single statement, outside any inner
 * loop, has all its uses and changes nothing but carried variables: the lanes then run that statement in order.
 */
export function unserialisable(body: readonly Statement[], carried: ReadonlySet<Variable>): Variable | undefined {
  const outermost = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap(statement =>
      isSerial(statement, carried) ? [statement] : iterates(statement) ? [] : bodiesOf(statement).flatMap(outermost),
    );
  const onlyFolds = (statement: Statement): boolean =>
    statement.kind === "if" || (statement.kind === "assign" && carried.has(statement.variable));
  const serial = outermost(body)
    .map(statement => flatten([statement]))
    .filter(parts => parts.every(onlyFolds));
  return [...carried].find(variable => {
    const uses = flatten(body).filter(statement => mentions(statement, other => other === variable));
    return variable.type === "bigint" || !serial.some(parts => uses.every(use => parts.includes(use)));
  });
}

export const usesCarried = (expr: Expr, carried: ReadonlySet<Variable>): boolean =>
  readsAny(expr, variable => carried.has(variable));
