// The standard functions, and hpts's own, by the names that runtime/compiled/builtins.ts gives them.
import { MATH_CALLS } from "../../runtime/compiled/operators";
import { FALSE, TRUE, and, binary, constant, not, read, select, unary, within } from "../ir/build";
import type { Expr, UnaryOperator } from "../ir/nodes";
import { countAt } from "./captured";
import { runAt, runOverall } from "./constructs";
import { asIndex, numeric, selectOver, toNumber, truthy } from "./conversions";
import { checkOrResume } from "./faults";
import { demandConstant } from "./invariants";
import { callListMethod, constructList, listFrom } from "./list-methods";
import { makeList } from "./lists";
import { callModelMethod } from "./model";
import { getNamed, keysOf } from "./objects";
import { arithmetic, callMath, power } from "./operators";
import { drawRandom } from "./random";
import type { Specialiser } from "./specialiser";
import { UNDEFINED, exprOf, known, listTypeOf, scalar } from "./values";
import type { Builtin, Scalar, Value } from "./values";

const KEEPS_NAN = new Set(["abs", "sqrt", "floor", "ceil", "trunc", "round", "fround"]);

/** `site` stands for the call in the source. */
export function callBuiltin(
  s: Specialiser,
  callee: Builtin,
  receiver: Value,
  operands: readonly Value[],
  site: object,
): Value {
  return (
    apply(s, callee, receiver, operands, site) ??
    s.refuse("BUILTIN", { name: `\`${callee.name.replace(/^Array\.prototype\./, "")}\`` })
  );
}

export function constructBuiltin(s: Specialiser, { name }: Builtin, operands: readonly Value[], site: object): Value {
  const type = name === "Array" ? "list" : /^typed:(\w+)$/.exec(name)?.[1];
  return type === undefined ? s.refuse("BUILTIN", { name: `\`new ${name}\`` }) : constructList(s, type, operands, site);
}

function apply(
  s: Specialiser,
  { name, slot }: Builtin,
  receiver: Value,
  operands: readonly Value[],
  site: object,
): Value | undefined {
  const { flow } = s;
  const [owner, member] = name.split(".");
  const [first = UNDEFINED] = operands;
  if (owner === "Math")
    return applyMath(
      s,
      member,
      operands.slice(0, operandCountOf(member)).map(operand => toNumber(s, operand)),
    );
  if (member === "overall") return runOverall(s, [receiver, first]);
  if (/^(?:array|range|location|group)$/.test(owner))
    return flow.split(receiver, single => callModelMethod(s, name, single, operands));
  if (member === "prototype") {
    return flow.split(
      receiver,
      list =>
        callListMethod(s, name.split(".")[2], list, operands, site) ??
        s.refuse("BUILTIN", { name: `\`${name.split(".")[2]}\`` }),
    );
  }
  if (member === "from" || member === "of") {
    const type = owner === "Array" ? "list" : owner.split(":")[1];
    if (type === undefined || !/^(?:list|clamped|u?int\d+|float\d+)$/.test(type)) return undefined;
    return member === "of" ? makeList(s, operands, type) : listFrom(s, type, operands, site);
  }
  switch (name) {
    case "overall":
      return runOverall(s, operands);
    case "at":
      return runAt(s, operands);
    case "random":
    case "randomNormal":
      return drawRandom(s, slot!, name === "randomNormal", operands);
    case "processId":
    case "processCount":
      return countAt(s, s.guard.step("inquiry", [slot!]), `${name}()`);
    case "Array":
      return constructList(s, "list", operands, site);
    case "Array.isArray": {
      const isOpaque = flow.state
        .optionsOf(first)
        .some(({ value }) => value.kind === "outer" && value.trait.startsWith("opaque"));
      return isOpaque ? undefined : scalar(flow.state.whether(first, value => listTypeOf(value) === "list"));
    }
    case "Object.keys":
    case "Object.values":
    case "Object.entries":
      return flow.split(first, object =>
        makeList(
          s,
          keysOf(s, object).map(key =>
            member === "keys"
              ? known(key)
              : member === "values"
                ? getNamed(s, object, key)
                : makeList(s, [known(key), getNamed(s, object, key)]),
          ),
        ),
      );
    default:
      return operands.length === 0 ? undefined : convert(s, name, operands);
  }
}

