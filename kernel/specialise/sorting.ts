// Sorts a short array of numbers by a fixed network of exchanges, which has no branches and so runs in SIMD.
import { TRUE, and, binary, not, select } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { describedClosure } from "./calls";
import { checkOrResume } from "./faults";
import { SHORT } from "./lists";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, exprOf, scalar } from "./values";
import type { Value } from "./values";

type Exchange = (a: Expr, b: Expr) => [first: Expr, second: Expr];

const isNumber = (x: Expr): Expr => binary("===", x, x);

/** A typed array's own order, in which -0 comes before 0, and NaN last. */
const inTypedOrder: Exchange = (a, b) => [
  select(not(isNumber(a)), b, select(not(isNumber(b)), a, binary("min", a, b))),
  binary("max", a, b),
];

/** `>` for `(a, b) => a - b`, and `<` for `(a, b) => b - a`. What any other comparator leads to may depend on the engine. */
function disorderOf(s: Specialiser, comparator: Value): ">" | "<" | undefined {
  const closure =
    comparator.kind === "outer" && comparator.trait === "function"
      ? describedClosure(s, s.guard.step("description", [comparator.slot]))
      : comparator;
  if (closure?.kind !== "closure" || closure.code.body.length !== 1) return undefined;
  const { parameters, body } = closure.code;
  const term = body[0][0] === "return" ? body[0][2] : undefined;
  if (term?.[0] !== "binary" || term[1] !== "-" || parameters.length !== 2) return undefined;
  const order = [term[2], term[3]].map(operand =>
    parameters.findIndex(
      parameter => parameter[0] === "local" && operand[0] === "local" && parameter[1] === operand[1],
    ),
  );
  return order.join() === "0,1" ? ">" : order.join() === "1,0" ? "<" : undefined;
}

/** The items of an array of this type, sorted. Undefined if a kernel cannot sort them. */
export function sorted(s: Specialiser, type: string, items: readonly Value[], comparator: Value): Value[] | undefined {
  const { flow } = s;
  const numbers = items.flatMap(item =>
    item.kind === "scalar" && item.expr.type === "number" ? [flow.keep(exprOf(item))] : [],
  );
  if (numbers.length < items.length || items.length > SHORT) return undefined;
  let exchange = inTypedOrder;
  if (comparator !== UNDEFINED || type === "list") {
    const disorder = disorderOf(s, flow.state.narrow(comparator));
    if (disorder === undefined) return undefined;
    // Where a comparator puts NaN is up to the engine.
    checkOrResume(s, numbers.map(isNumber).reduce(and, TRUE));
    exchange = (a, b) => {
      const swaps = flow.keep(binary(disorder, a, b));
      return [select(swaps, b, a), select(swaps, a, b)];
    };
  }
  // Only neighbours are exchanged, so that -0 and 0 keep their order under a comparator.
  for (let end = 1; end < numbers.length; end++)
    for (let k = end; k > 0; k--)
      numbers.splice(k - 1, 2, ...exchange(numbers[k - 1], numbers[k]).map(number => flow.keep(number)));
  return numbers.map(number => scalar(number));
}
