// Loads and stores of lanes. They touch nothing beyond the first and last lanes' elements: an array may end at the edge of a page.
import { LANE_BYTES } from "../../lower/code";
import type { StoreLanes, VectorType } from "../../lower/code";
import { upTo } from "../../lower/values";
import { ELEMENTS, X86_SIZES, bytesOf, integerOf } from "./library";
import type { Bodies, Element, Library } from "./library";
import { maskTypeOf } from "./vector-operations";

/** The function that loads adjacent elements as lanes of `type`. */
export function loadLanes(library: Library, element: Element, type: VectorType, reused: boolean): string {
  const stem = `load_${element}_${type}${reused ? "_once" : ""}`;
  // clang keeps a pointer for each operand in memory of an instruction that it cannot see into.
  return library.function(library.typeOf(type), stem, "char *p", () => ({
    ...loadBodies(library, element, type, reused),
    onlyGcc: true,
  }));
}

function loadBodies(library: Library, element: Element, type: VectorType, reused: boolean): Bodies {
  const name = library.typeOf(type);
  const lanes = library.lanesOf(type);
  const stored = library.at(library.vectorOf(element, lanes), "p");
  const portable = `return __builtin_convertvector(${stored}, ${name});`;
  const size = bytesOf(element);
  const from = (instruction: string, result: string): string =>
    `${result} r; __asm__("${instruction} %1, %0" : "=v"(r) : "m"(${stored}));`;
  // Left to itself, gcc loads a vector again for each use.
  if (size === LANE_BYTES[type]) return { portable, avx: reused ? `${from("vmovups", name)} return r;` : undefined };
  if (element === "float32") return { portable, avx: `${from("vcvtps2pd", name)} return r;` };
  if (element === "int32") return { portable, avx: `${from("vcvtdq2pd", name)} return r;` };
  if (element === "uint32") return { portable, avx512: `${from("vcvtudq2pd", name)} return r;` };
  const widen = `vpmov${element.startsWith("u") ? "z" : "s"}x${X86_SIZES[size]}${X86_SIZES[Math.min(4, LANE_BYTES[type])]}`;
  if (type !== "f64x") return { portable, avx: `${from(widen, name)} return r;` };
  const words = from(widen, library.vectorOf("int32", lanes));
  return { portable, avx: `${words} ${name} d; __asm__("vcvtdq2pd %1, %0" : "=v"(d) : "v"(r)); return d;` };
}

/** The function that takes a pointer, lanes and any mask, and stores the lanes as adjacent elements. */
export function storeLanes(library: Library, element: Element, { value, mask, shared }: StoreLanes): string {
  const type = value.type as VectorType;
  const maskType = type === "words" ? "mask" : maskTypeOf(type);
  const name = `store_${element}_${type}${mask === undefined ? "" : shared ? "_only" : "_masked"}`;
  const parameters = `char *p, ${library.typeOf(type)} a${mask === undefined ? "" : `, ${library.typeOf(maskType)} m`}`;
  return library.function("void", name, parameters, (): Bodies => {
    const lanes = library.lanesOf(type);
    const [size, width] = [bytesOf(element), LANE_BYTES[type]];
    const vector = library.vectorOf(element, lanes);
    const stored = library.at(vector, "p");
    const wide = library.vectorOf(type === "words" ? "int64" : ELEMENTS[type]);
    const narrowed = `__builtin_convertvector((${wide})a, ${vector})`;
    const truncate = `vpmov${X86_SIZES[width]}${X86_SIZES[size]}`;
    const demote = `${vector} f; __asm__("vcvtpd2ps %1, %0" : "=v"(f) : "v"(a));`;
    if (mask === undefined) {
      const portable = `${stored} = ${narrowed};`;
      if (size === width) return { portable };
      if (element === "float32") return { portable, avx: `${demote} ${stored} = f;` };
      return { portable, avx512: `__asm__("${truncate} %1, %0" : "=m"(${stored}) : "v"(a));` };
    }
    const bits = library.vectorOf(integerOf(size), lanes);
    const blend = `${bits} k = __builtin_convertvector(m, ${bits}); ${stored} = (${vector})(((${bits})n & k) | ((${bits})${stored} & ~k));`;
    const oneByOne = `for (int l = 0; l < ${lanes}; l++) if (m[l]) ((${element} *)p)[l] = n[l];`;
    const move = size === width || element === "float32" ? `vmovdqu${8 * size}` : truncate;
    return {
      portable: `${vector} n = ${narrowed}; ${shared ? oneByOne : blend}`,
      avx512: `uint${Math.max(8, lanes)} k; __asm__("vpmov${X86_SIZES[width]}2m %1, %0" : "=Yk"(k) : "v"(m)); ${element === "float32" ? demote : ""}
  __asm__("${move} %1, %0%{%2%}" : "+m"(${stored}) : "v"(${element === "float32" ? "f" : "a"}), "Yk"(k));`,
    };
  });
}

