// Bounds each variable over all its values.
import { countsExactly, lastOf, rises } from "../analysis/counting";
import type { Count } from "../analysis/counting";
import { UNKNOWN, boundsOf, integers, join, sameBounds } from "../ir/bounds";
import type { Bounds } from "../ir/nodes";
import type { Program } from "../ir/program";
import { flatten } from "../ir/walk";

/** What still grows after this many rounds is taken to be unbounded. */
const PATIENCE = 3;

export function inferBounds(program: Program): void {
  const statements = flatten(program.body);
  for (const statement of statements) if (statement.kind === "declare") statement.variable.bounds = undefined;
  for (let round = 0, grew = true; grew; round++) {
    grew = false;
    for (const statement of statements) {
      if (statement.kind === "count") statement.counter.bounds = counterBounds(statement);
      if (statement.kind !== "assign") continue;
      const { variable } = statement;
      const { bounds: before } = variable;
      const bounds = boundsOf(statement.value);
      if (!variable.mutable || before === undefined) variable.bounds = bounds;
      else if (!sameBounds(before, join(before, bounds))) {
        variable.bounds = round < PATIENCE ? join(before, bounds) : UNKNOWN;
        grew = true;
      }
    }
  }
  for (const statement of statements) if ("variable" in statement) statement.variable.bounds ??= UNKNOWN;
}

function counterBounds(loop: Count): Bounds {
  if (!countsExactly(loop)) return UNKNOWN;
  const [first, last] = [loop.first, lastOf(loop)].map(boundsOf);
  const span = rises(loop)
    ? integers(first.low, Math.max(first.low, last.high))
    : integers(Math.min(first.high, last.low), first.high);
  return { ...span, negativeZero: first.negativeZero };
}
