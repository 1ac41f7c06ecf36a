// The list of entries at the end of a zip archive. It gives their positions, so each process can read its own part of one.
import { ioErrors } from "../../errors/io";
import type { InputFile } from "../files";

export interface ZipEntry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  /** Where its own header starts. */
  readonly position: number;
}

const END = Buffer.from("PK\x05\x06", "latin1");
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
const LOCATOR_64 = 0x07064b50;
const LOCATOR_BYTES = 20;
const END_64_BYTES = 56;
const RECORD = 0x02014b50;
const RECORD_BYTES = 46;
const HEADER = 0x04034b50;
const HEADER_BYTES = 30;
/** A field with this value stands for one of 64 bits, in the extra field numbered 1. */
const SEE_ZIP_64 = 0xffffffff;
const LONGEST_DIRECTORY = 1 << 26;

export const isZip = (input: InputFile): boolean => input.size >= 2 && input.bytesAt(0, 2).toString("latin1") === "PK";

export function readDirectory(input: InputFile): ZipEntry[] {
  const damaged = (problem: string): Error => ioErrors.BAD_ARCHIVE({ file: input.name, problem });
  const { start, length } = findDirectory(input, damaged);
  if (start + length > input.size || length > LONGEST_DIRECTORY)
    throw damaged(`its list of entries claims ${length} bytes from byte ${start}`);
  const records = input.bytesAt(start, length);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < length;) {
    if (at + RECORD_BYTES > length || records.readUInt32LE(at) !== RECORD)
      throw damaged("its list of entries is garbled");
    const nameEnd = at + RECORD_BYTES + records.readUInt16LE(at + 28);
    const extraEnd = nameEnd + records.readUInt16LE(at + 30);
    const long = longFields(records.subarray(nameEnd, extraEnd));
    const [size, packedSize, position] = [24, 20, 42]
      .map(field => records.readUInt32LE(at + field))
      .map(value => (value === SEE_ZIP_64 ? (long.shift() ?? value) : value));
    entries.push({
      name: records.toString("utf8", at + RECORD_BYTES, nameEnd),
      flags: records.readUInt16LE(at + 8),
      method: records.readUInt16LE(at + 10),
      crc: records.readUInt32LE(at + 16),
      size,
      packedSize,
      position,
    });
    at = extraEnd + records.readUInt16LE(at + 32);
  }
  return entries;
}

function findDirectory(input: InputFile, damaged: (problem: string) => Error): { start: number; length: number } {
  const tailStart = Math.max(0, input.size - LOCATOR_BYTES - END_BYTES - LONGEST_COMMENT);
  const tail = input.bytesAt(tailStart, input.size - tailStart);
  const end = tail.length < END_BYTES ? -1 : tail.lastIndexOf(END, tail.length - END_BYTES);
  if (end < 0) throw damaged("it is truncated, as its list of entries is missing");
  if (end < LOCATOR_BYTES || tail.readUInt32LE(end - LOCATOR_BYTES) !== LOCATOR_64)
    return { start: tail.readUInt32LE(end + 16), length: tail.readUInt32LE(end + 12) };
  const position = Number(tail.readBigUInt64LE(end - LOCATOR_BYTES + 8));
  if (position + END_64_BYTES > input.size) throw damaged("its list of entries lies past its end");
  const long = input.bytesAt(position, END_64_BYTES);
  return { start: Number(long.readBigUInt64LE(48)), length: Number(long.readBigUInt64LE(40)) };
}

function longFields(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const fields = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: fields.length >> 3 }, (_, k) => Number(fields.readBigUInt64LE(8 * k)));
  }
  return [];
}

/** Where the entry's packed bytes start. It checks that the file has them all. */
export function dataStart(input: InputFile, { name, position, packedSize }: ZipEntry): number {
  const header = position + HEADER_BYTES <= input.size ? input.bytesAt(position, HEADER_BYTES) : undefined;
  const start =
    header?.readUInt32LE(0) === HEADER
      ? position + HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28)
      : NaN;
  if (start + packedSize <= input.size) return start;
  throw ioErrors.BAD_ARCHIVE({
    file: input.name,
    problem: `it lacks the ${packedSize} bytes that it claims for ${name}`,
  });
}
