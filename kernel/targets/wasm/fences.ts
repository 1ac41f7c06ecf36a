// V8 keeps loads in order but puts arithmetic off as long as it can, so a long stencil loads everything first and
// spills it. Storing the partial results to a scratch cell makes it compute them before it loads any more.
import type { Statement, Variable } from "../../ir/nodes";
import { expressionsOf, flatten, readsAny } from "../../ir/walk";

/** In vectors. x86-64 has 16 registers. */
const MOST_UNFENCED = 14;
const BETWEEN_FENCES = 12;

/** For some of the statements, the variables to store after them. Each value takes `registers` vectors. */
export function fencesOf(
  statements: readonly Statement[],
  varying: ReadonlySet<Variable>,
  registers: number,
): Map<Statement, Variable[]> {
  const fences = new Map<Statement, Variable[]>();
  const isLoad = (statement: Statement): boolean => statement.kind === "load" && varying.has(statement.variable);
  if (statements.filter(isLoad).length * registers <= MOST_UNFENCED) return fences;
  let loaded = 0;
  let computed = new Set<Variable>();
  statements.forEach((statement, position) => {
    if (isLoad(statement)) loaded += registers;
    if (statement.kind === "store") loaded = 0;
    if (statement.kind !== "assign" || statement.value.kind === "read" || !varying.has(statement.variable)) return;
    computed.add(statement.variable);
    const rest = statements.slice(position + 1);
    if (
      loaded < BETWEEN_FENCES ||
      !isLoad(rest.find(next => isLoad(next) || next.kind !== "assign" || next.value.kind !== "read") ?? statement)
    )
      return;
    const later = flatten(rest).flatMap(expressionsOf);
    fences.set(
      statement,
      [...computed].filter(variable => later.some(expr => readsAny(expr, other => other === variable))),
    );
    loaded = 0;
    computed = new Set();
  });
  return fences;
}
