// How the first lines of a file look when they are cut at one delimiter: the evidence for and against it.
import { isReadable, isValue } from "./kinds";
import { Lines } from "./lines";
import { columnNumbers } from "./options";
import { isEmpty, isRow, readRecords } from "./records";
import type { Cell, CsvRecord } from "./records";
import { CellScanner } from "./scanner";
import type { Source } from "./source";

export interface Sample {
  /** The first lines that are neither blank nor comments. */
  readonly text: string;
  /** The number in the file of each. */
  readonly numbers: readonly number[];
  /** Which of them, counted from 1, were cut short. */
  readonly cut: ReadonlySet<number>;
}

export interface Splitting {
  readonly delimiter: string;
  readonly records: readonly CsvRecord[];
  /** The width of the table, going by the last records, as titles come first. */
  readonly width: number;
  /** The text above the table, if it is as wide. */
  readonly header: CsvRecord | undefined;
  readonly body: readonly CsvRecord[];
  /** Those of the body that could be read. */
  readonly rows: readonly CsvRecord[];
  /** Whether the body has one width. */
  readonly regular: boolean;
  /** Whether most of the body is nothing but numbers. */
  readonly numeric: boolean;
}

const SAMPLE_LINES = 1000;
const SAMPLE_BYTES = 1 << 16;
/** Enough for a title, a header and some rows, however wide they are. */
const MIN_LINES = 8;
/** This many lines without a word are well into the table. */
const PLAIN_LINES = 64;
const LINE_BYTES = 1 << 15;

export function takeSample(source: Source): Sample {
  const lines = source.linesFrom(source.firstLine);
  const marker = source.syntax(",", undefined).comments ?? "#";
  const texts: string[] = [];
  const numbers: number[] = [];
  const cut = new Set<number>();
  let size = 0;
  let withDigits = 0;
  let plain = 0;
  while (!lines.atEnd() && texts.length < SAMPLE_LINES && (size < SAMPLE_BYTES || withDigits < MIN_LINES)) {
    const text = lines.peek(lines.position, LINE_BYTES);
    if (text.trim() !== "" && (marker === "" || !text.trimStart().startsWith(marker) || /^\s*#\S*[!?/]/.test(text))) {
      texts.push(text);
      numbers.push(lines.line);
      if (Buffer.byteLength(text) >= LINE_BYTES) cut.add(texts.length);
      size += text.length;
      if (!/[a-df-z]{2}/i.test(text) && ++plain === PLAIN_LINES) break;
      if (/\d/.test(text) || size > MIN_LINES * LINE_BYTES) withDigits++;
    }
    lines.skipLine();
  }
  return { text: texts.join("\n"), numbers, cut };
}

export const hasValue = (record: CsvRecord): boolean => record.cells.some(cell => isValue(cell.kind));
const allReadable = (cells: readonly Cell[]): boolean => cells.every(cell => isReadable(cell.kind));

export function splitSample(source: Source, sample: Sample, delimiter: string): Splitting {
  const { file, options } = source;
  const columns = columnNumbers(options);
  const scanner = new CellScanner(file, Lines.ofText(sample.text), source.syntax(delimiter, columns));
  const records = [...readRecords(scanner, columns, options)]
    .filter(record => !isEmpty(record))
    .map(record => (sample.cut.has(record.line) ? withoutEnd(record) : record))
    // Wrong quotes speak against the delimiter.
    .map(record => (record.misquoted ? { ...record, width: 1 } : record));
  const width = usualWidth(records);
  const headerAt = records.findLastIndex(
    (record, k) => record.width === width && !hasValue(record) && k + 1 < records.length && hasValue(records[k + 1]),
  );
  const startAt = records.findIndex(
    record => hasValue(record) && (record.width === width || (record.width > 1 && allReadable(record.cells))),
  );
  const kinds = records[headerAt]?.cells.map(cell => cell.kind) ?? [];
  const headed = kinds.includes("name") && !kinds.includes("numeral");
  const body = records.slice(headed ? headerAt + 1 : Math.max(startAt, 0));
  const byName = options.columns !== undefined && columns === undefined;
  return {
    delimiter,
    records,
    width,
    header: headed ? records[headerAt] : undefined,
    body,
    rows: body.filter(record => record.width > 1 && (byName ? hasValue(record) : isRow(record))),
    regular: body.every(record => record.width === width),
    numeric: body.filter(record => record.width > 1 && allReadable(record.cells)).length > body.length / 2,
  };
}

/** Of a line that was cut short, the width is unknown, and the chosen columns may lie beyond. */
function withoutEnd(record: CsvRecord): CsvRecord {
  if (record.width === 1) return record;
  const cells = record.cells.slice(0, -1);
  return { ...record, width: Infinity, cells, chosen: cells.filter(cell => isValue(cell.kind)), misquoted: false };
}

function usualWidth(records: readonly CsvRecord[]): number {
  const widths = records
    .filter(record => record.cells.some(cell => isValue(cell.kind) || cell.kind === "missing" || /\d/.test(cell.text)))
    .slice(-3)
    .map(record => record.width);
  return (widths[0] === widths[1] ? widths[0] : widths.at(-1)) ?? 1;
}