/** Lanes of two vectors, by their positions in both. gcc has had clang's form only since version 12. */
export function shuffle(
  library: Library,
  type: VectorType,
  a: string,
  b: string,
  positions: readonly number[],
): string {
  const name = library.typeOf(type);
  const integers = library.vectorOf(integerOf(LANE_BYTES[type]));
  const view = type === "words" ? `(${integers})` : "";
  const shuffled = library.function(name, `shuffle_${type}_${positions.join("_")}`, `${name} a, ${name} b`, () => ({
    portable: `
#ifdef __clang__
  return (${name})__builtin_shufflevector(${view}a, ${view}b, ${positions});
#else
  return (${name})__builtin_shuffle(${view}a, ${view}b, (${integers}){${positions}});
#endif`,
  }));
  return `${shuffled}(${a}, ${b})`;
}

export function loadRepeated(library: Library, count: number): string {
  const name = library.typeOf("f64x");
  const elements = upTo(library.lanesOf("f64x")).map(lane => `((float64 *)p)[${lane % count}]`);
  const source = count > 1 && library.at(library.vectorOf("float64", count), "p");
  return library.function(name, `load_repeated_${count}`, "char *p", () => ({
    portable: `return (${name}){${elements.join(", ")}};`,
    avx512: source
      ? `${name} r; __asm__("vbroadcastf64x${count} %1, %0" : "=v"(r) : "m"(${source})); return r;`
      : undefined,
    onlyGcc: true,
  }));
}

export function slide(library: Library, lanes: number): string {
  const name = library.typeOf("f64x");
  const positions = upTo(library.lanesOf("f64x")).map(lane => lane + lanes);
  return library.function(name, `slide_${lanes}`, `${name} a, ${name} b`, () => ({
    portable: `return ${shuffle(library, "f64x", "a", "b", positions)};`,
    // gcc would spend a register on the positions.
    avx512: `${name} r; __asm__("valignq $${lanes}, %1, %2, %0" : "=v"(r) : "v"(a), "v"(b)); return r;`,
    onlyGcc: true,
  }));
}

/** Two vectors that cover the alternate lanes. The first starts at the first lane, and the second ends at the last. */
function halvesOf(library: Library): [string, string] {
  const name = library.typeOf("f64x");
  return [library.at(name, "p"), library.at(name, `(p + ${library.vectorBytes - 8})`)];
}

export function storeAlternate(library: Library): string {
  const lanes = upTo(library.lanesOf("f64x"));
  const storeHalf = (stored: string, half: number): string => {
    const doubled = lanes.map(lane => (half * lanes.length + lane) >> 1);
    const mask = half === 0 ? "0x55" : "0xaa";
    return `__asm__("vmovupd %1, %0%{%2%}" : "+m"(${stored}) : "v"(${shuffle(library, "f64x", "a", "a", doubled)}), "Yk"((uint8)${mask}));`;
  };
  return library.function("void", "store_alternate", `char *p, ${library.typeOf("f64x")} a`, () => ({
    portable: lanes.map(lane => `((float64 *)p)[${2 * lane}] = a[${lane}];`).join(" "),
    avx512: halvesOf(library).map(storeHalf).join("\n  "),
  }));
}
