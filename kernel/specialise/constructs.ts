// `overall` and `at`.
import type { Slot } from "../../runtime/compiled/variant";
import { integers } from "../ir/bounds";
import { and, binary, constant, not, numberIn, or, read, within } from "../ir/build";
import type { Expr, Triplet } from "../ir/nodes";
import { callValue, describedClosure } from "./calls";
import { countAt } from "./captured";
import { asIndex, indexWithin } from "./conversions";
import { check } from "./faults";
import { currentValue, demandConstant, isInvariant, slotOfValue } from "./invariants";
import { iterate } from "./iterate";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, exprOf, scalar } from "./values";
import type { Moving, Outer, Scalar, Shifted, Single, Value } from "./values";

/** `x.for(first, last, step)`, or the index of an `at`, where that changes within the nest. */
export function movingHeader(s: Specialiser, range: Outer, operands: readonly Value[], kind: "triplet" | "at"): Moving {
  const given = [operands[0], kind === "at" ? operands[0] : operands[1], operands[2] ?? scalar(constant(1))];
  const [first, last, stride] = given.map(
    bound => (bound && asIndex(s, bound)) ?? s.refuse("BOUNDS", { name: `\`${range.name}\`` }),
  );
  const step =
    s.request.wary || !isInvariant(s, stride.expr) ? stride.expr : constant(demandConstant(s, stride.expr) as number);
  const isFalling = isInvariant(s, step) && (currentValue(s, step) as number) < 0;
  const extent = exprOf(countAt(s, s.guard.step("inquiry", [range.slot], "size"), `${range.name}.size()`) as Scalar);
  const inRange = (index: Scalar): Expr => indexWithin(index, constant(0), binary("-", extent, constant(1)));
  // A triplet that selects anything must start and end within its range.
  const isUnit = Math.abs(numberIn(step) ?? 0) === 1;
  const final = isUnit
    ? last
    : scalar(binary("-", last.expr, binary("%", binary("-", last.expr, first.expr), step)), last.nan);
  const { MAX_SAFE_INTEGER: most } = Number;
  const isWhole = isUnit ? constant(true) : within(last.expr, constant(-most), constant(most));
  const empty = kind === "at" ? constant(false) : binary(isFalling ? ">" : "<", exprOf(last), exprOf(first));
  const valid = and(
    not(stride.nan ?? constant(false)),
    or(empty, and(and(inRange(first), isWhole), inRange(s.flow.settle(final)))),
  );
  check(s, valid, { kind, range: range.slot }, given);
  return {
    kind: "moving",
    birth: s.flow.now(),
    range,
    first: first.expr,
    last: last.expr,
    step,
    direction: isFalling ? -1 : 1,
  };
}

export function runAt(s: Specialiser, operands: readonly Value[]): Value {
  const [range, index, body] = operands.map(operand => s.flow.state.narrow(operand));
  if (operands.length !== 3 || range.kind !== "outer" || range.trait !== "range") s.refuse("MOVING");
  const slot = slotOfValue(s, index);
  const header: Single =
    slot === undefined
      ? movingHeader(s, range, [index], "at")
      : { kind: "outer", slot: s.guard.step("singleton", [range.slot, slot]), trait: "header", name: range.name };
  const result = s.flow.cell("result", UNDEFINED);
  runLevels(s, [header], body, [], value => s.flow.set(result, value));
  return s.flow.get(result);
}

export function runOverall(s: Specialiser, operands: readonly Value[]): Value {
  if (operands.length < 2) s.refuse("BUILTIN", { name: "`overall`" });
  runLevels(s, operands.slice(0, -1), operands[operands.length - 1], []);
  return UNDEFINED;
}

/** A level for a header, and the triplet that it picks from it if that moves. */
function addLevel(s: Specialiser, value: Value): { level: number; triplet?: Triplet } {
  const {
    guard,
    program: { levels },
  } = s;
  const header = s.flow.state.narrow(value);
  const parent = s.level;
  if (header.kind === "moving") {
    const { range, first, last, step, direction } = header;
    return {
      level: levels.push({ header: guard.use(range.slot), parent, moving: direction, pace: direction }) - 1,
      triplet: { first, last, step },
    };
  }
  const given = slotOfValue(s, header) ?? s.refuse("MOVING");
  const slot: Slot = guard.trait(given) === "number" ? guard.step("sequential", [given]) : guard.use(given);
  if (guard.trait(slot) !== "range" && guard.trait(slot) !== "header") s.refuse("BUILTIN", { name: "`overall`" });
  const isSingle = guard.steps[slot].operation === "singleton" || (s.request.at && s.level < 0);
  const pace = isSingle
    ? 0
    : guard.trait(slot) === "header"
      ? guard.pin(guard.step("operator", [guard.step("own", [slot], "step")], "pace"))
      : 1;
  return { level: levels.push({ header: slot, parent, pace: pace as number }) - 1 };
}

function runLevels(
  s: Specialiser,
  headers: readonly Value[],
  body: Value,
  bound: readonly Shifted[],
  take?: (result: Value) => void,
): void {
  const { flow, program } = s;
  if (bound.length === headers.length) {
    const result = callValue(s, body, UNDEFINED, bound);
    const promise = flow.state
      .optionsOf(result)
      .find(({ value }) => (value.kind === "outer" || value.kind === "item") && value.trait.startsWith("opaque"));
    if (promise !== undefined) s.refuse("SYNTAX", { what: "a body that may return a promise" });
    return take?.(result);
  }
  const { level, triplet } = addLevel(s, headers[bound.length]);
  const { place, level: outer } = s;
  const counter = {
    ...program.variable(parameterName(s, body, bound.length), "number"),
    bounds: integers(0, 2 ** 31 - 1),
  };
  if (s.calls.length === 0) s.iteration[bound.length] = read(counter);
  s.level = level;
  try {
    const statements = iterate(s, { variables: [counter], unrolls: "never" }, [], () => {
      const location: Shifted = {
        kind: "location",
        birth: flow.now(),
        binder: { level, index: () => read(counter) },
        shift: constant(0),
      };
      runLevels(s, headers, body, [...bound, location], take);
    });
    statements.close({ kind: "overall", level, triplet, counter, place, body: statements.body });
  } finally {
    s.level = outer;
  }
}

function parameterName(s: Specialiser, body: Value, position: number): string {
  const closure =
    body.kind === "outer" && body.trait === "function"
      ? describedClosure(s, s.guard.step("description", [body.slot]))
      : body;
  const parameter = closure?.kind === "closure" ? closure.code.parameters[position] : undefined;
  return parameter?.[0] === "local" && closure?.kind === "closure" ? closure.unit.source.names[parameter[1]] : "index";
}
