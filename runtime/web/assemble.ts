// Stands in for watr, which would be a tenth of what hpts adds to a page. It takes only the forms that kernel/targets/wasm makes.
import type { Tree } from "../../kernel/targets/wasm/tree";
import { NAMES } from "./opcodes";

type Atom = Tree[number];
/** Nested for ease of building, and flattened once. */
type Bytes = readonly (number | Bytes)[];

const TYPES: Readonly<Record<string, number>> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const [FUNCTION, MEMORY] = [0, 2];
const [SIGNATURE, NO_RESULT, END] = [0x60, 0x40, 0x0b];
const MAGIC = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const OPCODES = new Map<Atom, Bytes>(
  Object.entries(NAMES).flatMap(([prefix, names]) =>
    inFull(names).map((name, code) => [name, prefix === "0" ? [code] : [Number(prefix), unsigned(code)]] as const),
  ),
);

function inFull(names: string): string[] {
  let last = "";
  return names.replace(/\w*\./g, type => (type === "." ? last : (last = type))).split(" ");
}

/** LEB128 */
function unsigned(value: number): Bytes {
  return value < 128 ? [value] : [(value & 127) | 128, unsigned(value >>> 7)];
}

function signed(value: bigint): Bytes {
  const low = Number(value & 127n);
  return value >= -64n && value < 64n ? [low] : [low | 128, signed(value >> 7n)];
}

function flatten(bytes: Bytes, flat: number[] = []): number[] {
  for (const part of bytes) {
    if (typeof part === "number") flat.push(part);
    else flatten(part, flat);
  }
  return flat;
}

const vector = (items: Bytes): Bytes => [unsigned(items.length), items];
const sized = (bytes: Bytes): Bytes => vector(flatten(bytes));
const bytesOf = ({ buffer }: Float64Array | BigInt64Array): Bytes => [...new Uint8Array(buffer)];
const quoted = (name: Atom): Bytes => vector([...new TextEncoder().encode(`${name}`.slice(1, -1))]);

const isTree = (atom: Atom): atom is Tree => typeof atom === "object";
const isLabel = (atom: Atom): boolean => typeof atom === "string" && atom.startsWith("$");
const partsOf = (tree: Tree, ...kinds: string[]): Tree[] =>
  tree.filter((part): part is Tree => isTree(part) && kinds.includes(part[0] as string));
const typesOf = (parts: Tree[]): number[] =>
  parts.flatMap(part => part.slice(1).flatMap(type => (isLabel(type) ? [] : TYPES[type as string])));

function indexIn(names: readonly (Atom | undefined)[], name: Atom): Bytes {
  const index = typeof name === "number" ? name : names.indexOf(name);
  if (index < 0) throw new Error(`hpts: nothing in the kernel is named ${name}`);
  return unsigned(index);
}

export default function assemble(module: Tree): Uint8Array {
  const imports = partsOf(module, "import");
  const defined = partsOf(module, "func");
  const functions = [...imports.flatMap(entry => partsOf(entry, "func")), ...defined];
  const names = functions.map(func => func[1]);
  // Each function has a signature of its own, with the same number.
  const numberOf = (func: Atom): Bytes => unsigned(functions.indexOf(func as Tree));
  const section = (id: number, items: Bytes): Bytes => [id, sized(vector(items))];
  const signatureOf = (func: Tree): Bytes => [
    SIGNATURE,
    ["param", "result"].map(kind => vector(typesOf(partsOf(func, kind)))),
  ];
  const importOf = ([, from, name, what]: Tree): Bytes => [
    [quoted(from), quoted(name)],
    (what as Tree)[0] === "func" ? [FUNCTION, numberOf(what)] : [MEMORY, 0, unsigned(Number((what as Tree)[1]))],
  ];
  const exportsOf = (func: Tree): Bytes =>
    partsOf(func, "export").map(([, name]) => [quoted(name), FUNCTION, numberOf(func)]);
  const sections = [
    section(SECTION.types, functions.map(signatureOf)),
    section(SECTION.imports, imports.map(importOf)),
    section(SECTION.functions, defined.map(numberOf)),
    section(SECTION.exports, defined.flatMap(exportsOf)),
    section(
      SECTION.code,
      defined.map(func => sized(bodyOf(func, names))),
    ),
  ];
  return Uint8Array.from(flatten([MAGIC, sections]));
}

const DECLARATIONS: readonly Atom[] = ["export", "param", "result", "local"];

function bodyOf(func: Tree, functions: readonly Atom[]): Bytes {
  // A function either names all its locals, or numbers them.
  const locals = partsOf(func, "param", "local").map(part => part[1]);

  /** `labels` has the innermost first. */
  const sequence = (parts: Tree, labels: readonly Atom[]): Bytes =>
    parts.flatMap(part => (isTree(part) && !DECLARATIONS.includes(part[0]) ? [instruction(part, labels)] : []));

  function instruction(tree: Tree, labels: readonly Atom[]): Bytes {
    const [name, first] = tree as readonly [string, Atom];
    const opcode = OPCODES.get(name);
    if (opcode === undefined) throw new Error(`hpts: there is no instruction ${name}`);
    if (name === "block" || name === "loop") return [opcode, NO_RESULT, sequence(tree, [first, ...labels]), END];
    if (name === "if") {
      const [condition, yes, no] = tree.filter(part => isTree(part) && part[0] !== "result") as Tree[];
      const inside = ["", ...labels];
      return [
        [instruction(condition, labels), opcode, typesOf(partsOf(tree, "result"))[0] ?? NO_RESULT],
        [sequence(yes, inside), no === undefined ? [] : [OPCODES.get("else")!, sequence(no, inside)], END],
      ];
    }
    const immediates: Atom[] = tree.slice(1).filter(part => !isTree(part));
    if (immediates.length === 0 && /\.(?:load|store)/.test(name)) immediates.push("offset=0");
    return [sequence(tree, labels), opcode, immediates.length === 0 ? [] : immediatesOf(name, immediates, labels)];
  }

  function immediatesOf(name: string, atoms: Tree, labels: readonly Atom[]): Bytes {
    const [first, ...rest] = atoms as readonly (string | number | bigint)[];
    if (name.startsWith("local.")) return indexIn(locals, first);
    if (name.startsWith("br")) return indexIn(labels, first);
    if (name === "call") return indexIn(functions, first);
    if (name === "i32.const" || name === "i64.const") return signed(BigInt(first));
    if (name === "f64.const") return bytesOf(Float64Array.of(Number(first)));
    if (name === "v128.const" && first === "i64x2") return bytesOf(BigInt64Array.from(rest, BigInt));
    // The 0 promises no alignment. What is left are numbers of lanes.
    if (`${first}`.startsWith("offset=")) return [0, unsigned(Number(`${first}`.slice(7))), rest.map(Number)];
    if (/_lane|shuffle/.test(name)) return atoms.map(Number);
    throw new Error(`hpts: ${name} cannot take ${atoms.join(" ")}`);
  }

  return [vector(typesOf(partsOf(func, "local")).map(type => [1, type])), sequence(func, []), END];
}
