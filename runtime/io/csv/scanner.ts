// Cuts a text into rows and cells, a cell at a time and without making strings, so that a row may be of any length.
import { ioErrors } from "../../errors/io";
import { Ascii } from "./ascii";
import { isErrorValue, startsTrailingComment } from "./comments";
import { EXACT_DIGITS, EXACT_POWERS, parseDecimal } from "./decimal";
import { Lines, MAX_CELL_BYTES } from "./lines";
import { SPACES } from "./options";

export interface Syntax {
  readonly delimiter: string;
  /** What starts a comment: "" for nothing, and undefined for a `#` where that can hardly be data. */
  readonly comments: string | undefined;
  /** Before this column, a `#` that no option names starts no comment. */
  readonly commentsFrom: number;
}

const enum ByteKind {
  Blank = 1,
  /** A cell may end here. */
  Stop = 2,
}

const GLANCE_BYTES = 256;

export class CellScanner {
  /** Where the row starts. */
  line = 0;
  /** Whether the row starts with a `#` that no option explains. Such a row is read with `takeLine`. */
  hashed = false;
  column = -1;
  /** The cell's place in `lines.bytes`, without blanks and quotes. */
  start = 0;
  end = 0;
  quoted = false;
  /** The cell starts with a quote, but does not end with its partner. */
  misquoted = false;
  private rowEnded = true;
  private inComment = false;
  private readonly kinds = new Uint8Array(256);
  private readonly delimiter: Buffer;
  private readonly marker: Buffer;
  /** The delimiter, if it is one byte that needs no second look; else -1. */
  private readonly plainDelimiter: number;
  private readonly spaces: boolean;

  constructor(
    private readonly file: string,
    readonly lines: Lines,
    readonly syntax: Syntax,
  ) {
    const { kinds } = this;
    this.delimiter = Buffer.from(syntax.delimiter);
    this.marker = Buffer.from(syntax.comments ?? "#");
    this.spaces = syntax.delimiter === SPACES;
    this.plainDelimiter = this.delimiter.length === 1 && this.delimiter[0] > Ascii.Space ? this.delimiter[0] : -1;
    for (const blank of Buffer.from(" \t\f\v"))
      kinds[blank] = this.spaces ? ByteKind.Blank | ByteKind.Stop : ByteKind.Blank;
    if (!this.spaces) kinds[this.delimiter[0]] = ByteKind.Stop;
    for (const stop of [Ascii.LineFeed, Ascii.Return, ...this.marker.subarray(0, 1)]) kinds[stop] = ByteKind.Stop;
  }

  /** The cells of one line of text, whatever it starts with. */
  static split(file: string, text: string, syntax: Syntax): string[] {
    const scanner = new CellScanner(file, Lines.ofText(text), syntax);
    const cells: string[] = [];
    scanner.rowEnded = false;
    while (scanner.nextCell()) cells.push(scanner.text());
    return cells;
  }

  /** A blank line is a row of one empty cell. */
  nextRow(): boolean {
    const { lines } = this;
    const { bytes } = lines;
    while (this.nextCell());
    for (; !lines.atEnd(); lines.skipLine()) {
      let at = lines.position;
      while (bytes[at] === Ascii.Space || bytes[at] === Ascii.Tab) at++;
      const marked = bytes[at] === this.marker[0] && this.holds(at, this.marker);
      if (marked && this.syntax.comments !== undefined) continue;
      this.hashed = marked && !isErrorValue(lines.peek(at, GLANCE_BYTES));
      this.line = lines.line;
      this.column = -1;
      this.rowEnded = false;
      return true;
    }
    return false;
  }

  /** Instead of the row's cells: its first line, cut at the length of the longest cell. */
  takeLine(): string {
    const text = this.lines.peek(this.lines.position, MAX_CELL_BYTES);
    this.lines.skipLine();
    this.rowEnded = true;
    return text;
  }

  nextCell(): boolean {
    if (this.rowEnded) {
      if (this.inComment) this.lines.skipLine();
      this.inComment = false;
      return false;
    }
    const { lines, kinds } = this;
    if (lines.position > lines.fillAt) lines.fill();
    const { bytes } = lines;
    let at = lines.position;
    while (kinds[bytes[at]] & ByteKind.Blank) at++;
    this.column++;
    this.quoted = this.misquoted = false;
    if (bytes[at] !== Ascii.Quote || !this.readQuoted(at)) {
      const stop = this.findStop(at);
      let end = stop;
      while (end > at && kinds[bytes[end - 1]] & ByteKind.Blank) end--;
      this.start = at;
      this.end = end;
      this.passStop(stop);
    }
    return true;
  }

