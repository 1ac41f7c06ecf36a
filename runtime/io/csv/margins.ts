// Empty columns at the sides are a spreadsheet's margins, unless the header names them.
import { ioErrors } from "../../errors/io";
import type { TypedArray } from "../../memory/dtype";
import type { CsvRecord } from "./records";

/** The rows that were read have `width` columns, of which the table is `count` from `first`. */
export interface Columns {
  readonly width: number;
  readonly first: number;
  readonly count: number;
}

/** The rows that were read: the first one's line, and the outermost columns that had something in them. */
export interface Extent {
  readonly line: number;
  readonly width: number;
  readonly firstUsed: number;
  readonly lastUsed: number;
}

/** `looseEnd`: delimiters at the end of each line are mere white space. */
export function findMargins(file: string, rows: Extent, header: CsvRecord | undefined, looseEnd: boolean): Columns {
  const { line, width, firstUsed, lastUsed } = rows;
  if (firstUsed === 0 && lastUsed === width - 1) return { width, first: 0, count: width };
  if (header !== undefined && header.lastUsed >= lastUsed) {
    const first = Math.min(firstUsed, header.firstUsed);
    return { width, first, count: Math.min(width, header.lastUsed + 1) - first };
  }
  if (looseEnd && firstUsed === 0 && lastUsed === width - 2) return { width, first: 0, count: width - 1 };
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line,
    question: `column ${firstUsed > 0 ? 0 : width - 1} is empty in every row, so it may be missing values or a stray delimiter`,
    options: `the columns option, which lists those to read: ${firstUsed} to ${lastUsed} hold numbers`,
  });
}

/** How many of the first `cells` that were read belong to the table. */
export function keptBefore(cells: number, { width, first, count }: Columns): number {
  return Math.floor(cells / width) * count + Math.min(count, Math.max(0, (cells % width) - first));
}

/** Closes up a batch whose first element is number `start` of all that were read. */
export function removeMargins(values: TypedArray, start: number, { width, first, count }: Columns): void {
  if (count === width) return;
  let kept = 0;
  for (let k = 0, column = start % width; k < values.length; k++, column = column + 1 < width ? column + 1 : 0)
    if (column >= first && column < first + count) values[kept++] = values[k];
}
