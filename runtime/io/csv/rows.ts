// Reads the rows of a table whose form is known, and checks each against the first.
import { ioErrors } from "../../errors/io";
import { TYPED_ARRAYS } from "../../memory/dtype";
import type { BinaryDType, TypedArray } from "../../memory/dtype";
import { BATCH_LENGTH, Batches } from "./batches";
import { mayBeRow } from "./comments";
import { findDecimalMark } from "./decimal-mark";
import type { Heading } from "./heading";
import { isReadable } from "./kinds";
import { findMargins } from "./margins";
import type { Columns } from "./margins";
import { showCell } from "./messages";
import { SPACES } from "./options";
import { CellScanner } from "./scanner";
import type { Source } from "./source";
import { ValueReader } from "./values";

export interface Form extends Heading {
  readonly delimiter: string;
  readonly columns: readonly number[] | undefined;
}

const cellCount = (count: number): string => `${count} cell${count === 1 ? "" : "s"}`;

export class RowReader {
  private readonly scanner: CellScanner;
  private readonly values: ValueReader;
  private readonly batches: Batches;
  /** The chosen columns from left to right, and the place of each in `picked`, the row that they make. */
  private readonly sorted: readonly number[];
  private readonly places: readonly number[];
  private readonly picked: TypedArray;
  /** Whether text comes before a chosen column, so that a delimiter within it would shift that. */
  private readonly labelled: boolean;
  /** For a dtype without NaN, each column's first line with an empty cell: an error, unless it is a margin. */
  private readonly gaps = new Map<number, number>();
  private first: { readonly line: number; readonly width: number } | undefined;
  /** The first of the empty rows since the last row with numbers. */
  private emptyLine: number | undefined;
  private firstUsed = Infinity;
  private lastUsed = -1;
  // The state of the current row: its last cell that is not empty, and how many cells have been stored.
  private inRow = false;
  private lastFilled = -1;
  private stored = 0;

  constructor(
    private readonly source: Source,
    private readonly form: Form,
    private readonly dtype: BinaryDType,
  ) {
    const { columns = [], row, bodyLine } = form;
    const syntax = source.syntax(form.delimiter, form.columns);
    this.scanner = source.scanner(syntax, bodyLine);
    this.values = new ValueReader(source, this.scanner, dtype, () =>
      findDecimalMark(source, source.scanner(syntax, bodyLine), form.columns),
    );
    this.batches = new Batches(dtype);
    this.places = columns.map((_, place) => place).sort((a, b) => columns[a] - columns[b]);
    this.sorted = this.places.map(place => columns[place]);
    this.picked = new TYPED_ARRAYS[dtype](columns.length);
    this.labelled = row.cells.some(cell => cell.column < syntax.commentsFrom && !isReadable(cell.kind));
  }

  /** Yields the elements, flat, and returns which of their columns count. */
  *read(): Generator<TypedArray, Columns> {
    for (let more = true; more;) {
      more = this.fillBatch();
      yield* this.batches.drain();
    }
    const columns = this.columns();
    for (const [column, line] of this.gaps) {
      if (!this.form.columns && (column < columns.first || column >= columns.first + columns.count)) continue;
      const place = `line ${line}, column ${column}`;
      throw ioErrors.LOSSY_CONVERSION({ file: this.source.file, value: "an empty cell", place, dtype: this.dtype });
    }
    return columns;
  }

  /** Returns false at the end of the file. */
  private fillBatch(): boolean {
    const { scanner, batches } = this;
    while (batches.full.length === 0) {
      this.takeRun();
      if (scanner.nextCell()) {
        if (scanner.start < scanner.end) this.takeCell();
        continue;
      }
      if (this.inRow) this.endRow();
      if (!scanner.nextRow()) {
        batches.finish();
        return false;
      }
      this.inRow = !scanner.hashed;
      if (scanner.hashed) this.passComment();
    }
    return true;
  }

  /** The quick way through a row that has no gap so far. It leaves a batch's last element to `takeCell`. */
  private takeRun(): void {
    const { scanner, batches } = this;
    const isPlain = this.sorted.length === 0 && this.firstUsed === 0 && this.emptyLine === undefined;
    if (!isPlain || this.stored !== scanner.column + 1) return;
    const count = this.values.storeRun(batches.current, batches.used, BATCH_LENGTH - 1);
    if (count === 0) return;
    batches.used += count;
    this.stored += count;
    this.lastFilled = scanner.column;
  }

  /** Empty cells wait until a later one, or the row's end, shows that the row is no gap. */
  private takeCell(): void {
    const { scanner, batches, sorted } = this;
    const { column } = scanner;
    if (scanner.misquoted) throw ioErrors.CSV_QUOTES({ file: this.source.file, line: scanner.line });
    if (this.lastFilled < 0) this.startRow();
    this.lastFilled = column;
    if (sorted.length === 0) {
      if (this.stored < column) this.storeGaps(column);
      this.values.store(batches.current, batches.used);
      batches.advance();
      this.stored++;
      return;
    }
    if (this.stored < sorted.length && sorted[this.stored] < column) this.storeGaps(column);
    while (this.stored < sorted.length && sorted[this.stored] === column)
      this.values.store(this.picked, this.places[this.stored++]);
  }

