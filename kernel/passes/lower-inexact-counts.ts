import { binary, read, unary } from "../ir/build";
import { countsExactly, rises } from "../analysis/counting";
import { UNKNOWN } from "../ir/bounds";
import type { Program, Statement } from "../ir/nodes";
import { rebuild, same } from "../ir/walk";

/** `for (k = first; k < limit; k += step) body` → `next = first; repeat { k = next; if (!(k < limit)) break; body; next = k + step }` */
export function lowerInexactCounts(program: Program): void {
  const lower = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      if (statement.kind !== "count" || countsExactly(statement)) return [rebuild(statement, same, same, lower)];
      const { counter, first, test, limit, step } = statement;
      const next = program.variable("next", "number", true);
      const label = program.label();
      next.bounds = counter.bounds = UNKNOWN;
      const body: Statement[] = [
        { kind: "assign", variable: counter, value: read(next), declares: true },
        {
          kind: "if",
          condition: unary("not", binary(test, read(counter), limit)),
          yes: [{ kind: "break", label }],
          no: [],
        },
        ...lower(statement.body),
        {
          kind: "assign",
          variable: next,
          value: binary(rises(statement) ? "+" : "-", read(counter), step),
          declares: false,
        },
      ];
      return [
        { kind: "assign", variable: next, value: first, declares: true },
        { kind: "block", label, body: [{ kind: "repeat", body }] },
      ];
    });
  program.body = lower(program.body);
}
