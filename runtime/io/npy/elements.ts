// NumPy's element types, and how their bytes become typed arrays. Like WebAssembly, hpts assumes a little-endian host.
import { ioErrors } from "../../errors/io";
import type { BinaryDType } from "../../memory/dtype";
import type { Values } from "../convert";
import { decodeLongDoubles } from "./long-double";
import type { Loss } from "./long-double";

export interface ElementType {
  /** As the file spells it, such as `>f4`. */
  readonly descr: string;
  /** Kind and width, such as `f4`. */
  readonly code: string;
  readonly bytes: number;
  readonly bigEndian: boolean;
}

const CODES: Record<BinaryDType, string> = {
  float64: "f8",
  float32: "f4",
  int32: "i4",
  uint32: "u4",
  int16: "i2",
  uint16: "u2",
  int8: "i1",
  uint8: "u1",
  int64: "i8",
  bool: "b1",
};

type Decoder = (buffer: ArrayBuffer, count: number, dtype: BinaryDType, loss: Loss) => Values;

const viewAs =
  (type: new (buffer: ArrayBuffer, offset: number, length: number) => Values): Decoder =>
  (buffer, count) =>
    new type(buffer, 0, count);

const DECODERS: Record<string, Decoder> = {
  f8: viewAs(Float64Array),
  f4: viewAs(Float32Array),
  i8: viewAs(BigInt64Array),
  i4: viewAs(Int32Array),
  i2: viewAs(Int16Array),
  i1: viewAs(Int8Array),
  u8: viewAs(BigUint64Array),
  u4: viewAs(Uint32Array),
  u2: viewAs(Uint16Array),
  u1: viewAs(Uint8Array),
  b1: decodeBooleans,
  f2: decodeHalves,
  f12: (buffer, count, dtype, loss) => decodeLongDoubles(buffer, count, 12, dtype, loss),
  f16: (buffer, count, dtype, loss) => decodeLongDoubles(buffer, count, 16, dtype, loss),
};

const REFUSED: Record<string, [kind: string, example: string]> = {
  "c": ["complex numbers", "a.real"],
  "O": ["pickled Python objects", "a.astype(float)"],
  "[": ["records", 'one field, a["name"]'],
  "S": ["text", "a.astype(float)"],
  "U": ["text", "a.astype(float)"],
  "M": ["dates", 'a.astype("int64")'],
  "m": ["durations", 'a.astype("int64")'],
};

/** NumPy's other spellings, which other writers use. C's types have the widths of 64-bit Linux. */
const ALIASES: Record<string, string> = {
  ...CODES,
  ...{
    "d": "f8",
    "f": "f4",
    "e": "f2",
    "q": "i8",
    "i": "i4",
    "h": "i2",
    "b": "i1",
    "Q": "u8",
    "I": "u4",
    "H": "u2",
    "B": "u1",
    "?": "b1",
  },
  ...{ float16: "f2", uint64: "u8", double: "f8", float: "f8", single: "f4", half: "f2", bool_: "b1" },
  ...{ l: "i8", L: "u8", int: "i8", g: "f16", longdouble: "f16", float128: "f16" },
};

export function parseDescr(file: string, descr: string): ElementType {
  const name = descr.replace(/^[<>|=]/, "");
  const code = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
  if (Object.hasOwn(DECODERS, code))
    return { descr, code, bytes: Number(code.slice(1)), bigEndian: descr.startsWith(">") };
  const [kind, example] = REFUSED[code[0]] ?? ["elements of an unknown type", "a.astype(float)"];
  throw ioErrors.NPY_DTYPE({ file, kind, descr: descr.slice(0, 80), example });
}

export const descrOf = (dtype: BinaryDType): string => `${CODES[dtype].endsWith("1") ? "|" : "<"}${CODES[dtype]}`;

/** Whether the file's bytes can go straight into an array. Booleans cannot: NumPy takes any byte but 0 as true. */
export const isStoredAs = (type: ElementType, dtype: BinaryDType): boolean =>
  type.code === CODES[dtype] && !type.bigEndian && dtype !== "bool";

/** The first `count` elements in `buffer`, which this may overwrite. */
export function decode(type: ElementType, buffer: ArrayBuffer, count: number, dtype: BinaryDType, loss: Loss): Values {
  if (type.bigEndian) swapBytes(Buffer.from(buffer, 0, count * type.bytes), type.bytes);
  return DECODERS[type.code](buffer, count, dtype, loss);
}

function swapBytes(bytes: Buffer, width: number): void {
  if (width === 2) bytes.swap16();
  else if (width === 4) bytes.swap32();
  else if (width === 8) bytes.swap64();
  else if (width > 8)
    for (let start = 0; start < bytes.length; start += width) bytes.subarray(start, start + width).reverse();
}

function decodeBooleans(buffer: ArrayBuffer, count: number): Values {
  const bytes = new Uint8Array(buffer, 0, count);
  for (let k = 0; k < count; k++) if (bytes[k] > 1) bytes[k] = 1;
  return bytes;
}

let halves: Float32Array | undefined;

function decodeHalves(buffer: ArrayBuffer, count: number): Values {
  const table = (halves ??= Float32Array.from({ length: 1 << 16 }, (_, bits) => halfValue(bits)));
  const bits = new Uint16Array(buffer, 0, count);
  const values = new Float32Array(count);
  for (let k = 0; k < count; k++) values[k] = table[bits[k]];
  return values;
}

function halfValue(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}
