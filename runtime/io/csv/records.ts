// The first rows of a file as text, in bounded memory, for the guesses about its form.
import { isReadable, isValue, kindOf } from "./kinds";
import type { Kind } from "./kinds";
import type { CsvOptions } from "./options";
import type { CellScanner } from "./scanner";

export interface Cell {
  readonly column: number;
  readonly text: string;
  readonly kind: Kind;
  readonly quoted: boolean;
}

export interface CsvRecord {
  readonly line: number;
  /** The line after its last. */
  readonly nextLine: number;
  readonly width: number;
  /** By column; of a wide record, only the first ones. */
  readonly cells: readonly Cell[];
  /** Those that are to be read; undefined where the record lacks one. */
  readonly chosen: readonly Cell[] | undefined;
  /** The outermost columns that are not empty: Infinity and -1 if all are. */
  readonly firstUsed: number;
  readonly lastUsed: number;
  readonly misquoted: boolean;
}

const KEPT_CELLS = 256;
const KEPT_BYTES = 400;

/** Lines that start with `#` are left out. */
export function* readRecords(
  scanner: CellScanner,
  columns: readonly number[] | undefined,
  options: CsvOptions,
): Generator<CsvRecord, undefined> {
  const wanted = new Set(columns);
  while (scanner.nextRow()) {
    if (scanner.hashed) scanner.takeLine();
    else yield readRecord(scanner, columns && wanted, options);
  }
}

function readRecord(scanner: CellScanner, wanted: ReadonlySet<number> | undefined, options: CsvOptions): CsvRecord {
  const cells: Cell[] = [];
  const chosen: Cell[] = [];
  let firstUsed = Infinity;
  let lastUsed = -1;
  let misquoted = false;
  while (scanner.nextCell()) {
    const { column, quoted } = scanner;
    if (scanner.start < scanner.end) {
      if (lastUsed < 0) firstUsed = column;
      lastUsed = column;
    }
    misquoted ||= scanner.misquoted;
    const isChosen = wanted?.has(column) ?? (column < KEPT_CELLS || column === firstUsed);
    if (column >= KEPT_CELLS && !isChosen) continue;
    const text = scanner.text(KEPT_BYTES);
    const cell = { column, text, quoted, kind: kindOf(text, options) };
    if (column < KEPT_CELLS) cells.push(cell);
    if (isChosen) chosen.push(cell);
  }
  return {
    line: scanner.line,
    nextLine: scanner.lines.line,
    width: scanner.column + 1,
    chosen: chosen.length < (wanted?.size ?? 0) ? undefined : chosen,
    cells,
    firstUsed,
    lastUsed,
    misquoted,
  };
}

export const isEmpty = (record: CsvRecord): boolean => record.lastUsed < 0;

/** Whether it can be read, and is more than missing values. */
export const isRow = ({ chosen }: CsvRecord): boolean =>
  chosen !== undefined && chosen.every(cell => isReadable(cell.kind)) && chosen.some(cell => isValue(cell.kind));

export const filledCells = (record: CsvRecord): Cell[] => record.cells.filter(cell => cell.kind !== "empty");
