// A value that is used after the loop that computes it goes into a mutable variable. In SIMD each lane then keeps the one it left with.
import { read } from "../ir/build";
import type { Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { bodiesOf, isLoop, iterates, readsOf, rebuild, replaceReads, same, targetOf } from "../ir/walk";

interface Escape {
  readonly holder: Variable;
  /** How many loops are around the outermost that it leaves. */
  depth: number;
}

export function closeScopes(program: Program): void {
  const homes = new Map<Variable, readonly Statement[]>();
  const escapes = new Map<Variable, Escape>();
  /** The first of the loops around a variable that is not around a place where it is read. */
  const firstLeft = (variable: Variable, open: readonly Statement[]): number =>
    homes.get(variable)?.findIndex((loop, depth) => open[depth] !== loop) ?? -1;

  (function find(statements: readonly Statement[], open: readonly Statement[]): void {
    for (const statement of statements) {
      for (const variable of readsOf(statement)) {
        const depth = firstLeft(variable, open);
        if (depth < 0) continue;
        if (!escapes.has(variable))
          escapes.set(variable, { holder: program.variable(variable.name, variable.type, true), depth });
        escapes.get(variable)!.depth = Math.min(depth, escapes.get(variable)!.depth);
      }
      const inner = iterates(statement) ? [...open, statement] : open;
      const target = targetOf(statement);
      if (target !== undefined && !target.mutable) homes.set(target, inner);
      for (const body of bodiesOf(statement)) find(body, inner);
    }
  })(program.body, []);
  if (escapes.size === 0) return;

  const save = (variable: Variable | undefined): Statement[] =>
    variable !== undefined && escapes.has(variable)
      ? [{ kind: "assign", variable: escapes.get(variable)!.holder, value: read(variable) }]
      : [];
  const close = (statements: readonly Statement[], open: readonly Statement[]): Statement[] =>
    statements.flatMap(statement => {
      const before: Statement[] = !iterates(statement)
        ? []
        : [...escapes].flatMap(([variable, { holder, depth }]) =>
            homes.get(variable)![depth] === statement ? { kind: "declare", variable: holder } : [],
          );
      const inner = iterates(statement) ? [...open, statement] : open;
      const closed = rebuild(
        statement,
        expr =>
          replaceReads(expr, old => {
            if (firstLeft(old.variable, open) < 0) return old;
            const variable = program.variable(old.variable.name, old.type);
            before.push({ kind: "assign", variable, value: read(escapes.get(old.variable)!.holder) });
            return read(variable);
          }),
        same,
        body => [...(isLoop(statement) ? save(statement.counter) : []), ...close(body, inner)],
      );
      return [...before, closed, ...(isLoop(statement) ? [] : save(targetOf(statement)))];
    });
  program.body = close(program.body, []);
  program.applied.add("closeScopes");
}
