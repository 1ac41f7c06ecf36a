// The statements of a vector loop that update carried variables. The lanes run them one by one, in the order of their
// iterations, so that sums round as they would have.
import { UNKNOWN } from "../ir/bounds";
import { and, binary, constant, read, within } from "../ir/build";
import type { Expr, Statement, Sum, Variable } from "../ir/nodes";
import { assignedIn, flatten, readsOf, rebuild, replaceReads, same } from "../ir/walk";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { asBoolean, assignValue } from "./scalar";
import { inverseOf } from "./shuffles";
import { lowerStatements } from "./statements";
import { add, laneOf, op, typed } from "./values";
import type { VectorBody, VectorValues } from "./vector-values";

/** While a total is an integer no larger than this, no order of a group's terms rounds. */
const LARGEST_TOTAL = 2 ** 52;

export function lowerSerial(
  fn: FunctionBuilder,
  { serial, trigger, integerSums, lanes }: VectorBody,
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
      for (const lane of inverseOf(values.order)) {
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
  if (integerSums !== undefined) return addAtOnce(fn, integerSums, values, registers, inTurn);
  if (trigger === undefined) return inTurn();
  const triggered = registers.map(register => values.of(trigger, register)).reduce((a, b) => op("or", a, b));
  fn.when(typed("bool", "any", triggered), inTurn);
}

function addAtOnce(
  fn: FunctionBuilder,
  sums: readonly Sum[],
  values: VectorValues,
  registers: readonly number[],
  inTurn: () => void,
): void {
  const areExact = sums.map(({ total }) => within(read(total), constant(-LARGEST_TOTAL), constant(LARGEST_TOTAL)));
  const addGroup = ({ total, term }: Sum): void => {
    const vector = fn.hold(sumOf(registers.map(register => values.of(read(term), register))));
    const group = fn.variable("number", UNKNOWN);
    assignValue(fn, group, sumOf(values.lanes.map(lane => laneOf(vector, lane))));
    lowerStatements(fn, [{ kind: "assign", variable: total, value: binary("+", read(total), read(group)) }]);
  };
  fn.when(asBoolean(fn, areExact.reduce(and)), () => sums.forEach(addGroup), inTurn);
}

/** In pairs, so that few additions wait for others. */
function sumOf(terms: readonly Value[]): Value {
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : add(sumOf(terms.slice(0, half)), sumOf(terms.slice(half)));
}
