// Operations on lanes, in the vector extensions of gcc and clang.
import { LANE_BYTES } from "../../lower/code";
import type { Operator, ValueType, VectorType } from "../../lower/code";
import { upTo } from "../../lower/values";
import { ELEMENTS, X86_SIZES, bytesOf } from "./library";
import type { Bodies, Element, Library } from "./library";
import { INFIX } from "./scalar-operations";

const COMPARISONS: ReadonlySet<Operator> = new Set(["lt", "le", "gt", "ge", "eq", "ne"]);
/** The immediate operands of x86's rounding instructions. */
const ROUNDINGS = { floor: 9, ceil: 10, trunc: 11 };

export const maskTypeOf = (type: VectorType): VectorType => (type === "f64x" ? "mask" : type);

/** `type` is the result's, and `from` that of the first operand. One of them is a vector's. */
export function vectorOperation(
  library: Library,
  operator: Operator,
  type: ValueType,
  from: ValueType,
  operands: readonly string[],
): string {
  const [a, b] = operands;
  const name = library.typeOf(type);
  if (operator === "any") return `${any(library)}((${library.typeOf("mask")})${a})`;
  const lanes = type as VectorType;
  const element = ELEMENTS[lanes];
  const unsigned = (): string => library.vectorOf(element.replace(/^int/, "uint") as Element);
  switch (operator) {
    case "reinterpret":
      return `(${name})${a}`;
    case "pack":
      return `(${name}){${operands.map(operand => `(${element})${operand}`).join(", ")}}`;
    case "splat":
      return `${splat(library, lanes)}(${from === "bool" ? "-" : ""}${a})`;
    case "select":
      return `${select(library, lanes)}(${operands.join(", ")})`;
    case "not":
      return `~${a}`;
    case "neg":
      return `(-${a})`;
    case "andNot":
      return `(${a} & ~${b})`;
    case "shl":
    case "shrUnsigned":
      return `(${name})((${unsigned()})${a} ${operator === "shl" ? "<<" : ">>"} ${b})`;
    case "shr":
      return `(${a} >> ${b})`;
  }
  if (COMPARISONS.has(operator)) return `(${name})(${a} ${INFIX[operator]} ${b})`;
  if (operator in INFIX && !(operator === "add" && type === "u8x")) return `(${a} ${INFIX[operator]} ${b})`;
  const parameters = operands.map((_, position) => `${name} ${"abc"[position]}`).join(", ");
  const bodies = (): Bodies => (type === "f64x" ? onDoubles(library, operator) : onIntegers(library, operator, lanes));
  return `${library.function(name, `${operator}_${type}`, parameters, bodies)}(${operands.join(", ")})`;
}

/** x86 writes its operands last first. */
const instruction = (text: string, ...operands: readonly string[]): string =>
  `__asm__("${text} ${operands.map((_, k) => `%${operands.length - k}, `).join("")}%0" : "=v"(a) : ${operands.map(operand => `"v"(${operand})`).join(", ")}); return a;`;

function splat(library: Library, type: VectorType): string {
  const name = library.typeOf(type);
  const element = ELEMENTS[type];
  return library.function(name, `splat_${name}`, `${element} a`, () => ({
    portable: `return (${name}){${upTo(library.vectorBytes / bytesOf(element)).map(() => "a")}};`,
  }));
}

export function select(library: Library, type: VectorType): string {
  const [name, mask] = [type, maskTypeOf(type)].map(each => library.typeOf(each));
  return library.function(name, `select_${name}`, `${mask} m, ${name} a, ${name} b`, () => ({
    portable: `return (${name})(((${mask})a & m) | ((${mask})b & ~m));`,
  }));
}

/** The function that has its operand computed at that point. gcc, like V8, would put it off until after all the loads. */
export function pin(library: Library, type: ValueType): string {
  const name = library.typeOf(type);
  return library.function("void", `pin_${name}`, `${name} a`, () => ({
    portable: "",
    avx: '__asm__ volatile("" : : "v"(a));',
  }));
}

function any(library: Library): string {
  return library.function("int32", "any", `${library.typeOf("mask")} m`, () => ({
    portable: `return (${upTo(library.lanesOf("mask"))
      .map(lane => `m[${lane}]`)
      .join(" | ")}) != 0;`,
    avx:
      library.vectorBytes === 64
        ? 'uint8 k; __asm__("vptestmq %1, %1, %0" : "=k"(k) : "v"(m)); return k != 0;'
        : 'int32 r; __asm__("vpmovmskb %1, %0" : "=r"(r) : "x"(m)); return r != 0;',
  }));
}

