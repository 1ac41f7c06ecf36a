// NumPy's element types, and how their bytes become typed arrays. Like WebAssembly, hpts assumes a little-endian host.
import { ioErrors } from "../../errors/io";
import type { BinaryDType } from "../../memory/dtype";
import type { Values } from "../convert";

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

type Decoder = (buffer: ArrayBuffer, count: number) => Values;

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
  f12: (buffer, count) => decodeLongDoubles(buffer, count, 12),
  f16: (buffer, count) => decodeLongDoubles(buffer, count, 16),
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

export function parseDescr(file: string, descr: string): ElementType {
  const code = descr.replace(/^[<>|=]/, "").replace(/^\?$/, "b1");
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
export function decode(type: ElementType, buffer: ArrayBuffer, count: number): Values {
  if (type.bigEndian) swapBytes(Buffer.from(buffer, 0, count * type.bytes), type.bytes);
  return DECODERS[type.code](buffer, count);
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

/** The file does not say which long double it holds, so, as in NumPy, it is the host's: 80 bits on x86, else 128. */
function decodeLongDoubles(buffer: ArrayBuffer, count: number, width: number): Values {
  const view = new DataView(buffer);
  const extended = width === 12 || process.arch === "x64" || process.arch === "ia32";
  const fractionBits = extended ? 63 : 112;
  const one = 1n << BigInt(fractionBits);
  return Float64Array.from({ length: count }, (_, k) => {
    const low = view.getBigUint64(k * width, true);
    const top = view.getUint16(k * width + (extended ? 8 : 14), true);
    const fraction = (extended ? low : low | (view.getBigUint64(k * width + 8, true) << 64n)) & (one - 1n);
    const sign = top >> 15 ? -1 : 1;
    const exponent = top & 0x7fff;
    if (exponent === 0x7fff) return fraction === 0n ? sign * Infinity : NaN;
    return sign * Number(one | fraction) * 2 ** -fractionBits * 2 ** (exponent - 16383);
  });
}
