import type ts from "typescript";
import { intrinsicOf, unwrap } from "../../analyze/recognize";
import { constructOf } from "../../nests/construct";
import { constantOf, functionOf, standardName, variableOf } from "../../nests/symbols";
import { binary, constant, numberIn, read, select, toNumber, truthy, unary } from "../build";
import type { Expr, UnaryOperator } from "../nodes";
import { bindingOf } from "./binding";
import { lowerInput } from "./captured";
import { lowerInnerConstruct } from "./construct";
import { lowerExpression, lowerNumbers, power } from "./expression";
import { lowerFunction } from "./function";
import { lowerAccess } from "./location";
import { unsupported } from "./lowering";
import type { Lowering } from "./lowering";

const INSTRUCTIONS = new Set(["abs", "sqrt", "floor", "ceil", "trunc", "round", "fround", "clz32"]);
/** By their number of operands. */
const IMPORTS: Readonly<Record<number, readonly string[]>> = {
  1: [
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
    "exp",
    "expm1",
    "log",
    "log1p",
    "log2",
    "log10",
    "cbrt",
    "hypot",
  ],
  2: ["atan2", "hypot"],
  3: ["hypot"],
  4: ["hypot"],
};

/** The call's value; undefined if it has none, or if `wanted` is false and it was not computed. */
export function lowerCall(lowering: Lowering, call: ts.CallExpression, wanted: boolean): Expr | undefined {
  const { context } = lowering;
  const { ts } = context;
  if (ts.isOptionalChain(call) || call.arguments.some(ts.isSpreadElement)) throw unsupported(call);
  const intrinsic = intrinsicOf(context, call);
  if (intrinsic === "DistArray.at" || intrinsic === "DistArray.set")
    return lowerAccess(lowering, call, intrinsic === "DistArray.set");
  const construct = constructOf(context, call);
  if (construct !== undefined) return void lowerInnerConstruct(lowering, construct);
  if (intrinsic !== undefined && lowering.invariant(call) !== undefined) return lowerInput(lowering, call);

  const standard = standardName(context, call.expression);
  const value = standard?.startsWith("Math.")
    ? lowerMath(lowering, standard.slice("Math.".length), call)
    : standard && lowerConversion(lowering, standard, call);
  if (value) return value;

  const callee = unwrap(context, call.expression);
  const helper = functionOf(context, callee);
  const symbol = ts.isIdentifier(callee) ? variableOf(context, callee) : undefined;
  const reachable =
    symbol === undefined ||
    lowering.bindings.get(symbol)?.kind === "function" ||
    lowering.isCaptured(symbol, callee as ts.Identifier);
  if (helper === undefined || !reachable)
    throw unsupported(call, "calls something other than Math or a numeric function of this file");
  return lowerFunction(
    lowering,
    helper,
    call.arguments.map(argument => bindingOf(lowering, argument)),
    wanted,
  );
}

function lowerMath(lowering: Lowering, name: string, call: ts.CallExpression): Expr | undefined {
  const operands = lowerNumbers(lowering, call.arguments);
  const [x, y] = operands;
  const count = operands.length;
  if (INSTRUCTIONS.has(name) && count === 1) return unary(name as UnaryOperator, x);
  if ((name === "min" || name === "max") && count > 1)
    return operands.reduce((left, right) => binary(name, left, right));
  if (name === "imul" && count === 2) return binary(name, x, y);
  if (name === "pow" && count === 2) return power(lowering, x, y);
  if (IMPORTS[count]?.includes(name)) return { kind: "call", type: "number", name, operands };
  if (name === "sign" && count === 1) {
    const kept = lowering.keep(x);
    return select(
      binary(">", kept, constant(0)),
      constant(1),
      select(binary("<", kept, constant(0)), constant(-1), kept),
    );
  }
  if (name !== "random" || count > 0) return undefined;
  const variable = lowering.program.variable("random", "number");
  lowering.emit({ kind: "random", variable });
  return read(variable);
}

function lowerConversion(lowering: Lowering, name: string, call: ts.CallExpression): Expr | undefined {
  const wraps =
    name === "BigInt.asIntN" && call.arguments.length === 2 && constantOf(lowering.context, call.arguments[0]) === 64;
  const known =
    /^(Number|Boolean|BigInt|(Number\.)?(isNaN|isFinite)|Number\.isInteger)$/.test(name) && call.arguments.length === 1;
  if (!wraps && !known) return undefined;
  const x = lowering.keep(lowerExpression(lowering, call.arguments[call.arguments.length - 1]));
  if (wraps) return x.type === "bigint" ? unary("wrap64", x) : undefined;
  if (name === "Number") return toNumber(x);
  if (name === "Boolean") return truthy(x);
  if (name === "BigInt")
    return x.type === "bigint"
      ? x
      : Number.isInteger(numberIn(x))
        ? constant(BigInt(numberIn(x)!))
        : unary("toBigInt", toNumber(x));
  if (x.type !== "number" || (name === "Number.isNaN" && lowering.mayBeUndefined(x))) return undefined;
  if (name.endsWith("isNaN")) return binary("!==", x, x);
  const finite = binary("<", unary("abs", x), constant(Infinity));
  return name.endsWith("isFinite") ? finite : binary("and", finite, binary("===", unary("trunc", x), x));
}
