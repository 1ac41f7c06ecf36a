// V8 keeps loads in order but puts arithmetic off as long as it can, so a long stencil loads everything first and
// spills it. Pinning the partial results makes it compute them before it loads any more.
import type { Statement, Variable } from "../ir/nodes";
import { flatten, readsOf } from "../ir/walk";

/** In vectors. x86-64 has 16 registers. */
const MOST_UNFENCED = 14;
const BETWEEN_FENCES = 12;

/** For some of the statements, the variables to pin after them. Each value takes `registers` vectors. */
export function fencesOf(
  statements: readonly Statement[],
  varying: ReadonlySet<Variable>,
  registers: number,
): Map<Statement, Variable[]> {
  const fences = new Map<Statement, Variable[]>();
  const isLoad = (statement: Statement): boolean => statement.kind === "load" && varying.has(statement.variable);
  const isCopy = (statement: Statement): boolean => statement.kind === "assign" && statement.value.kind === "read";
  if (statements.filter(isLoad).length * registers <= MOST_UNFENCED) return fences;
  const lastRead = new Map<Variable, number>();
  statements.forEach((statement, position) => {
    for (const variable of flatten([statement]).flatMap(readsOf)) lastRead.set(variable, position);
  });
  let loaded = 0;
  let computed = new Set<Variable>();
  statements.forEach((statement, position) => {
    if (isLoad(statement)) loaded += registers;
    if (statement.kind === "store") loaded = 0;
    if (statement.kind !== "assign" || isCopy(statement) || !varying.has(statement.variable)) return;
    computed.add(statement.variable);
    let next = position + 1;
    while (next < statements.length && isCopy(statements[next])) next++;
    if (loaded < BETWEEN_FENCES || next === statements.length || !isLoad(statements[next])) return;
    fences.set(
      statement,
      [...computed].filter(variable => (lastRead.get(variable) ?? 0) > position),
    );
    loaded = 0;
    computed = new Set();
  });
  return fences;
}
