// Interval arithmetic over expressions. It tells where integer instructions give exactly what doubles would.
import type { BinaryDType } from "../../runtime/memory/dtype";
import type { BinaryOperator, Expr, Bounds, UnaryOperator } from "./nodes";

const EXACT = 2 ** 53;

export const UNKNOWN: Bounds = { low: -Infinity, high: Infinity, integer: false, negativeZero: true };
export const isBounded = (bounds: Bounds): boolean => Number.isFinite(bounds.low) && Number.isFinite(bounds.high);

function between(bounds: readonly number[], whole: boolean, negativeZero: boolean): Bounds {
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

export const integers = (low: number, high: number): Bounds => between([low, high], true, false);
export const join = (a: Bounds, b: Bounds): Bounds =>
  between([a.low, a.high, b.low, b.high], a.integer && b.integer, a.negativeZero || b.negativeZero);
export const sameBounds = (a: Bounds, b: Bounds): boolean =>
  a.low === b.low && a.high === b.high && a.integer === b.integer && a.negativeZero === b.negativeZero;
export const fitsSigned = (bounds: Bounds, bits: number): boolean =>
  bounds.integer && bounds.low >= -(2 ** (bits - 1)) && bounds.high < 2 ** (bits - 1);

const INT32 = integers(-(2 ** 31), 2 ** 31 - 1);
const UINT32 = integers(0, 2 ** 32 - 1);
export const INT64 = integers(-(2 ** 63), 2 ** 63);

export const ELEMENT_BOUNDS: Readonly<Record<BinaryDType, Bounds>> = {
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

export function boundsOf(expr: Expr): Bounds {
  if (expr.type === "boolean") return UNKNOWN;
  if (expr.bounds !== undefined) return expr.bounds;
  switch (expr.kind) {
    case "constant": {
      const { value } = expr;
      if (typeof value === "bigint") return bigConstantBounds(value);
      return between([value as number], Number.isInteger(value), Object.is(value, -0));
    }
    case "read":
      return expr.variable.bounds ?? UNKNOWN;
    case "select":
      return join(boundsOf(expr.yes), boundsOf(expr.no));
    case "unary":
      return expr.type === "bigint"
        ? bigUnaryBounds(expr.operator, boundsOf(expr.operand))
        : unaryBounds(expr.operator, boundsOf(expr.operand));
    case "binary":
      return (expr.type === "bigint" ? bigBinaryBounds : binaryBounds)(
        expr.operator,
        boundsOf(expr.left),
        boundsOf(expr.right),
      );
    default:
      return UNKNOWN;
  }
}

const mayBeZero = (bounds: Bounds): boolean => bounds.low <= 0 && bounds.high >= 0;
const hasMinusSign = (bounds: Bounds): boolean => bounds.low < 0 || bounds.negativeZero;

function unaryBounds(operator: UnaryOperator, x: Bounds): Bounds {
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

function binaryBounds(operator: BinaryOperator, a: Bounds, b: Bounds): Bounds {
  const whole = a.integer && b.integer;
  const bounded = isBounded(a) && isBounded(b);
  const corners = (apply: (x: number, y: number) => number): number[] =>
    [a.low, a.high].flatMap(x => [apply(x, b.low), apply(x, b.high)]);
  const natural = (bounds: Bounds): boolean => fitsSigned(bounds, 32) && bounds.low >= 0;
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
        ? integers(0, Math.min(...[a, b].filter(natural).map(bounds => bounds.high)))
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

/** Whether a bigint's low 64 bits, read with a sign or without, are all of it. Its upper bound is not reached. */
export const isSigned = ({ low, high }: Bounds): boolean => low >= -(2 ** 63) && high <= 2 ** 63;
export const isUnsigned = ({ low, high }: Bounds): boolean => low >= 0 && high <= 2 ** 64;

function bigConstantBounds(value: bigint): Bounds {
  if (value > -EXACT && value < EXACT) return integers(Number(value), Number(value));
  if (BigInt.asIntN(64, value) === value) return value > 0n ? integers(1, 2 ** 63) : INT64;
  return BigInt.asUintN(64, value) === value ? integers(1, 2 ** 64) : UNKNOWN;
}

/** Bounds past 2^53 are rounded, so they cannot show that a result still fits in 64 bits. */
const unlessWrapped = (bounds: Bounds): Bounds => (bounds.integer ? { ...bounds, negativeZero: false } : UNKNOWN);

function bigUnaryBounds(operator: UnaryOperator, x: Bounds): Bounds {
  // A number is tested before it is converted.
  if (operator === "toBigInt" && !x.integer) return integers(1 - EXACT, EXACT - 1);
  return operator === "wrap64" ? INT64 : unlessWrapped(operator === "negate" ? unaryBounds(operator, x) : x);
}

function bigBinaryBounds(operator: BinaryOperator, a: Bounds, b: Bounds): Bounds {
  if (operator === "+" || operator === "-" || operator === "*") return unlessWrapped(binaryBounds(operator, a, b));
  const natural = [a, b].filter(isUnsigned).map(bounds => bounds.high);
  if (operator === "&" && natural.length > 0) return integers(0, Math.min(...natural));
  if (operator === "<<")
    return b.integer && b.low >= 0 ? unlessWrapped(binaryBounds("*", a, integers(1, 2 ** b.high))) : UNKNOWN;
  if (natural.length < 2) return isSigned(a) && isSigned(b) ? INT64 : UNKNOWN;
  if (operator === "%") return integers(0, Math.min(a.high, b.high));
  if (operator === ">>") return integers(0, Math.ceil(a.high / 2 ** Math.min(b.low, 64)));
  return integers(0, operator === "/" ? a.high : Math.max(...natural) > 2 ** 63 ? 2 ** 64 : 2 ** 63);
}
