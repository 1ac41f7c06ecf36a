// Interval arithmetic over expressions. It tells where integer instructions give exactly what doubles would.
import type { BinaryDType } from "../../runtime/memory/dtype";
import type { BinaryOperator, Expr, Facts, Statement, UnaryOperator } from "./nodes";

const EXACT = 2 ** 53;

export const UNKNOWN: Facts = { low: -Infinity, high: Infinity, integer: false, negativeZero: true };
export const isBounded = (facts: Facts): boolean => Number.isFinite(facts.low) && Number.isFinite(facts.high);

function between(bounds: readonly number[], whole: boolean, negativeZero: boolean): Facts {
  const low = Math.min(...bounds);
  const high = Math.max(...bounds);
  if (!Number.isFinite(low) || !Number.isFinite(high)) return UNKNOWN;
  return {
    low,
    high,
    integer: whole && low > -EXACT && high < EXACT,
    negativeZero: negativeZero && low <= 0 && high >= 0,
  };
}

export const integers = (low: number, high: number): Facts => between([low, high], true, false);
export const join = (a: Facts, b: Facts): Facts =>
  between([a.low, a.high, b.low, b.high], a.integer && b.integer, a.negativeZero || b.negativeZero);
export const sameFacts = (a: Facts, b: Facts): boolean =>
  a.low === b.low && a.high === b.high && a.integer === b.integer && a.negativeZero === b.negativeZero;
export const fitsSigned = (facts: Facts, bits: number): boolean =>
  facts.integer && facts.low >= -(2 ** (bits - 1)) && facts.high < 2 ** (bits - 1);

const INT32 = integers(-(2 ** 31), 2 ** 31 - 1);
const UINT32 = integers(0, 2 ** 32 - 1);
export const INT64 = integers(-(2 ** 63), 2 ** 63);

export const ELEMENT_FACTS: Readonly<Record<BinaryDType, Facts>> = {
  float64: UNKNOWN,
  float32: UNKNOWN,
  int32: INT32,
  uint32: UINT32,
  int16: integers(-32768, 32767),
  uint16: integers(0, 65535),
  int8: integers(-128, 127),
  uint8: integers(0, 255),
  bool: integers(0, 255),
  int64: INT64,
};

export function factsOf(expr: Expr): Facts {
  if (expr.type === "boolean") return UNKNOWN;
  if (expr.facts !== undefined) return expr.facts;
  switch (expr.kind) {
    case "constant": {
      const { value } = expr;
      if (typeof value === "bigint")
        return BigInt.asIntN(64, value) === value ? integers(Number(value), Number(value)) : UNKNOWN;
      return between([value as number], Number.isInteger(value), Object.is(value, -0));
    }
    case "read":
      return expr.variable.facts ?? UNKNOWN;
    case "select":
      return join(factsOf(expr.yes), factsOf(expr.no));
    case "unary":
      return expr.type === "bigint"
        ? bigUnaryFacts(expr.operator, factsOf(expr.operand))
        : unaryFacts(expr.operator, factsOf(expr.operand));
    case "binary":
      return (expr.type === "bigint" ? bigBinaryFacts : binaryFacts)(
        expr.operator,
        factsOf(expr.left),
        factsOf(expr.right),
      );
    default:
      return UNKNOWN;
  }
}

const mayBeZero = (facts: Facts): boolean => facts.low <= 0 && facts.high >= 0;
const hasMinusSign = (facts: Facts): boolean => facts.low < 0 || facts.negativeZero;

function unaryFacts(operator: UnaryOperator, x: Facts): Facts {
  switch (operator) {
    case "negate":
      return between([-x.low, -x.high], x.integer, true);
    case "abs":
      return between([Math.abs(x.low), Math.abs(x.high), ...(mayBeZero(x) ? [0] : [])], x.integer, false);
    case "floor":
      return between([Math.floor(x.low), Math.floor(x.high)], true, x.negativeZero);
    case "ceil":
    case "trunc":
    case "round":
      return between(
        [Math[operator](x.low), Math[operator](x.high)],
        true,
        x.integer ? x.negativeZero : hasMinusSign(x),
      );
    case "sqrt":
      return between([Math.sqrt(x.low), Math.sqrt(x.high)], false, x.negativeZero);
    case "clz32":
      return integers(0, 32);
    case "toNumber":
      return x;
    default:
      return UNKNOWN;
  }
}