  /**
   * Reads the row's next cells into `target`, from `start` up to `end`, for as long as they are plainly spelt numbers
   * with nothing round them. Returns how many it read. `mark` is the decimal mark's byte.
   */
  readNumbers(target: Float64Array, start: number, end: number, mark: number): number {
    const { lines, kinds, plainDelimiter } = this;
    const { bytes, fillAt } = lines;
    let { position } = lines;
    let index = start;
    while (!this.rowEnded && index < end && position <= fillAt) {
      // Most cells are short enough to be read in the pass that finds their end.
      const first = bytes[position] === Ascii.Minus ? position + 1 : position;
      let at = first;
      let digits = 0;
      let markAt = -1;
      for (; ; at++) {
        const digit = bytes[at] - Ascii.Zero;
        if (digit >>> 0 <= 9) digits = digits * 10 + digit;
        else if (bytes[at] === mark && markAt < 0) markAt = at;
        else break;
      }
      let value = NaN;
      if (kinds[bytes[at]] && at > first && at - first <= EXACT_DIGITS && markAt !== at - 1) {
        const size = markAt < 0 ? digits : digits / EXACT_POWERS[at - markAt - 1];
        value = first > position ? -size : size;
      } else if (at > first) {
        while (!kinds[bytes[at]]) at++;
        if (at - first < GLANCE_BYTES) value = parseDecimal(bytes, position, at, mark);
      }
      const stop = bytes[at];
      if (Number.isNaN(value) || (stop !== plainDelimiter && stop !== Ascii.LineFeed && stop !== Ascii.Return)) break;
      target[index++] = value;
      position = at + 1;
      if (stop === plainDelimiter) continue;
      lines.endLine(at);
      position = lines.position;
      this.rowEnded = true;
    }
    lines.position = position;
    this.column += index - start;
    return index - start;
  }

  /** Whether `readNumbers` could not take a delimiter or a comment for a part of a number. */
  suitsNumbers(mark: number): boolean {
    return !this.kinds[mark] && !/^[\d-]/.test(this.syntax.comments ?? "");
  }

  /** The cell, or its first `length` bytes. */
  text(length = MAX_CELL_BYTES): string {
    const text = this.lines.decode(this.start, Math.min(this.end, this.start + length));
    return (this.quoted ? text.replaceAll('""', '"') : this.misquoted ? text.replaceAll('"', "") : text).trim();
  }

  /** Where the unquoted text from `start` ends: at a delimiter, a comment or the end of the line. */
  private findStop(start: number): number {
    const { kinds } = this;
    const { bytes } = this.lines;
    for (let at = start; ; at++) {
      while (!(kinds[bytes[at]] & ByteKind.Stop)) at++;
      const byte = bytes[at];
      if (byte === this.plainDelimiter || byte <= Ascii.Space) return at;
      if (this.holds(at, this.delimiter) || this.startsComment(start, at, this.column)) return at;
    }
  }

  private passStop(stop: number): void {
    const { lines, kinds } = this;
    const { bytes } = lines;
    let at = stop;
    if (this.spaces) while (kinds[bytes[at]] & ByteKind.Blank) at++;
    if (at - lines.position > MAX_CELL_BYTES)
      throw ioErrors.CSV_LONG_CELL({ file: this.file, line: this.line, column: this.column, limit: MAX_CELL_BYTES });
    const byte = bytes[at];
    if (byte === this.plainDelimiter) lines.position = at + 1;
    else if (byte === Ascii.LineFeed || byte === Ascii.Return) {
      lines.endLine(at);
      this.rowEnded = true;
    } else if (at > stop) this.passGap(at);
    else if (byte === Ascii.Tab) this.passGap(at + 1);
    else if (this.holds(at, this.delimiter)) lines.position = at + this.delimiter.length;
    else this.endAtComment(at);
  }

  /** White space before a comment is no delimiter. */
  private passGap(at: number): void {
    if (this.lines.bytes[at] === this.marker[0] && this.startsComment(at, at, this.column + 1)) this.endAtComment(at);
    else this.lines.position = at;
  }

  /** Skipping the comment may move the window, so it waits until the cell has been used. */
  private endAtComment(at: number): void {
    this.lines.position = at;
    this.rowEnded = this.inComment = true;
  }

  /** Reads a cell that is properly quoted, which may span lines. */
  private readQuoted(opening: number): boolean {
    const { lines, kinds } = this;
    const { bytes } = lines;
    const limit = Math.min(lines.limit, opening + MAX_CELL_BYTES);
    let lineEnds = 0;
    let at = opening + 1;
    while (at < limit && (bytes[at] !== Ascii.Quote || bytes[at + 1] === Ascii.Quote)) {
      if (bytes[at] === Ascii.LineFeed || bytes[at] === Ascii.Return) {
        at = lines.afterLineEnd(at);
        lineEnds++;
      } else at += bytes[at] === Ascii.Quote ? 2 : 1;
    }
    this.misquoted = true;
    if (at >= limit) return false;
    const stop = this.findStop(at + 1);
    for (let after = at + 1; after < stop; after++) if (!(kinds[bytes[after]] & ByteKind.Blank)) return false;
    this.misquoted = false;
    this.quoted = true;
    this.start = opening + 1;
    this.end = at;
    lines.line += lineEnds;
    this.passStop(stop);
    return true;
  }

  private startsComment(cellStart: number, at: number, column: number): boolean {
    const { lines, syntax } = this;
    if (syntax.comments !== undefined) return this.holds(at, this.marker);
    const before = lines.bytes[at - 1];
    if (
      lines.bytes[at] !== Ascii.Hash ||
      column < syntax.commentsFrom ||
      (before !== Ascii.Space && before !== Ascii.Tab)
    )
      return false;
    if (at - cellStart > GLANCE_BYTES) return false;
    return startsTrailingComment(lines.decode(cellStart, at).trim(), lines.peek(at, GLANCE_BYTES), syntax.delimiter);
  }

  private holds(at: number, wanted: Buffer): boolean {
    const { bytes } = this.lines;
    for (let k = 0; k < wanted.length; k++) if (bytes[at + k] !== wanted[k]) return false;
    return wanted.length > 0;
  }
}
