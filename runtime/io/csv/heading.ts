// Finds where a table's rows start. It passes over what is plainly text, and refuses a line that may be either.
import { ioErrors } from "../../errors/io";
import { isReadable } from "./kinds";
import { Lines } from "./lines";
import type { NamedHeader } from "./names";
import { headerSign } from "./numbered-header";
import { showCell } from "./messages";
import { SPACES } from "./options";
import { filledCells, isEmpty, isRow, readRecords } from "./records";
import type { CsvRecord } from "./records";
import { mayBeWordyRow, roleOf } from "./roles";
import type { Role } from "./roles";
import { CellScanner } from "./scanner";
import type { Syntax } from "./scanner";
import type { Source } from "./source";

export interface Heading {
  /** The line after the text. */
  readonly bodyLine: number;
  /** The last line of text above the rows. */
  readonly header: CsvRecord | undefined;
  /** The first row that has a number. */
  readonly row: CsvRecord;
  /** Whether empty rows before the first are only a gap below a title. */
  readonly startsWithGap: boolean;
}

const SEARCHED_RECORDS = 1000;
const SKIPPED_BYTES = 1 << 16;
const ROWS_BELOW = 4;
/** Of a wider table, one row below the first is evidence enough. */
const NARROW = 10_000;

export function findHeading(
  source: Source,
  delimiter: string,
  columns: readonly number[] | undefined,
  named: NamedHeader | undefined,
): Heading {
  const { options } = source;
  const firstLine = named?.line ?? source.firstLine;
  const syntax = source.syntax(delimiter, columns);
  const records = readRecords(source.scanner(syntax, firstLine), columns, options);
  const { above, row } = findRow(source, records, named);
  if (named !== undefined) checkNamesFit(source, named, row);
  const roles = above.map(record =>
    record.line === named?.line ? "header" : roleOf(record, row, delimiter === SPACES),
  );
  const headerAt = roles.lastIndexOf("header");
  const doubtful =
    findDoubtful(above, roles, row, named !== undefined || options.skipLines !== undefined) ??
    (delimiter === SPACES ? undefined : findWordyRow(above, row, named ? undefined : lastSkipped(source, syntax)));
  if (doubtful !== undefined) throw mayBeEither(source, delimiter, doubtful, "a row whose cells are not all numbers");

  const rowAt = roles.indexOf("row", headerAt + 1);
  const textAt = roles.findLastIndex((role, k) => (role === "title" || role === "header") && (rowAt < 0 || k < rowAt));
  const header = above[textAt] as CsvRecord | undefined;
  if (headerAt < 0 && named === undefined && options.skipLines === undefined && isRow(row)) {
    const sign = headerSign(row, take(records, row.width < NARROW ? ROWS_BELOW : 1));
    if (sign !== undefined && rowAt < 0) throw mayBeEither(source, delimiter, row, `a row: ${sign}`);
  }
  // An empty row under the names of the columns, or under nothing, may be missing values.
  const underTitle = header !== undefined && row.width > 1 && filledCells(header).length < 2;
  const blankAtTop = header === undefined && row.width === 1 && above.every(record => !record.cells[0].quoted);
  return {
    bodyLine: header?.nextLine ?? (named ? named.line + 1 : firstLine),
    header,
    row,
    startsWithGap: (underTitle || blankAtTop) && options.emptyRows !== "nan",
  };
}

function take(records: Iterator<CsvRecord, undefined>, count: number): CsvRecord[] {
  const taken: CsvRecord[] = [];
  for (let next; taken.length < count && (next = records.next().value) !== undefined;)
    if (!isEmpty(next)) taken.push(next);
  return taken;
}

