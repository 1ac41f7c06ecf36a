// A lane that leaves a block never comes back to the variables that only the block uses. Assigning those needs no mask,
// which takes a step out of each iteration of a loop that lanes leave in their own time.
import type { Statement, Variable } from "../ir/nodes";
import { masksLanes } from "../analysis/lanes";
import { bodiesOf, flatten, forEachPart, readsOf } from "../ir/walk";
import type { VectorBody } from "./vector-values";

/** The variables that are assigned only among the lanes that declared them, less those that have left for good. */
export function unmaskedIn({ body, serial, trigger, lanes }: VectorBody): Set<Variable> {
  // A subscript may be in range only for the values that the loop itself would reach.
  if ([...lanes.spreads.values()].includes("scattered")) return new Set();
  const homes = new Map<Variable, readonly Statement[]>();
  const open = new Set<readonly Statement[]>();
  const visit = (statements: readonly Statement[], home: readonly Statement[]): void => {
    for (const statement of statements) {
      for (const variable of readsOf(statement)) if (!open.has(homes.get(variable)!)) homes.delete(variable);
      if (statement.kind === "declare") homes.set(statement.variable, home);
      if (statement.kind === "assign" && homes.get(statement.variable) !== home) homes.delete(statement.variable);
      const lanesReturn = statement.kind !== "repeat" && masksLanes(statement, lanes.varying);
      for (const inner of bodiesOf(statement)) {
        if (lanesReturn) open.add(inner);
        visit(inner, lanesReturn ? inner : home);
        open.delete(inner);
      }
    }
  };
  open.add(body);
  visit(body, body);
  for (const variable of flatten(serial).flatMap(readsOf)) homes.delete(variable);
  if (trigger !== undefined) forEachPart(trigger, part => part.kind === "read" && homes.delete(part.variable));
  return new Set(homes.keys());
}
