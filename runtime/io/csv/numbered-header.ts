// Notices a first row that may be a header of years or column numbers. One of bare numbers alone must pass for a row,
// as saveCsv could have written it.
import { isValue } from "./kinds";
import { filledCells } from "./records";
import type { Cell, CsvRecord } from "./records";

/** What people and programs call a column of labels. */
const LABELS_HEADING =
  /^(?:name|id|key|index|label|row|item|sample|date|time|year|month|day|country|region|state|city|site|station|category|variable|unnamed: 0)s?$/i;

const isYear = (cell: Cell): boolean => /^(?:1[89]|2[01])\d\d$/.test(cell.text);
const isInteger = (cell: Cell): boolean => /^-?\d+$/.test(cell.text);
const countsFrom = (first: number, cells: readonly Cell[]): boolean =>
  cells.every((cell, k) => cell.text === String(first + k));

/** Why `first` may be a header, going by the rows below it; undefined if nothing suggests that. */
export function headerSign(first: CsvRecord, below: readonly CsvRecord[]): string | undefined {
  const [second] = below;
  const [corner, ...rest] = first.cells;
  const values = first.cells.filter(cell => isValue(cell.kind));
  const under = (cell: Cell): Cell | undefined => second?.cells[cell.column];

  if (corner.kind === "empty" && rest.length > 0 && countsFrom(0, rest) && (rest.length > 1 || second !== undefined))
    return "its cells count from 0";
  if (second === undefined) return undefined;
  const names = first.cells.filter(cell => cell.kind === "name");
  if (names.some(cell => below.every(record => record.cells[cell.column]?.kind === "number")))
    return "it has text where the rows below have numbers";
  if (names.length > 0 && below.length > 1 && below.every(({ width }) => width === second.width && width > first.width))
    return "it is shorter than the rows below";
  if (values.every(cell => cell.quoted) && values.every(cell => under(cell)?.quoted === false))
    return "its numbers alone are quoted";

  const labels = below.map(record => record.cells[0]);
  const labelled = labels.every(cell => cell.kind === "name" || cell.kind === "numeral");
  const numbered = below.length > 1 && (countsFrom(0, labels) || countsFrom(1, labels));
  if (corner.kind === "empty" && filledCells(first).length === rest.length && (labelled || numbered))
    return "it alone has no label";
  if (isValue(corner.kind) || corner.kind === "missing" || values.length === 0) return undefined;
  if (LABELS_HEADING.test(corner.text) && corner.text !== labels[0].text) return "it starts with a heading";
  const fractionBelow = values.some(cell => under(cell)?.kind === "number" && !isInteger(under(cell)!));
  if (values.every(isYear) && !values.every(cell => under(cell) && isYear(under(cell)!)))
    return "its numbers look like years";
  const alwaysFractions = below.every(({ cells }) =>
    values.every(({ column }) => /[.,]/.test(cells[column]?.text ?? "")),
  );
  if (below.length > 1 && alwaysFractions && isRising(values)) return "it alone has whole numbers, and they rise";
  return fractionBelow && isEvenlySpaced(values) ? "its numbers rise in even steps" : undefined;
}

const isRising = (cells: readonly Cell[]): boolean =>
  cells.length > 1 &&
  cells.every((cell, k) => isInteger(cell) && (k === 0 || Number(cell.text) > Number(cells[k - 1].text)));

function isEvenlySpaced(cells: readonly Cell[]): boolean {
  if (countsFrom(0, cells) && cells.length > 1) return true;
  const numbers = cells.map(cell => Number(cell.text));
  const step = numbers[1] - numbers[0];
  return cells.length > 2 && cells.every(isInteger) && step > 0 && numbers.every((n, k) => n === numbers[0] + k * step);
}
