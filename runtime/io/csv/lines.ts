// A window that moves over a text and counts its lines. No line need fit in it.
import type { InputFile } from "../files";
import { Ascii } from "./ascii";
import { CHUNK_BYTES, readText } from "./text";

export const MAX_CELL_BYTES = 1 << 20;
/** A cell, and a look at what follows it. */
const AHEAD = MAX_CELL_BYTES + 1024;
const WINDOW_BYTES = 3 * AHEAD;

export class Lines {
  /** A line feed stands at `limit`, so that a search for the end of a line needs no other test. */
  readonly bytes: Buffer;
  position = 0;
  limit = 0;
  /** The number of the line at `position`: from 1, as an editor counts. */
  line = 1;
  /** Past this position, `fill` has work to do. */
  fillAt = -1;

  private constructor(
    private readonly chunks: Iterator<Uint8Array>,
    size: number,
  ) {
    this.bytes = Buffer.allocUnsafe(Math.min(2 * size + 4, WINDOW_BYTES + 2 * CHUNK_BYTES));
  }

  static ofFile(input: InputFile, firstLine: number): Lines {
    const lines = new Lines(readText(input), input.size);
    while (lines.line < firstLine && !lines.atEnd()) lines.skipLine();
    return lines;
  }

  static ofText(text: string): Lines {
    const bytes = Buffer.from(text);
    return new Lines([bytes].values(), bytes.length);
  }

  /** Makes sure that the window holds the longest cell from `position`, or the rest of the text. */
  fill(): void {
    if (this.position <= this.fillAt) return;
    const { bytes } = this;
    bytes.copyWithin(0, this.position, this.limit);
    this.limit -= this.position;
    this.position = 0;
    let done = false;
    while (!done && this.limit < WINDOW_BYTES) {
      const next = this.chunks.next();
      done = next.done === true;
      if (next.done) continue;
      bytes.set(next.value, this.limit);
      this.limit += next.value.length;
    }
    if (done && bytes[this.limit - 1] === Ascii.EndOfFile) this.limit--;
    bytes[this.limit] = Ascii.LineFeed;
    this.fillAt = done ? 2 * WINDOW_BYTES : this.limit - AHEAD;
  }

  atEnd(): boolean {
    this.fill();
    return this.position >= this.limit;
  }

  /** The position after the line end at `at`. Windows doubles the return in text that is converted twice. */
  afterLineEnd(at: number): number {
    const { bytes } = this;
    if (bytes[at] === Ascii.LineFeed) return at + 1;
    if (bytes[at + 1] === Ascii.LineFeed) return at + 2;
    return bytes[at + 1] === Ascii.Return && bytes[at + 2] === Ascii.LineFeed && at + 2 < this.limit ? at + 3 : at + 1;
  }

  endLine(at: number): void {
    this.position = this.afterLineEnd(at);
    this.line++;
  }

  skipLine(): void {
    do {
      this.fill();
      this.position = this.lineEnd(this.position, Infinity);
    } while (this.position > this.fillAt);
    this.endLine(this.position);
  }

  /** The text from `start` to the end of its line, or its first `length` bytes. */
  peek(start: number, length: number): string {
    return this.decode(start, this.lineEnd(start, length));
  }

  /** What is not UTF-8 is taken for Latin-1. */
  decode(start: number, end: number): string {
    const text = this.bytes.toString("utf8", start, end);
    return text.includes("\ufffd") ? this.bytes.toString("latin1", start, end) : text;
  }

  private lineEnd(start: number, length: number): number {
    const { bytes } = this;
    const end = Math.min(this.limit, start + length);
    let at = start;
    while (at < end && bytes[at] !== Ascii.LineFeed && bytes[at] !== Ascii.Return) at++;
    return at;
  }
}
