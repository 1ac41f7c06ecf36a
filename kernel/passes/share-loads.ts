// A load of an element that has just been loaded or stored, with nothing written to it since, becomes a copy.
import { keyOfAccess, mayCoincide } from "../analysis/dependence";
import { read } from "../ir/build";
import type { Access, Expr, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, flatten, iterates, withBodies } from "../ir/walk";
import { variableFor } from "./simplify";

type Loaded = Map<string, { readonly access: Access; readonly value: Expr }>;

export function shareLoads(program: Program): void {
  program.body = withSharedLoads(program, program.body);
}

export function withSharedLoads(
  program: Program,
  statements: readonly Statement[],
  known: Loaded = new Map(),
): Statement[] {
  const forget = (statement: Statement): void => {
    if (flatten([statement]).some(({ kind }) => kind === "yield")) known.clear();
    for (const store of accessesIn([statement]).filter(({ kind }) => kind === "store")) {
      for (const [key, { access }] of known) if (mayCoincide(program, store.access, access)) known.delete(key);
    }
  };
  return statements.flatMap((statement): Statement[] => {
    if (statement.kind === "load") {
      const key = keyOfAccess(statement.access);
      const value = known.get(key)?.value;
      if (value === undefined) known.set(key, { access: statement.access, value: read(statement.variable) });
      else program.applied.add("shareLoads");
      return [value === undefined ? statement : { kind: "assign", variable: statement.variable, value }];
    }
    if (iterates(statement)) forget(statement);
    const shared =
      bodiesOf(statement).length === 0
        ? statement
        : withBodies(statement, body => withSharedLoads(program, body, new Map(known)));
    forget(statement);
    if (statement.kind !== "store" || statement.access.dtype !== "float64") return [shared];
    const variable = variableFor(program, "stored", statement.value);
    known.set(keyOfAccess(statement.access), { access: statement.access, value: read(variable) });
    return [
      { kind: "assign", variable, value: statement.value },
      { ...statement, value: read(variable) },
    ];
  });
}