  /** Stores the empty cells before the column `end`. */
  private storeGaps(end: number): void {
    const { batches, sorted, gaps } = this;
    const picking = sorted.length > 0;
    for (; picking ? sorted[this.stored] < end : this.stored < end; this.stored++) {
      const column = picking ? sorted[this.stored] : this.stored;
      if (!Number.isNaN(batches.gap) && !gaps.has(column)) gaps.set(column, this.scanner.line);
      if (picking) this.picked[this.places[this.stored]] = batches.gap;
      else batches.push(batches.gap);
    }
  }

  private startRow(): void {
    if (this.scanner.column < this.firstUsed) this.firstUsed = this.scanner.column;
    if (this.emptyLine === undefined) return;
    throw ioErrors.CSV_AMBIGUOUS({
      file: this.source.file,
      line: this.emptyLine,
      question: "the row is empty, so it may be a gap or a row of missing values",
      options: 'emptyRows: "skip" or emptyRows: "nan"',
    });
  }

  private endRow(): void {
    const width = this.scanner.column + 1;
    if (this.lastFilled < 0) this.endEmptyRow(width);
    else {
      this.first ??= { line: this.scanner.line, width };
      if (width !== this.first.width || width <= this.scanner.syntax.commentsFrom) this.checkWidth(width, this.first);
      if (this.lastFilled > this.lastUsed) this.lastUsed = this.lastFilled;
      this.emitRow(width);
    }
    this.lastFilled = -1;
    this.stored = 0;
  }

  private emitRow(width: number): void {
    const { picked } = this;
    if (this.stored < (picked.length || width)) this.storeGaps(width);
    for (let k = 0; k < picked.length; k++) this.batches.push(picked[k]);
  }

  private endEmptyRow(width: number): void {
    const { row, startsWithGap } = this.form;
    const { emptyRows } = this.source.options;
    // In a table of one column, a blank line is how a spreadsheet saves an empty cell.
    if ((width === 1 && row.width > 1) || (startsWithGap && this.first === undefined)) return;
    if (emptyRows === "nan") this.emitRow(this.sorted.length > 0 ? Infinity : (this.first ?? row).width);
    else if (emptyRows === undefined) this.emptyLine ??= this.scanner.line;
  }

  private checkWidth(width: number, first: { readonly line: number; readonly width: number }): void {
    const { file, givenDelimiter } = this.source;
    const { delimiter, header } = this.form;
    const { line } = this.scanner;
    const actual = cellCount(width);
    const column = this.sorted.at(-1);
    if (column === undefined)
      throw ioErrors.CSV_RAGGED({ file, line, actual, firstLine: first.line, expected: first.width });
    if (width <= column) throw ioErrors.CSV_COLUMN({ file, line, actual, column });
    const pastHeader =
      header !== undefined &&
      header.width > column &&
      Math.max(this.lastFilled, this.form.row.lastUsed) >= header.width;
    if (givenDelimiter !== undefined || !this.labelled || !(delimiter === SPACES || pastHeader)) return;
    throw ioErrors.CSV_AMBIGUOUS({
      file,
      line,
      question: `the row has ${actual} and line ${first.line} has ${first.width}, so a label may have been cut in two`,
      options: `quotes round the labels, or delimiter: ${JSON.stringify(delimiter)} to read the columns as they fall`,
    });
  }

  private passComment(): void {
    const { scanner, form } = this;
    const { file } = this.source;
    const text = scanner.takeLine();
    const cells = text.includes(form.delimiter) || form.delimiter === SPACES ? undefined : [text.trim()];
    const shape = { delimiter: form.delimiter, width: form.row.width, columns: form.columns };
    const amongRows = this.first !== undefined || form.header?.width === form.row.width;
    if (!mayBeRow(cells ?? CellScanner.split(file, text, { ...scanner.syntax, comments: "" }), shape, amongRows))
      return;
    throw ioErrors.CSV_AMBIGUOUS({
      file,
      line: scanner.line,
      question: `${showCell(text)} may be a comment or a row`,
      options: 'comments: "#" if it is a comment, or comments: false if it is a row',
    });
  }

  private columns(): Columns {
    const { source, form, firstUsed, lastUsed } = this;
    const count = this.sorted.length;
    if (count > 0) return { width: count, first: 0, count };
    const looseEnd = form.delimiter === "\t" && source.givenDelimiter === undefined;
    return findMargins(source.file, { ...this.first!, firstUsed, lastUsed }, form.header, looseEnd);
  }
}