/** As a callback, a function of `Math` is given more operands than it uses. */
const operandCountOf = (name: string): number =>
  name === "min" || name === "max" || name === "hypot"
    ? Infinity
    : name === "imul" || name === "pow" || name === "atan2"
      ? 2
      : 1;

function applyMath(s: Specialiser, name: string, operands: readonly Scalar[]): Value | undefined {
  const [x, y] = operands;
  if (name === "min" || name === "max") {
    return operands.length === 0
      ? scalar(constant(Math[name]()))
      : operands.reduce((left, right, k) => arithmetic(s, name, k > 1 ? s.flow.settle(left) : left, right));
  }
  if (name === "random") {
    const variable = s.program.variable("random", "number");
    s.flow.emit({ kind: "random", variable });
    return scalar(read(variable));
  }
  if (x === undefined) return undefined;
  if (KEEPS_NAN.has(name)) return scalar(unary(name as UnaryOperator, x.expr), x.nan);
  if (name === "clz32") return scalar(unary(name, exprOf(x)));
  if (name === "imul" || name === "pow") return y && (name === "pow" ? power(s, x, y) : arithmetic(s, name, x, y));
  if (name === "sign") {
    const kept = s.flow.keep(exprOf(x));
    return scalar(
      select(binary(">", kept, constant(0)), constant(1), select(binary("<", kept, constant(0)), constant(-1), kept)),
    );
  }
  return MATH_CALLS[name]?.includes(operands.length) ? callMath(name, operands) : undefined;
}

const isFinite = (x: Expr): Expr => binary("<", unary("abs", x), constant(Infinity));

const TESTS: Readonly<Record<string, (x: Expr) => Expr>> = {
  isNaN: x => not(binary("===", x, x)),
  isFinite,
  isInteger: x => and(isFinite(x), binary("===", unary("trunc", x), x)),
  isSafeInteger: x => within(x, constant(Number.MIN_SAFE_INTEGER), constant(Number.MAX_SAFE_INTEGER)),
};

function convert(s: Specialiser, name: string, operands: readonly Value[]): Value | undefined {
  const { flow } = s;
  const value = flow.settle(operands[0]);
  if (name === "Boolean") return scalar(truthy(s, value));
  if (name === "isNaN" || name === "isFinite") return scalar(TESTS[name](flow.keep(exprOf(toNumber(s, value)))));
  if (name.startsWith("Number.")) {
    const test = TESTS[name.slice("Number.".length)];
    return scalar(
      selectOver(flow.state.optionsOf(value), single =>
        single.kind === "scalar" && single.expr.type === "number" ? test(flow.keep(exprOf(single))) : FALSE,
      ),
    );
  }
  if (name === "Number") {
    const number = numeric(s, value);
    return number.expr.type === "bigint" ? scalar(unary("toNumber", number.expr)) : number;
  }
  if (name === "BigInt") {
    if (flow.state.whether(value, single => single.kind === "scalar") !== TRUE && asIndex(s, value) === undefined)
      return undefined;
    const number = numeric(s, value);
    if (number.expr.type === "bigint") return number;
    const x = flow.keep(number.expr);
    checkOrResume(s, and(not(number.nan ?? FALSE), TESTS.isSafeInteger(x)));
    return scalar(unary("toBigInt", x));
  }
  return operands.length === 2 && name.startsWith("BigInt.")
    ? truncate(s, name === "BigInt.asIntN", value, operands[1])
    : undefined;
}

function truncate(s: Specialiser, signed: boolean, width: Value, value: Value): Value | undefined {
  const bits = demandConstant(s, exprOf(toNumber(s, width))) as number;
  const x = numeric(s, value).expr;
  if (x.type !== "bigint" || !Number.isInteger(bits) || bits < 1 || bits > 64) return undefined;
  if (!signed) return scalar(binary("&", x, constant(2n ** BigInt(bits) - 1n)));
  const spare = constant(BigInt(64 - bits));
  return scalar(bits === 64 ? unary("wrap64", x) : binary(">>", unary("wrap64", binary("<<", x, spare)), spare));
}