/** Whether a check is sure to pass. */
export function alwaysPasses({ value, low, high }: Statement & { kind: "check" }): boolean {
  const facts = factsOf(value);
  return facts.integer && facts.low >= factsOf(low).high && facts.high <= factsOf(high).low;
}

function binaryFacts(operator: BinaryOperator, a: Facts, b: Facts): Facts {
  const whole = a.integer && b.integer;
  const bounded = isBounded(a) && isBounded(b);
  const corners = (apply: (x: number, y: number) => number): number[] =>
    [a.low, a.high].flatMap(x => [apply(x, b.low), apply(x, b.high)]);
  const natural = (facts: Facts): boolean => fitsSigned(facts, 32) && facts.low >= 0;
  const count = b.integer && b.low === b.high ? b.low & 31 : undefined;
  switch (operator) {
    case "+":
      return between([a.low + b.low, a.high + b.high], whole, a.negativeZero && b.negativeZero);
    case "-":
      return between([a.low - b.high, a.high - b.low], whole, a.negativeZero && mayBeZero(b));
    case "*": {
      const signedZero = whole
        ? (mayBeZero(a) && hasMinusSign(b)) || (mayBeZero(b) && hasMinusSign(a)) || a.negativeZero || b.negativeZero
        : hasMinusSign(a) || hasMinusSign(b);
      return bounded
        ? between(
            corners((x, y) => x * y),
            whole,
            signedZero,
          )
        : UNKNOWN;
    }
    case "/":
      return bounded && !mayBeZero(b)
        ? between(
            corners((x, y) => x / y),
            false,
            hasMinusSign(a) || hasMinusSign(b),
          )
        : UNKNOWN;
    case "%": {
      if (!bounded || mayBeZero(b)) return UNKNOWN;
      const most = Math.max(Math.abs(b.low), Math.abs(b.high)) - (whole ? 1 : 0);
      return between(
        [Math.max(Math.min(a.low, 0), -most), Math.min(Math.max(a.high, 0), most)],
        whole,
        hasMinusSign(a),
      );
    }
    case "min":
    case "max":
      return bounded
        ? between(
            [Math[operator](a.low, b.low), Math[operator](a.high, b.high)],
            whole,
            a.negativeZero || b.negativeZero,
          )
        : UNKNOWN;
    case "&":
      return natural(a) || natural(b)
        ? integers(0, Math.min(...[a, b].filter(natural).map(facts => facts.high)))
        : INT32;
    case "|":
    case "^":
      if (b.low === 0 && b.high === 0 && a.low > -(2 ** 31) && a.high < 2 ** 31)
        return integers(Math.trunc(a.low), Math.trunc(a.high));
      return natural(a) && natural(b) ? integers(0, 2 ** (32 - Math.clz32(Math.max(a.high, b.high))) - 1) : INT32;
    case "<<": {
      const shifted =
        count === undefined ? UNKNOWN : between([a.low * 2 ** count, a.high * 2 ** count], a.integer, false);
      return fitsSigned(shifted, 32) ? shifted : INT32;
    }
    case ">>": {
      const { low, high } = fitsSigned(a, 32) ? a : INT32;
      return count === undefined
        ? integers(Math.min(low, 0), Math.max(high, 0))
        : integers(low >> count, high >> count);
    }
    case ">>>":
      return integers(0, (a.integer && a.low >= 0 && a.high < 2 ** 32 ? a.high : UINT32.high) >>> (count ?? 0));
    case "imul":
      return INT32;
    default:
      return UNKNOWN;
  }
}

/** Bounds past 2^53 are rounded, so they cannot show that a result still fits in 64 bits. */
const unlessWrapped = (facts: Facts): Facts => (facts.integer ? { ...facts, negativeZero: false } : UNKNOWN);

function bigUnaryFacts(operator: UnaryOperator, x: Facts): Facts {
  return operator === "wrap64" ? INT64 : unlessWrapped(operator === "negate" ? unaryFacts(operator, x) : x);
}

function bigBinaryFacts(operator: BinaryOperator, a: Facts, b: Facts): Facts {
  if (operator === "+" || operator === "-" || operator === "*") return unlessWrapped(binaryFacts(operator, a, b));
  if (operator === "&" && [a, b].some(facts => facts.integer && facts.low >= 0))
    return [a, b].map(facts => integers(0, facts.low >= 0 ? facts.high : Infinity)).find(facts => facts.integer)!;
  if (!isBounded(a) || !isBounded(b) || operator === "<<") return UNKNOWN;
  return operator === "%" && b.integer && b.low > 0 ? integers(-b.high, b.high) : INT64;
}
