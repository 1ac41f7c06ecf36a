// What a `#` means where no option says: it starts comments, but also labels and a spreadsheet's error values.
import { isNumber } from "./numbers";
import { SPACES } from "./options";

/** #N/A, #DIV/0!, #NAME?, #WERT!, #¡VALOR! */
const ERROR_VALUE = /^#(?:[Nn]\/[Aa]\b|[\u00a1\u00bf]?\p{Lu}[\p{Lu}/0_]+[!?])/u;
/** #NV, #N/D, and the ##### of a column that is too narrow; but also #TODO and a banner. */
const LIKE_ERROR_VALUE = /^#(?:#+|\p{Lu}[\p{Lu}/_.]*)$/u;
const DETACHED = /^#+(?:\s|$)/;

export const isErrorValue = (text: string): boolean => ERROR_VALUE.test(text);

/** Whether `rest`, a `#` after white space and the rest of its line, is a comment. `before` is its cell so far. */
export function startsTrailingComment(before: string, rest: string, delimiter: string): boolean {
  if (before !== "") return isNumber(before);
  if (/^#\s/.test(rest) && !rest.startsWith(`#\t`)) return true;
  if (delimiter !== SPACES && (delimiter !== "\t" || rest.includes("\t"))) return false;
  return !isErrorValue(rest) && !LIKE_ERROR_VALUE.test(rest.split(/\s/)[0]);
}

export interface RowShape {
  readonly delimiter: string;
  readonly width: number;
  readonly columns: readonly number[] | undefined;
}

/** Whether the cells of a line that starts with `#` would also do as a row. `amongRows`: it is below the header or a row. */
export function mayBeRow(cells: readonly string[], shape: RowShape, amongRows: boolean): boolean {
  const { delimiter, width, columns } = shape;
  if (cells.length !== width && !columns?.every(column => column < cells.length)) return false;
  const hashColumn = cells.findIndex(cell => cell !== "");
  const hashed = cells[hashColumn];
  const read = (columns?.map(column => cells[column] ?? "") ?? cells).filter(cell => cell !== "");
  if (columns === undefined || columns.includes(hashColumn)) {
    const like = (cell: string): boolean => LIKE_ERROR_VALUE.test(cell) || isErrorValue(cell);
    const others = cells.filter(cell => cell !== "" && !like(cell));
    if (!like(hashed) || (delimiter === SPACES && !others.every(isNumber))) return false;
    return amongRows || others.some(isNumber);
  }
  if (delimiter === SPACES && (DETACHED.test(hashed) || cells.length !== width)) return false;
  return read.some(isNumber) || (amongRows && cells.length === width && !DETACHED.test(hashed));
}
