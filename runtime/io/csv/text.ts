// A text file as chunks of UTF-8, whatever its encoding.
import { ioErrors } from "../../errors/io";
import type { InputFile } from "../files";

export const CHUNK_BYTES = 1 << 18;
const UTF8_MARK = "\xef\xbb\xbf";

/** Each chunk is good until the next is asked for. One of UTF-16 may grow by half. */
export function* readText(input: InputFile): Generator<Uint8Array, undefined> {
  const lead = input.bytesAt(0, Math.min(input.size, 512));
  const encoding = encodingOf(input.name, lead);
  const decoder = encoding === "utf-8" ? undefined : new TextDecoder(encoding);
  const buffer = new ArrayBuffer(Math.min(input.size, CHUNK_BYTES));
  let position = lead.toString("latin1").startsWith(UTF8_MARK) ? UTF8_MARK.length : 0;
  while (position < input.size) {
    const chunk = new Uint8Array(buffer, 0, Math.min(input.size - position, CHUNK_BYTES));
    input.read(position, buffer, 0, chunk.length);
    position += chunk.length;
    yield decoder === undefined ? chunk : Buffer.from(decoder.decode(chunk, { stream: position < input.size }));
  }
}

/** Digits are the same in UTF-8 and in the legacy code pages, which therefore need no decoder of their own. */
function encodingOf(file: string, lead: Buffer): string {
  const start = lead.toString("latin1");
  const refuse = (problem: string): Error => ioErrors.NOT_CSV({ file, problem });
  if (start.startsWith("PK\x03\x04") || start.startsWith("\xd0\xcf\x11\xe0"))
    throw refuse("it is a spreadsheet's own file or a zip archive");
  if (start.startsWith("\x93NUMPY")) throw refuse("it is a .npy file, which loadNpy reads");
  if (start.startsWith("\x1f\x8b")) throw refuse("it is compressed with gzip");
  if (start.includes("\0\0\0")) throw refuse("it is binary, or text in UTF-32");
  if (start.startsWith("\xff\xfe")) return "utf-16le";
  if (start.startsWith("\xfe\xff")) return "utf-16be";
  // In UTF-16, half the bytes of digits and delimiters are zeros.
  if (lead.filter(byte => byte === 0).length <= lead.length / 16) return "utf-8";
  return lead.indexOf(0) % 2 === 1 ? "utf-16le" : "utf-16be";
}
