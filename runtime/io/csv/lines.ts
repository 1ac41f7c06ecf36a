// A text file as batches of numbered lines, whatever its encoding and line ends.
import { ioErrors } from "../../errors/io";
import { InputFile } from "../files";

export interface Line {
  /** From 1, as an editor counts. */
  readonly number: number;
  readonly text: string;
}

const CHUNK_BYTES = 1 << 20;
/** Enough to hold a title, a header and some rows, however wide they are. */
const MIN_BATCH_LINES = 16;
/** A spreadsheet's error values start with # too, but are cells. */
const COMMENT = /(?:^\s*|\s)#(?!N\/A\b|[A-Z][A-Z/0]+[!?]).*/;
const END_OF_FILE_MARK = "\x1a";

/** The lines after the first `skip`, without comments. */
export function* readLines(file: string, skip: number): Generator<Line[], undefined> {
  let batch: Line[] = [];
  let number = 0;
  for (const texts of splitLines(readText(file))) {
    for (const text of texts) {
      if (++number <= skip) continue;
      const comment = text.includes("#") ? text.search(COMMENT) : -1;
      if (comment !== 0) batch.push({ number, text: comment < 0 ? text : text.slice(0, comment) });
    }
    if (batch.length < MIN_BATCH_LINES) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function* splitLines(chunks: Iterable<string>): Generator<string[]> {
  let rest = "";
  let afterReturn = false;
  for (const chunk of chunks) {
    const texts = chunk
      .slice(afterReturn && chunk.startsWith("\n") ? 1 : 0)
      .split(chunk.includes("\r") ? /\r*\n|\r/ : "\n");
    afterReturn = chunk.endsWith("\r");
    texts[0] = rest + texts[0];
    rest = texts.pop()!;
    yield texts;
  }
  if (rest !== "" && rest !== END_OF_FILE_MARK) yield [rest];
}

function* readText(file: string): Generator<string> {
  const input = new InputFile(file);
  try {
    const decoder = new TextDecoder(encodingOf(file, input.bytesAt(0, Math.min(input.size, 512))));
    for (let position = 0; position < input.size; position += CHUNK_BYTES) {
      const end = Math.min(input.size, position + CHUNK_BYTES);
      yield decoder.decode(input.bytesAt(position, end - position), { stream: end < input.size });
    }
  } finally {
    input.close();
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
  const zero = lead.indexOf(0);
  return zero < 0 ? "utf-8" : zero % 2 === 1 ? "utf-16le" : "utf-16be";
}
