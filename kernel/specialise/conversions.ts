// JavaScript's conversions of one value.
import { boundsOf } from "../ir/bounds";
import { FALSE, TRUE, and, binary, constant, not, or, select, unary, within } from "../ir/build";
import type { Expr } from "../ir/nodes";
import { BLOCKED } from "./obstacles";
import { kindInWords } from "./specialiser";
import type { Specialiser } from "./specialiser";
import { alike, exprOf, partOf, scalar, withPart } from "./values";
import type { Option, Scalar, Single, Value } from "./values";

export function refuseOperand(s: Specialiser, value: Value): never {
  if (value.kind === "unknown") throw BLOCKED;
  return s.refuse("OPERAND", { what: kindInWords(value) });
}

/** What `of` gives for whichever option holds. */
export function selectOver(options: readonly Option[], of: (single: Single) => Expr): Expr {
  const [last, ...others] = options.toReversed();
  return others.reduce((rest, { when, value }) => select(when, of(value), rest), of(last.value));
}

/** The value of whichever case holds, without a branch. Exactly one must. */
export function choose(s: Specialiser, cases: readonly { when: Expr; value: Value }[]): Value {
  const groups: Option[][] = [];
  for (const outer of cases) {
    for (const { when, value } of s.flow.state.optionsOf(outer.value)) {
      const option = { when: and(outer.when, when), value };
      if (option.when.kind === "constant" && !option.when.value) continue;
      if (!groups.find(([first]) => alike(first.value, value))?.push(option)) groups.push([option]);
    }
  }
  const options = groups.map((group): Option => {
    const [{ value }] = group;
    const when = groups.length === 1 ? TRUE : s.flow.keep(group.reduce((any, option) => or(any, option.when), FALSE));
    return {
      when,
      value:
        group.length === 1 || partOf(value) === undefined
          ? value
          : withPart(value, s.flow.keep(selectOver(group, single => partOf(single)!))),
    };
  });
  return options.length === 1 ? options[0].value : { kind: "choice", options };
}

/** `Boolean(value)` */
export function truthy(s: Specialiser, value: Value): Expr {
  return selectOver(s.flow.state.optionsOf(value), single => {
    if (single.kind === "known") return constant(Boolean(single.value));
    if (single.kind === "text" || single.kind === "unknown") refuseOperand(s, single);
    if (single.kind !== "scalar") return TRUE;
    const { expr, nan = FALSE } = single;
    if (expr.type === "boolean") return expr;
    return expr.type === "bigint"
      ? binary("!==", expr, constant(0n))
      : and(not(nan), binary(">", unary("abs", expr), constant(0)));
  });
}

/** What arithmetic takes a value for: a number or a bigint. */
export function numeric(s: Specialiser, value: Value): Scalar {
  const options = s.flow.state.optionsOf(value).map(({ when, value: single }): Option => {
    if (single.kind === "known") return { when, value: scalar(constant(Number(single.value))) };
    if (single.kind !== "scalar") refuseOperand(s, single);
    return {
      when,
      value: single.expr.type === "boolean" ? scalar(select(single.expr, constant(1), constant(0))) : single,
    };
  });
  if (options.length === 1) return options[0].value as Scalar;
  if (!options.every(option => alike(option.value, options[0].value))) refuseOperand(s, value);
  // An integer that may be undefined stays an integer for as long as it can.
  const whole = options.filter(option => boundsOf((option.value as Scalar).expr).integer);
  const rest = options.filter(option => !whole.includes(option));
  if (
    whole.length === 1 &&
    rest.length === 1 &&
    partOf(rest[0].value)!.kind === "constant" &&
    Number.isNaN((partOf(rest[0].value) as { value: unknown }).value)
  ) {
    const { expr, nan = FALSE } = whole[0].value as Scalar;
    return scalar(expr, or(rest[0].when, nan));
  }
  return scalar(selectOver(options, single => exprOf(single as Scalar)));
}

/** `+value` */
export function toNumber(s: Specialiser, value: Value): Scalar {
  const number = numeric(s, value);
  return number.expr.type === "number" ? number : refuseOperand(s, number);
}

/** A number that serves as an index, where `undefined` is as far out of range as NaN. Undefined for any other value. */
export function asIndex(s: Specialiser, value: Value): Scalar | undefined {
  const options = s.flow.state.optionsOf(value);
  const numbers = options.filter(({ value: single }) => single.kind === "scalar" && single.expr.type === "number");
  const absent = options.filter(({ value: single }) => single.kind === "known" && single.value === undefined);
  if (numbers.length !== 1 || numbers.length + absent.length !== options.length) return undefined;
  const { expr, nan = FALSE } = numbers[0].value as Scalar;
  return s.flow.settle(scalar(expr, or(nan, absent[0]?.when ?? FALSE)));
}

/** Whether an index is an integer from `low` to `high`. */
export const indexWithin = ({ expr, nan = FALSE }: Scalar, low: Expr, high: Expr): Expr =>
  and(not(nan), within(expr, low, high));

/** What an element of a typed array of this type holds once `value` is stored in it. */
export function asElement(s: Specialiser, type: string, value: Value): Expr {
  const number = numeric(s, value);
  if ((number.expr.type === "bigint") !== (type === "int64")) refuseOperand(s, number);
  const x = exprOf(number);
  if (type === "float64") return x;
  if (type === "float32" || type === "int64") return unary(type === "int64" ? "wrap64" : "fround", x);
  if (type === "clamped") {
    // Adding 2^52 rounds halves to even.
    const kept = s.flow.keep(x);
    const clamped = select(binary(">", kept, constant(0)), binary("min", kept, constant(255)), constant(0));
    return binary("&", binary("-", binary("+", clamped, constant(2 ** 52)), constant(2 ** 52)), constant(255));
  }
  const spare = constant(32 - Number(/\d+/.exec(type)![0]));
  return binary(type.startsWith("u") ? ">>>" : ">>", binary("<<", x, spare), spare);
}
