// What a line above the first row of numbers is. Only what is plainly text may be passed over.
import { isReadable, isValue } from "./kinds";
import { filledCells, isEmpty } from "./records";
import type { CsvRecord } from "./records";

/** A `row` holds nothing but missing values; a `doubtful` line may be text or a row that cannot be read. */
export type Role = "gap" | "title" | "header" | "row" | "doubtful";

const RULER = /^[-=_:+ ]{3,}$/;
const BRACKETED = /^[([].*[)\]]$/;
const UNIT = /^[([]|[\u00b0/%]|^.{1,2}$/;

/** `row` is the first row of numbers. Cut at `spaces`, any title may happen to be as wide as the table. */
export function roleOf(record: CsvRecord, row: CsvRecord, spaces: boolean): Role {
  if (isEmpty(record)) return "gap";
  const { chosen, width } = record;
  const filled = filledCells(record);
  if (filled.every(cell => RULER.test(cell.text))) return "title";
  const numbers = filled.filter(cell => cell.kind === "number");
  const startsWithNumber = filled[0].kind === "number";
  const readable = chosen?.every(cell => isReadable(cell.kind)) ?? false;
  const namesNumbers = filled.some(cell => cell.kind === "name" && isValue(row.cells[cell.column]?.kind));
  if (readable && !namesNumbers) return "row";

  if (width !== row.width) {
    const numerals = filled.filter(cell => cell.kind === "number" || cell.kind === "numeral");
    if (numerals.length > filled.length / 2 || (startsWithNumber && !spaces)) return "doubtful";
    if (width > 1 && chosen?.every(cell => cell.kind === "placeholder")) return "doubtful";
    // R leaves out the heading of its row names.
    return width > 1 && width === row.width - 1 && filled.every(cell => cell.kind === "name") ? "header" : "title";
  }
  if (numbers.length > 0 && (!spaces || startsWithNumber || numbers.length >= filled.length / 2)) return "doubtful";
  if (!namesNumbers && !chosen?.some(cell => cell.kind === "name")) return "doubtful";
  return filled.length > 1 || filledCells(row).length === 1 ? "header" : "title";
}

/** Whether text right below a header is more like a row with words for its numbers than like a line of units. */
export function mayBeWordyRow(record: CsvRecord, row: CsvRecord): boolean {
  const { chosen } = record;
  if (record.width !== row.width || chosen === undefined) return false;
  const labels = row.cells.filter(cell => !isReadable(cell.kind)).map(cell => [record.cells[cell.column], cell]);
  const labelled =
    labels.length > 0 && labels.every(([cell, below]) => cell.kind === below.kind && !BRACKETED.test(cell.text));
  const [{ text }] = chosen;
  return (
    labelled || (chosen.length > 1 && chosen.every(cell => cell.text === text) && !UNIT.test(text) && !RULER.test(text))
  );
}
