import { badArgument, checkInteger } from "../../model/arguments";
import type { ArrayOptions } from "../../model/create";
import type { DecimalMark } from "./numbers";

/** What a file may leave open, and a program can settle. */
export interface CsvOptions extends ArrayOptions {
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  readonly skipLines?: number;
  readonly columns?: readonly (number | string)[];
  readonly emptyRows?: "skip" | "nan";
  readonly comments?: string | false | null;
  readonly missing?: readonly string[];
}

export const CSV_OPTIONS = ["delimiter", "decimal", "skipLines", "columns", "emptyRows", "comments", "missing"];

/** The delimiter that stands for any run of spaces and tabs. */
export const SPACES = " ";

const isColumn = (column: unknown): boolean =>
  typeof column === "string" || (Number.isInteger(column) && (column as number) >= 0);

export function checkCsvOptions(options: CsvOptions): void {
  const { delimiter, decimal, skipLines, columns, emptyRows, comments, missing } = options;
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
  if (columns !== undefined && !(Array.isArray(columns) && columns.length > 0 && columns.every(isColumn))) {
    throw badArgument(
      "The columns option of loadCsv()",
      columns,
      "a list of names from the header, or numbers counted from 0",
    );
  }
  if (emptyRows !== undefined && emptyRows !== "skip" && emptyRows !== "nan")
    throw badArgument("The emptyRows option of loadCsv()", emptyRows, '"skip" or "nan"');
  if (comments !== undefined && comments !== null && comments !== false && !isMarker(comments, delimiter)) {
    const expected = 'what starts a comment, such as "#" or "//", with no space, quote or delimiter in it; or false';
    throw badArgument("The comments option of loadCsv()", comments, expected);
  }
  if (missing !== undefined && !(Array.isArray(missing) && missing.every(text => typeof text === "string")))
    throw badArgument("The missing option of loadCsv()", missing, 'a list of texts, such as ["?", "NULL"]');
}

function isMarker(marker: unknown, delimiter: string | undefined): boolean {
  return typeof marker === "string" && /^[^\0- "]{0,64}$/.test(marker) && !(delimiter && marker.includes(delimiter));
}

/** The `columns` option, unless it has names in it. */
export const columnNumbers = ({ columns }: CsvOptions): readonly number[] | undefined =>
  columns?.every(column => typeof column === "number") ? columns : undefined;
