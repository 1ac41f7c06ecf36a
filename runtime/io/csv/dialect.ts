// Works out from the first lines of a file where its numbers start and what separates them. It never guesses in silence.
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import { SPACES, splitCells } from "./cells";
import type { Line } from "./lines";
import { isNumber, provenMark } from "./numbers";
import type { DecimalMark } from "./numbers";
import { chosenCells } from "./options";
import type { CsvOptions } from "./options";

export interface Dialect {
  readonly delimiter: string;
  /** How many of the lines come before the table's rows. */
  readonly preamble: number;
  /** The cells of the last line of text above the rows. */
  readonly header: readonly string[] | undefined;
}

/** The comma comes last, as it may also be a decimal mark. */
const DELIMITERS = ["\t", ";", "|", SPACES, ","];
const SAMPLE_LINES = 1000;
/** A cell that is more likely a mistyped number than a name. */
const DIGITS_FIRST = /^[-+−]?[$€£]?[.,]?\d\S*$/;

const cellsOf = (line: Line, delimiter: string): string[] =>
  splitCells([line.text], delimiter)[0] ?? line.text.replaceAll('"', "").split(delimiter);
const isEmpty = (cells: readonly string[]): boolean => cells.every(cell => cell === "");

export function findDialect(file: string, lines: readonly Line[], options: CsvOptions): Dialect {
  const sample = lines.slice(0, SAMPLE_LINES);
  const delimiter = options.delimiter ?? /^"?sep=(.)"?$/i.exec(sample[0].text)?.[1] ?? findDelimiter(sample, options);
  const first = sample.findIndex(line => isRow(cellsOf(line, delimiter), options));
  const above = (first < 0 ? sample : sample.slice(0, first)).map(line => ({ line, cells: cellsOf(line, delimiter) }));
  if (first < 0) {
    // Reading the first line that has a number will tell what is wrong with the rest of it.
    const nearest = above.findIndex(({ cells }) => cells.some(cell => DIGITS_FIRST.test(cell)));
    if (nearest >= 0) return { delimiter, preamble: nearest, header: undefined };
    throw ioErrors.NOT_CSV({
      file,
      problem: `there is no row of numbers up to line ${sample[sample.length - 1].number}`,
    });
  }
  const last = above.findLastIndex(({ cells }) => !isEmpty(cells));
  const header = above[last]?.cells;
  const firstRow = cellsOf(sample[first], delimiter);
  if (
    header !== undefined &&
    mayBeRow(chosenCells(header, options) ?? header, header.length === firstRow.length, delimiter)
  ) {
    const { number, text } = above[last].line;
    const question = `${show(text.slice(0, 60))} mixes numbers and text, so it may be a header or a damaged row`;
    throw ioErrors.CSV_AMBIGUOUS({
      file,
      line: number,
      question,
      options: `skipLines: ${number} if it is a header; else mend it, or leave its text out with the columns option`,
    });
  }
  if (header === undefined && options.skipLines === undefined) refuseIndexHeader(file, sample[first], firstRow);
  if (delimiter === "," && options.delimiter === undefined && options.decimal === undefined)
    refuseSplitDecimals(file, sample.slice(first), header);
  // An empty row under a title is a gap; under the names of the columns it may be missing values.
  const named = header !== undefined && (firstRow.length === 1 || header.filter(cell => cell !== "").length > 1);
  return { delimiter, header, preamble: named || options.emptyRows === "nan" ? last + 1 : first };
}

function isRow(cells: string[], options: CsvOptions): boolean {
  const chosen = chosenCells(cells, options);
  return chosen !== undefined && !isEmpty(cells) && chosen.every(isNumber);
}

function mayBeRow(cells: readonly string[], sameWidth: boolean, delimiter: string): boolean {
  const filled = cells.filter(cell => cell !== "");
  const numbers = filled.filter(cell => isNumber(cell) || DIGITS_FIRST.test(cell));
  // Any title may happen to have as many words as the table has columns.
  return (
    numbers.length > filled.length / 2 ||
    (sameWidth && numbers.length > 0 && (delimiter !== SPACES || numbers[0] === cells[0]))
  );
}

function findDelimiter(sample: readonly Line[], options: CsvOptions): string {
  const splits = (line: Line, delimiter: string, accept: (cells: string[]) => boolean): boolean => {
    if (delimiter === "," && options.decimal === "," && !line.text.includes('"')) return false;
    const cells = cellsOf(line, delimiter);
    return cells.length > 1 && accept(cells);
  };
  const firstThat = (accept: (cells: string[]) => boolean): string | undefined => {
    for (const line of sample) {
      const found = DELIMITERS.find(delimiter => splits(line, delimiter, accept));
      if (found !== undefined) return found;
    }
    return undefined;
  };
  const oneColumn = sample.some(line => isRow(cellsOf(line, ";"), options));
  // With no row of numbers at all, the delimiter serves only to point at the cell that is wrong.
  return (
    firstThat(cells => isRow(cells, options)) ??
    (oneColumn ? undefined : firstThat(cells => cells.some(cell => cell !== "" && isNumber(cell)))) ??
    ";"
  );
}

/** pandas heads a table that has no column names with `,0,1,2`. */
function refuseIndexHeader(file: string, line: Line, cells: readonly string[]): void {
  if (cells.length < 3 || !cells.every((cell, column) => cell === (column === 0 ? "" : String(column - 1)))) return;
  const options = `skipLines: ${line.number} if it is a header (and columns, to leave out the row numbers), or skipLines: ${line.number - 1} if it is a row`;
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line: line.number,
    question: "the cells count from 0, so they may be a header of column numbers or a row",
    options,
  });
}

/** One column of decimal commas looks like two of integers; a one-word header or a leading zero speaks for the former. */
function refuseSplitDecimals(file: string, rows: readonly Line[], header: readonly string[] | undefined): void {
  if (!rows.every(({ text }) => /^\s*(?:-?\d+(?:,\d+)?)?\s*$/.test(text))) return;
  const witness = rows.find(({ text }) => (header?.length === 1 ? /,/ : /,0\d/).test(text));
  if (witness === undefined) return;
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line: witness.number,
    question: `${show(witness.text)} may be one number or two`,
    options: 'decimal: "," for one, or delimiter: "," for two',
  });
}

/** The decimal mark of these rows; undefined while no cell has a mark. */
export function findDecimalMark(
  file: string,
  delimiter: string,
  rows: readonly { line: number; cells: readonly string[] }[],
): DecimalMark | undefined {
  const doubtful = new Map<string, { line: number; cell: string }>();
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      const mark = /[.,]/.exec(cell)?.[0];
      const proven = mark && provenMark(cell);
      if (proven) return proven;
      if (mark !== undefined && !doubtful.has(mark) && isNumber(cell)) doubtful.set(mark, { line, cell });
    }
  }
  // Only cells such as 1.234 and 1,234 remain. Semicolons go with decimal commas, and other delimiters with points.
  const usual = delimiter === ";" ? "," : ".";
  const unusual = doubtful.get(usual === "," ? "." : ",");
  if (unusual === undefined) return doubtful.size > 0 ? usual : undefined;
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line: unusual.line,
    question: `the mark in ${show(unusual.cell)} may set off decimals or thousands`,
    options: 'decimal: "." or decimal: ","',
  });
}