function findRow(
  source: Source,
  records: Iterator<CsvRecord, undefined>,
  named: NamedHeader | undefined,
): { above: CsvRecord[]; row: CsvRecord } {
  const above: CsvRecord[] = [];
  for (let next; above.length < SEARCHED_RECORDS && (next = records.next().value) !== undefined; above.push(next))
    if (isRow(next) && next.line !== named?.line) return { above, row: next };
  // Missing values alone make a table too; and reading a line that has a number will tell what is wrong with the rest.
  const nearest = above.findIndex(
    ({ line, cells, chosen }) =>
      line !== named?.line &&
      (cells.some(cell => cell.kind === "number" || cell.kind === "numeral") ||
        (chosen?.every(cell => isReadable(cell.kind)) && chosen.some(cell => cell.kind === "missing"))),
  );
  if (nearest >= 0) return { above: above.slice(0, nearest), row: above[nearest] };
  const problem = above.length === 0 ? "it has no rows" : `there is no row of numbers up to line ${above.at(-1)!.line}`;
  const hashed = source.options.comments === undefined && source.hasHashedLines();
  const aside = hashed ? " (lines that start with # count only with comments: false)" : "";
  throw ioErrors.NOT_CSV({ file: source.file, problem: problem + aside });
}

/** With more or fewer names than cells, a name may belong to the cell beside it. */
function checkNamesFit({ file }: Source, { line, width }: NamedHeader, row: CsvRecord): void {
  if (width === row.width || width === row.lastUsed + 1) return;
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line,
    question: `the header has ${width} cells and line ${row.line} has ${row.width}, so the names may not match the columns`,
    options: "numbers in the columns option",
  });
}

/** The first line that would be lost if it were a row. `settled`: an option has said where the table starts. */
function findDoubtful(
  above: readonly CsvRecord[],
  roles: readonly Role[],
  row: CsvRecord,
  settled: boolean,
): CsvRecord | undefined {
  const headerAt = roles.lastIndexOf("header");
  return above.find((record, k) => {
    const role = roles[k];
    // Above a header, a line such as "Year,2024" describes the table.
    if (k < headerAt) return role === "doubtful" && record.width === row.width && record.cells[0].kind === "number";
    // A label with nothing beside it may also be a title that a spreadsheet has padded.
    const onlyText = filledCells(record).every(cell => cell.kind === "name");
    return role === "doubtful" || (role === "row" && onlyText && headerAt < 0 && !settled);
  });
}

/** Text that follows a header, though that be the last line to be skipped, and looks like a row. */
function findWordyRow(
  above: readonly CsvRecord[],
  row: CsvRecord,
  skipped: CsvRecord | undefined,
): CsvRecord | undefined {
  // A header with gaps groups the columns, and another follows it.
  const isFullHeader = (record: CsvRecord | undefined): boolean =>
    record?.width === row.width &&
    record.cells.every(({ column, kind }) => kind === "name" || (column === 0 && kind === "empty"));
  const texts = (record: CsvRecord | undefined): string => JSON.stringify(record?.cells.map(cell => cell.text));
  return above.find(
    (record, k) =>
      isFullHeader(k === 0 ? skipped : above[k - 1]) &&
      roleOf(record, row, false) === "header" &&
      (mayBeWordyRow(record, row) || texts(record) === texts(above[k + 1])),
  );
}

function lastSkipped(source: Source, syntax: Syntax): CsvRecord | undefined {
  const { file, options } = source;
  if (!options.skipLines) return undefined;
  const lines = source.linesFrom(options.skipLines);
  const text = lines.atEnd() ? "" : lines.peek(lines.position, SKIPPED_BYTES);
  return readRecords(new CellScanner(file, Lines.ofText(text), syntax), undefined, options).next().value;
}

function mayBeEither({ file }: Source, delimiter: string, record: CsvRecord, other: string): Error {
  const { line, nextLine, cells, chosen } = record;
  const stray = chosen?.find(cell => !isReadable(cell.kind));
  const asRow =
    stray === undefined
      ? `skipLines: ${line - 1} if it is a row`
      : `else mend it, read its text as NaN with missing: [${showCell(stray.text)}], or leave that out with the columns option`;
  return ioErrors.CSV_AMBIGUOUS({
    file,
    line,
    question: `${showCell(cells.map(cell => cell.text).join(delimiter))} may be a header or ${other}`,
    options: `skipLines: ${nextLine - 1} if it is a header; ${asRow}`,
  });
}
