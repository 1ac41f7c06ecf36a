import type { Operator, ValueType } from "../../lower/code";
import type { Bodies, Library } from "./library";

export const INFIX: Readonly<Partial<Record<Operator, string>>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  and: "&",
  or: "|",
  xor: "^",
  lt: "<",
  le: "<=",
  gt: ">",
  ge: ">=",
  eq: "==",
  ne: "!=",
};
const UNSIGNED_INFIX: Readonly<Partial<Record<Operator, string>>> = {
  divUnsigned: "/",
  remUnsigned: "%",
  ltUnsigned: "<",
  leUnsigned: "<=",
};

export function floatLiteral(library: Library, value: number): string {
  // It is hidden in a variable, as clang 14 turns `x > 0 ? -0.0 : x` into `x >= 0 ? -0.0 : x`.
  if (Object.is(value, -0)) return library.define("negative_zero", () => "float64 negative_zero = -0.0;");
  if (Number.isNaN(value)) return '__builtin_nan("")';
  if (value < 0) return `(-${floatLiteral(library, -value)})`;
  return value === Infinity ? "__builtin_inf()" : /[.e]/.test(`${value}`) ? `${value}` : `${value}.0`;
}

export function integerLiteral(value: number | bigint): string {
  const signed = BigInt.asIntN(64, BigInt(value));
  return signed === -(2n ** 63n) ? "(-9223372036854775807LL - 1)" : signed < 0 ? `(${signed}LL)` : `${signed}LL`;
}

/**
 * A table's element, or the NaN that stands for one outside it. Only an instruction keeps the rare side out of line.
 * Another where the two sides meet keeps the arithmetic that follows from being copied into each.
 */
export function lookUp(library: Library, [isInside, element, outside]: readonly string[]): string {
  const joined = library.function("float64", "joined", "float64 a", () => ({
    portable: "return a;",
    avx: '__asm__("" : "+v"(a));\n  return a;',
  }));
  return `${joined}(__builtin_expect(${isInside}, 1) ? ${element} : ({ __asm__ volatile(""); ${outside}; }))`;
}

/** `from` is the type of the first operand. */
export function scalarOperation(
  library: Library,
  operator: Operator,
  type: ValueType,
  from: ValueType,
  operands: readonly string[],
): string {
  const [a, b, c] = operands;
  const name = library.typeOf(type);
  const [unsigned, lastBit] = from === "i64" ? ["uint64", 63] : ["uint32", 31];
  const helper = (body: string): string => {
    const parameters = operands.map((_, position) => `${library.typeOf(from)} ${"ab"[position]}`).join(", ");
    return `${library.function(name, `${operator}_${from}`, parameters, () => ({ portable: body }))}(${operands.join(", ")})`;
  };
  switch (operator) {
    case "select":
      return `(${a} ? ${b} : ${c})`;
    case "convert":
      if (type === "bool") return `(${a} != 0)`;
      if (type === "pointer") return `(heap + ${a})`;
      return from === "f64" ? `(${name})${truncation(library)}(${a})` : `(${name})${a}`;
    case "convertUnsigned":
      return `(${name})(${unsigned})${a}`;
    case "not":
      return `!${a}`;
    case "neg":
      return `(-${a})`;
    case "shl":
    case "shrUnsigned":
      return `(${name})((${unsigned})${a} ${operator === "shl" ? "<<" : ">>"} (${b} & ${lastBit}))`;
    case "shr":
      return `(${a} >> (${b} & ${lastBit}))`;
    case "clz":
      return helper("return a == 0 ? 32 : __builtin_clz(a);");
    case "abs":
      return from === "f64" ? `__builtin_fabs(${a})` : helper("return a < 0 ? -a : a;");
    case "lesser":
      return helper("return b < a ? b : a;");
    case "greater":
      return helper("return a < b ? b : a;");
    case "min":
    case "max":
      return `${library.function("float64", operator, "float64 a, float64 b", () => extremeOf(operator))}(${a}, ${b})`;
    case "fround":
      return `(float64)(float32)${a}`;
    case "toInt32":
      return helper(TO_INT32);
    case "exactInverse":
      return helper(EXACT_INVERSE);
    case "rem":
      return from === "f64" ? helper(MODULO) : `(${a} % ${b})`;
  }
  if (operator in UNSIGNED_INFIX) return `(${name})((uint64)${a} ${UNSIGNED_INFIX[operator]} (uint64)${b})`;
  return operator in INFIX ? `(${a} ${INFIX[operator]} ${b})` : `__builtin_${operator}(${operands.join(", ")})`;
}

/** A plain cast is undefined for a double that is out of range. */
function truncation(library: Library): string {
  return library.function("int64", "to_integer", "float64 a", (): Bodies => ({
    portable: "return __builtin_fabs(a) < 0x1p63 ? (int64)a : 0;",
    avx: 'int64 r; __asm__("vcvttsd2si %1, %0" : "=r"(r) : "x"(a)); return r;',
  }));
}

/** Ties are common, so on x86 only NaN takes a branch. Picking both ways round differs only for zeros, whose signs are then combined. */
function extremeOf(operator: "min" | "max"): Bodies {
  const isMin = operator === "min";
  return {
    portable: `if (__builtin_expect(__builtin_islessgreater(a, b), 1)) return a ${isMin ? "<" : ">"} b ? a : b;
  return a != b ? a + b : __builtin_signbit(a) ? ${isMin ? "a : b" : "b : a"};`,
    avx: `if (__builtin_expect(__builtin_isunordered(a, b), 0)) return a + b;
  float64 r, s; __asm__("v${operator}sd %2, %3, %0; v${operator}sd %3, %2, %1; v${isMin ? "or" : "and"}pd %1, %0, %0" : "=&x"(r), "=x"(s) : "x"(a), "x"(b)); return r;`,
    avx512: `if (__builtin_expect(__builtin_isunordered(a, b), 0)) return a + b;
  float64 r; __asm__("vrangesd $${isMin ? 4 : 5}, %2, %1, %0" : "=v"(r) : "v"(a), "v"(b)); return r;`,
  };
}

const TO_INT32 = `if (__builtin_expect(__builtin_fabs(a) < 0x1p63, 1)) return (int32)(int64)a;
  float64 low = a - __builtin_floor(a * 0x1p-32) * 0x1p32;
  return low == low ? (int32)(int64)low : 0;`;

const EXACT_INVERSE = `union { float64 number; uint64 bits; } same = { a };
  return same.bits << 12 == 0 && a > 0 && a <= 0x1p1022 ? 1 / a : 0;`;

const MODULO = `if (__builtin_fabs(a) < __builtin_fabs(b)) return a;
  if (__builtin_fabs(a) < 0x1p62 && __builtin_fabs(b) >= 1 && (int64)a == a && (int64)b == b)
    return __builtin_copysign((int64)a % (int64)b, a);
  return __builtin_fmod(a, b);`;