function picking(library: Library, operator: "lesser" | "greater", type: VectorType): string {
  const test = operator === "lesser" ? "b < a" : "a < b";
  return `return ${select(library, type)}((${library.typeOf(maskTypeOf(type))})(${test}), b, a);`;
}

function onIntegers(library: Library, operator: Operator, type: VectorType): Bodies {
  const name = library.typeOf(type);
  const size = X86_SIZES[LANE_BYTES[type]];
  switch (operator) {
    case "add":
      return { portable: `return (a + b) | (${name})(a + b < a);`, avx: instruction("vpaddusb", "a", "b") };
    case "abs":
      if (type === "u8x") return { portable: "return a;" };
      return {
        portable: `return ${select(library, type)}((${name})(a < 0), -a, a);`,
        avx: instruction(`vpabs${size}`, "a"),
      };
    case "lesser":
    case "greater":
      return {
        portable: picking(library, operator, type),
        avx: instruction(`vp${operator === "lesser" ? "min" : "max"}${type === "u8x" ? "u" : "s"}${size}`, "a", "b"),
      };
    default:
      throw new Error(`hpts: no ${operator} for integer lanes`);
  }
}

function onDoubles(library: Library, operator: Operator): Bodies {
  const [name, mask] = [library.typeOf("f64x"), library.typeOf("mask")];
  const lanes = library.lanesOf("f64x");
  const eachLane = (apply: string): string => `return (${name}){${upTo(lanes).map(lane => `${apply}(a[${lane}])`)}};`;
  switch (operator) {
    case "abs":
      return { portable: `return (${name})((${mask})a & 0x7fffffffffffffffLL);` };
    case "mulAdd": {
      const portable = "return a * b + c;";
      const builtin = lanes === 8 ? "512_mask(a, b, c, -1, 4)" : "256(a, b, c)";
      return { portable, avx: `#ifdef __FMA__\n  return __builtin_ia32_vfmaddpd${builtin};\n#endif\n  ${portable}` };
    }
    case "sqrt":
      return { portable: eachLane("__builtin_sqrt"), avx: instruction("vsqrtpd", "a") };
    case "floor":
    case "ceil":
    case "trunc":
      return {
        portable: eachLane(`__builtin_${operator}`),
        avx512: instruction(`vrndscalepd $${ROUNDINGS[operator]},`, "a"),
        avx: instruction(`vroundpd $${ROUNDINGS[operator]},`, "a"),
      };
    case "fround":
      return {
        portable: eachLane("(float32)"),
        avx: `${library.vectorOf("float32", lanes)} f; __asm__("vcvtpd2ps %1, %0" : "=v"(f) : "v"(a)); ${instruction("vcvtps2pd", "f")}`,
      };
    case "lesser":
    case "greater":
      return {
        portable: picking(library, operator, "f64x"),
        avx: instruction(operator === "lesser" ? "vminpd" : "vmaxpd", "b", "a"),
      };
    case "min":
    case "max": {
      // Picking both ways round differs only for zeros, whose signs are then combined, and for NaN.
      const pick = (...operands: readonly string[]): string =>
        `(${mask})${vectorOperation(library, operator === "min" ? "lesser" : "greater", "f64x", "f64x", operands)}`;
      const ordered = `(${name})(${pick("a", "b")} ${operator === "min" ? "|" : "&"} ${pick("b", "a")})`;
      const isNumber = `(${mask})(a == a) & (${mask})(b == b)`;
      return {
        portable: `return ${select(library, "f64x")}(${isNumber}, ${ordered}, a + b);`,
        // The range instruction orders zeros, but passes over a NaN.
        avx512: `uint8 k; ${name} r; __asm__("vcmpunordpd %2, %1, %0" : "=Yk"(k) : "v"(a), "v"(b));
  __asm__("vrangepd $${operator === "min" ? 4 : 5}, %2, %1, %0" : "=v"(r) : "v"(a), "v"(b));
  __asm__("vaddpd %2, %1, %0%{%3%}" : "+v"(r) : "v"(a), "v"(b), "Yk"(k)); return r;`,
      };
    }
    default:
      throw new Error(`hpts: no ${operator} for lanes of doubles`);
  }
}
