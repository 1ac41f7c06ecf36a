import { countsExactly, rises } from "../analysis/counting";
import { UNKNOWN } from "../ir/bounds";
import { binary, not, read } from "../ir/build";
import type { Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { withBodies } from "../ir/walk";

/** `for (k = first; k < limit; k += step) body` → `next := first; repeat { k = next; if (!(k < limit)) break; body; next := k + step }` */
export function lowerInexactCounts(program: Program): void {
  const lower = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      if (statement.kind !== "count" || countsExactly(statement)) return [withBodies(statement, lower)];
      const { counter, first, test, limit, step, place } = statement;
      const next = { ...program.variable(counter.name, "number", true), bounds: UNKNOWN };
      const label = program.label();
      const body: Statement[] = [
        { kind: "assign", variable: counter, value: read(next) },
        { kind: "if", condition: not(binary(test, read(counter), limit)), yes: [{ kind: "break", label }], no: [] },
        ...lower(statement.body),
        { kind: "assign", variable: next, value: binary(rises(statement) ? "+" : "-", read(counter), step) },
      ];
      program.applied.add("lowerInexactCounts");
      return [
        { kind: "declare", variable: next },
        { kind: "assign", variable: next, value: first },
        { kind: "block", label, body: [{ kind: "repeat", body, place }] },
      ];
    });
  program.body = lower(program.body);
}
