// The header of a .npy file: a magic string, a version, a length, then a Python dictionary.
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import { volume } from "../../model/arithmetic";
import type { NpyInput } from "../npz/member";
import { parseDescr } from "./elements";
import type { ElementType } from "./elements";

export interface NpyHeader {
  readonly type: ElementType;
  readonly shape: number[];
  readonly columnMajor: boolean;
  /** Where the elements start in the file. */
  readonly start: number;
}

const MAGIC = "\x93NUMPY";
const ALIGNMENT = 64;
/** Far more than any array of plain numbers needs. */
const MAX_HEADER_BYTES = 1 << 20;

/** Reads the header, and checks that the file holds all that it claims. */
export function readHeader(input: NpyInput): NpyHeader {
  const { name: file, size } = input;
  const need = (part: string, needed: number, available: number): void => {
    if (needed > available) throw ioErrors.NPY_TRUNCATED({ file, part, needed, available });
  };
  const lead = input.bytesAt(0, Math.min(size, 12));
  const magic = lead.toString("latin1", 0, MAGIC.length);
  if (size === 0 || !MAGIC.startsWith(magic)) throw ioErrors.NOT_NPY({ file, problem: describeStranger(magic) });
  need("the header", 12, size);
  const major = lead[6];
  if (major < 1 || major > 3)
    throw ioErrors.NOT_NPY({ file, problem: `its format version is ${major}.${lead[7]}, and 1.0 to 3.0 are known` });
  const [textStart, length] = major === 1 ? [10, lead.readUInt16LE(8)] : [12, lead.readUInt32LE(8)];
  const start = textStart + length;
  need("the header", start, size);
  if (length > MAX_HEADER_BYTES)
    throw ioErrors.NOT_NPY({ file, problem: `its header claims to be ${length} bytes long` });
  const header = {
    ...parseDictionary(file, input.bytesAt(textStart, length).toString(major === 3 ? "utf8" : "latin1")),
    start,
  };
  need(
    `an array of shape ${show(header.shape)} and dtype ${header.type.descr}`,
    start + volume(header.shape) * header.type.bytes,
    size,
  );
  return header;
}

function describeStranger(start: string): string {
  if (start === "") return "it is empty";
  if (start.startsWith("\x80")) return "it looks like a Python pickle";
  return "it does not start with NumPy's signature";
}

function parseDictionary(file: string, text: string): Omit<NpyHeader, "start"> {
  const field = (key: string, value: RegExp): string => {
    const match = new RegExp(`['"]${key}['"]\\s*:\\s*${value.source}`).exec(text);
    if (match === null) throw ioErrors.NOT_NPY({ file, problem: `its header has no valid '${key}'` });
    return match[1];
  };
  const type = parseDescr(file, field("descr", /('[^']*'|"[^"]*"|\[.*\])/).replace(/^['"]|['"]$/g, ""));
  // Python 2 wrote long integers as 3L.
  const extents = field("shape", /\(\s*((?:\d+L?\s*,\s*)*(?:\d+L?\s*)?)\)/).match(/\d+/g) ?? [];
  const shape = extents.map(Number);
  if (!shape.every(Number.isSafeInteger))
    throw ioErrors.NOT_NPY({ file, problem: `its header claims the impossible shape (${extents.join(", ")})` });
  return { type, shape, columnMajor: field("fortran_order", /(True|False)/) === "True" };
}

/** A version 1.0 header for a row-major array. */
export function formatHeader(descr: string, shape: readonly number[]): Buffer {
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(", ")}${shape.length === 1 ? "," : ""}), }`;
  const text = `${MAGIC}\x01\0\0\0${dictionary}`;
  const header = Buffer.from(`${text.padEnd(Math.ceil((text.length + 1) / ALIGNMENT) * ALIGNMENT - 1)}\n`, "latin1");
  header.writeUInt16LE(header.length - 10, 8);
  return header;
}
