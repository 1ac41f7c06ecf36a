import { badArgument, checkInteger } from "../../model/arguments";
import type { ArrayOptions } from "../../model/create";
import type { DecimalMark } from "./numbers";

/** What a file may leave open, and a program can settle. */
export interface CsvOptions extends ArrayOptions {
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly skipLines?: number;
  readonly columns?: readonly number[];
  readonly emptyRows?: "skip" | "nan";
}

export const CSV_OPTIONS = ["delimiter", "decimal", "skipLines", "columns", "emptyRows"];

export function checkCsvOptions({ delimiter, decimal, skipLines, columns, emptyRows }: CsvOptions): void {
  if (delimiter !== undefined && (typeof delimiter !== "string" || !/^[^\w"#.+\-\r\n]$/.test(delimiter))) {
    throw badArgument(
      "The delimiter of loadCsv()",
      delimiter,
      'one character such as ",", ";" or "\\t", or " " for any run of spaces',
    );
  }
  if (decimal !== undefined && decimal !== "." && decimal !== ",")
    throw badArgument("The decimal option of loadCsv()", decimal, '"." or ","');
  if (skipLines !== undefined) checkInteger("The skipLines option of loadCsv()", skipLines, 0);
  if (
    columns !== undefined &&
    !(Array.isArray(columns) && columns.length > 0 && columns.every(column => Number.isInteger(column) && column >= 0))
  ) {
    throw badArgument("The columns option of loadCsv()", columns, "a list of column numbers, counted from 0");
  }
  if (emptyRows !== undefined && emptyRows !== "skip" && emptyRows !== "nan")
    throw badArgument("The emptyRows option of loadCsv()", emptyRows, '"skip" or "nan"');
}

/** The cells that are to be read; undefined where the row lacks one. */
export function chosenCells(cells: string[], { columns }: CsvOptions): string[] | undefined {
  if (columns === undefined) return cells;
  return columns.every(column => column < cells.length) ? columns.map(column => cells[column]) : undefined;
}
