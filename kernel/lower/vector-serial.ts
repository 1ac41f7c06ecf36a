// The statements of a vector loop that update carried variables. The lanes run them one by one, in the order of their
// iterations, so that sums round as they would have.
import { read } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import { assignedIn, flatten, readsOf, rebuild, replaceReads, same } from "../ir/walk";
import type { FunctionBuilder } from "./function-builder";
import { lowerStatements } from "./statements";
import { op, typed } from "./values";
import type { VectorBody, VectorValues } from "./vector-values";

export function lowerSerial(
  fn: FunctionBuilder,
  { serial, trigger, lanes }: VectorBody,
  values: VectorValues,
  registers: readonly number[],
): void {
  if (serial.length === 0) return;
  const own = assignedIn(serial);
  const used = [...new Set(flatten(serial).flatMap(readsOf))];
  const terms = used.filter(variable => lanes.varying.has(variable) && !own.has(variable)).map(read);
  const inTurn = (): void => {
    for (const register of registers) {
      const vectors = terms.map(term => fn.hold(values.of(term, register)));
      for (const lane of values.lanes) {
        const picked = new Map<Variable, Expr>();
        terms.forEach(
          (term, t) => term.kind === "read" && picked.set(term.variable, values.pick(term, vectors[t], lane)),
        );
        const inLane = (expr: Expr): Expr => replaceReads(expr, part => picked.get(part.variable) ?? part);
        const copy = (body: readonly Statement[]): Statement[] => body.map(part => rebuild(part, inLane, same, copy));
        lowerStatements(fn, copy(serial));
      }
    }
  };
  if (trigger === undefined) return inTurn();
  const triggered = registers.map(register => values.of(trigger, register)).reduce((a, b) => op("or", a, b));
  fn.when(typed("bool", "any", triggered), inTurn);
}
