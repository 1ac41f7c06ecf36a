// The types and inline functions that a kernel's C uses. A source gets only those that it names, and no headers, which
// would take longer to compile than the kernel.
import type { BinaryDType } from "../../../runtime/memory/dtype";
import { ELEMENT_BYTES } from "../../ir/element-bytes";
import { LANE_BYTES, isVector } from "../../lower/code";
import type { ValueType, VectorType } from "../../lower/code";

export const SCALAR_TYPES = `typedef signed char int8;
typedef unsigned char uint8;
typedef short int16;
typedef unsigned short uint16;
typedef int int32;
typedef unsigned uint32;
typedef long long int64;
typedef unsigned long long uint64;
typedef float float32;
typedef double float64;`;

const SCALARS = { bool: "int32", i32: "int32", i64: "int64", f64: "float64", offset: "int64", pointer: "char *" };

export type Element = Exclude<BinaryDType, "bool"> | "uint64";

export const ELEMENTS: Readonly<Record<VectorType, Element>> = {
  f64x: "float64",
  mask: "int64",
  words: "int32",
  i32x: "int32",
  i16x: "int16",
  i8x: "int8",
  u8x: "uint8",
};

export const elementOf = (dtype: BinaryDType): Element => (dtype === "bool" ? "uint8" : dtype);
export const bytesOf = (element: Element): number => (element === "uint64" ? 8 : ELEMENT_BYTES[element]);
export const integerOf = (bytes: number): Element => `int${8 * bytes}` as Element;

/** x86's letter for an integer of so many bytes. */
export const X86_SIZES: Readonly<Record<number, string>> = { 1: "b", 2: "w", 4: "d", 8: "q" };

/**
 * A function's statements. Compilers make poor code of some portable forms, so x86 may have its own instructions: `avx`
 * for wide vectors, and `avx512` where it has mask registers too.
 */
export interface Bodies {
  readonly portable: string;
  readonly avx?: string;
  readonly avx512?: string;
  /** Whether clang does better with the portable form. */
  readonly onlyGcc?: boolean;
}

const HAS_AVX512 = "defined __AVX512BW__ && defined __AVX512DQ__ && defined __AVX512VL__";

export class Library {
  /** In the order that C needs. */
  readonly definitions = new Map<string, string>();

  constructor(readonly vectorBytes: number) {}

  /** Gives `name`. Whatever `text` names in turn is defined first. */
  define(name: string, text: () => string): string {
    if (!this.definitions.has(name)) this.definitions.set(name, text());
    return name;
  }

  lanesOf(type: VectorType): number {
    return this.vectorBytes / LANE_BYTES[type];
  }

  typeOf(type: ValueType): string {
    return isVector(type) ? this.vectorOf(ELEMENTS[type]) : SCALARS[type];
  }

  vectorOf(element: Element, lanes = this.vectorBytes / bytesOf(element)): string {
    const name = `${element}x${lanes}`;
    return this.define(
      name,
      () => `typedef ${element} ${name} __attribute__((vector_size(${lanes * bytesOf(element)})));`,
    );
  }

  /** The vector at `pointer`, which need not be aligned. */
  at(vector: string, pointer: string): string {
    const name = `${vector}_unaligned`;
    return `*(${this.define(name, () => `typedef ${vector} ${name} __attribute__((aligned(1), may_alias));`)} *)${pointer}`;
  }

  /** Gives its name, which ends with the width. */
  function(result: string, stem: string, parameters: string, bodies: () => Bodies): string {
    const name = `${stem}_${this.vectorBytes}`;
    return this.define(name, () => {
      const { portable, avx, avx512, onlyGcc } = bodies();
      const versions: [test: string, body: string | undefined][] = [
        [HAS_AVX512, avx512],
        [this.vectorBytes === 64 ? HAS_AVX512 : "defined __AVX2__", avx],
      ];
      const special = versions.filter(([, body]) => body !== undefined && this.vectorBytes > 16);
      const compiler = onlyGcc ? " && !defined __clang__" : "";
      const branches = special.map(
        ([test, body], position) => `#${position ? "elif" : "if"} ${test}${compiler}\n  ${body}\n`,
      );
      const body = special.length === 0 ? `  ${portable}` : `${branches.join("")}#else\n  ${portable}\n#endif`;
      return `static inline __attribute__((always_inline)) ${result} ${name}(${parameters}) {\n${body}\n}`;
    });
  }
}
