// Reads a table on one process, a batch of rows at a time.
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import { TYPED_ARRAYS } from "../../memory/dtype";
import type { BinaryDType, TypedArray } from "../../memory/dtype";
import { storeFrom } from "../convert";
import { splitCells } from "./cells";
import { findDecimalMark, findDialect } from "./dialect";
import type { Dialect } from "./dialect";
import { readLines } from "./lines";
import type { Line } from "./lines";
import { exactInt64, isNumber, plainSpelling } from "./numbers";
import type { DecimalMark } from "./numbers";
import { chosenCells } from "./options";
import type { CsvOptions } from "./options";

/** The batches have `width` columns, of which the table is `count` from `first`. */
export interface Columns {
  readonly width: number;
  readonly first: number;
  readonly count: number;
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const cellCount = (count: number): string => `${count} cell${count === 1 ? "" : "s"}`;

/** Yields whole rows, flat, and returns which of their columns count. */
export function* readTable(file: string, dtype: BinaryDType, options: CsvOptions): Generator<TypedArray, Columns> {
  let table: Table | undefined;
  for (const lines of readLines(file, options.skipLines ?? 0)) {
    const dialect = table === undefined ? findDialect(file, lines, options) : undefined;
    table ??= new Table(file, dtype, options, dialect!);
    yield table.read(lines.slice(dialect?.preamble));
  }
  if (table === undefined) throw ioErrors.NOT_CSV({ file, problem: "it has no rows" });
  return table.columns();
}

class Table {
  private decimal: DecimalMark | undefined;
  private firstRow: Row | undefined;
  /** The first of the empty rows since the last row with numbers. */
  private emptyLine: number | undefined;
  /** The outermost columns that have had something in them. */
  private firstUsed = Infinity;
  private lastUsed = -1;

  constructor(
    private readonly file: string,
    private readonly dtype: BinaryDType,
    private readonly options: CsvOptions,
    private readonly dialect: Dialect,
  ) {
    this.decimal = options.decimal;
  }

  read(lines: readonly Line[]): TypedArray {
    const rows = this.rowsOf(lines);
    this.decimal ??= findDecimalMark(this.file, this.dialect.delimiter, rows);
    return this.valuesOf(rows);
  }

  /** Empty columns at the sides are a spreadsheet's margins, unless the header names them. */
  columns(): Columns {
    const {
      line,
      cells: { length: width },
    } = this.firstRow!;
    const { header } = this.dialect;
    if (this.options.columns !== undefined || (this.firstUsed === 0 && this.lastUsed === width - 1))
      return { width, first: 0, count: width };
    const lastNamed = header?.findLastIndex(name => name !== "") ?? -1;
    if (header === undefined || lastNamed < this.lastUsed) {
      const question = `column ${this.firstUsed > 0 ? 0 : width - 1} is empty in every row, so it may be missing values or a stray delimiter`;
      throw ioErrors.CSV_AMBIGUOUS({
        file: this.file,
        line,
        question,
        options: `the columns option, which lists those to read: ${this.firstUsed} to ${this.lastUsed} hold numbers`,
      });
    }
    const first = Math.min(
      this.firstUsed,
      header.findIndex(name => name !== ""),
    );
    return { width, first, count: Math.min(width, lastNamed + 1) - first };
  }

  private rowsOf(lines: readonly Line[]): Row[] {
    const { file, options } = this;
    const rows: Row[] = [];
    const records = splitCells(
      lines.map(line => line.text),
      this.dialect.delimiter,
    );
    const width =
      (this.firstRow?.cells ?? options.columns ?? records.find(cells => cells?.some(cell => cell !== "")))?.length ?? 1;
    records.forEach((all, k) => {
      const line = lines[k].number;
      if (all === undefined) throw ioErrors.CSV_QUOTES({ file, line });
      const firstUsed = all.findIndex(cell => cell !== "");
      if (firstUsed < 0) {
        // In a table of one column, a blank line is how a spreadsheet saves an empty cell.
        if (all.length === 1 && (width > 1 || options.columns !== undefined)) return;
        if (options.emptyRows === "nan") rows.push({ line, cells: new Array<string>(width).fill("") });
        else if (options.emptyRows === undefined) this.emptyLine ??= line;
        return;
      }
      if (this.emptyLine !== undefined) {
        throw ioErrors.CSV_AMBIGUOUS({
          file,
          line: this.emptyLine,
          question: "the row is empty, so it may be a gap or a row of missing values",
          options: 'emptyRows: "skip" or emptyRows: "nan"',
        });
      }
      const cells = chosenCells(all, options);
      if (cells === undefined)
        throw ioErrors.CSV_COLUMN({ file, line, actual: cellCount(all.length), column: Math.max(...options.columns!) });
      this.firstRow ??= { line, cells };
      if (cells.length !== width)
        throw ioErrors.CSV_RAGGED({
          file,
          line,
          actual: cellCount(cells.length),
          firstLine: this.firstRow.line,
          expected: width,
        });
      this.firstUsed = Math.min(this.firstUsed, firstUsed);
      this.lastUsed = Math.max(
        this.lastUsed,
        all.findLastIndex(cell => cell !== ""),
      );
      rows.push({ line, cells });
    });
    return rows;
  }

  private valuesOf(rows: readonly Row[]): TypedArray {
    const { dtype } = this;
    const width = rows[0]?.cells.length ?? 0;
    const count = rows.length * width;
    const mark = this.decimal ?? ".";
    const parsed = dtype === "int64" ? new BigInt64Array(count) : new Float64Array(count);
    rows.forEach((row, r) => {
      for (let c = 0; c < width; c++) {
        const spelling = plainSpelling(row.cells[c], mark);
        if (spelling === undefined) throw this.notANumber(row, c);
        const value = dtype === "int64" ? exactInt64(spelling) : Number(spelling);
        if (value === undefined || ((value === Infinity || value === -Infinity) && /\d/.test(spelling)))
          throw this.lost(row, c);
        parsed[r * width + c] = value;
      }
    });
    const values = new TYPED_ARRAYS[dtype](count);
    const lost = storeFrom(parsed, 0, values, dtype)({ count, index: 0, indexStep: 1, offset: 0, offsetStep: 1 });
    if (lost >= 0) throw this.lost(rows[Math.floor(lost / width)], lost % width);
    return values;
  }

  private notANumber({ line, cells }: Row, c: number): Error {
    const reading = isNumber(cells[c]) ? ` with the table's decimal mark, "${this.decimal}"` : "";
    return ioErrors.CSV_CELL({
      file: this.file,
      line,
      column: this.options.columns?.[c] ?? c,
      value: show(cells[c].slice(0, 60)),
      reading,
    });
  }

  private lost({ line, cells }: Row, c: number): Error {
    return ioErrors.LOSSY_CONVERSION({
      file: this.file,
      value: cells[c] || "an empty cell",
      place: `line ${line}, column ${this.options.columns?.[c] ?? c}`,
      dtype: this.dtype,
    });
  }
}
