import { ioErrors } from "../../errors/io";
import { Ascii } from "./ascii";
import { parseDecimal } from "./decimal";
import { isNumber, provenMark } from "./numbers";
import type { DecimalMark } from "./numbers";
import { showCell } from "./messages";
import type { CellScanner } from "./scanner";
import type { Source } from "./source";

/** After this many cells that suit the usual mark, it is taken; one that contradicts it later is an error. */
const PATIENCE = 200_000;

/** The decimal mark of the rows that `scanner` has before it. */
export function findDecimalMark(
  { file, options }: Source,
  scanner: CellScanner,
  columns: readonly number[] | undefined,
): DecimalMark {
  // Semicolons go with decimal commas, and other delimiters with points.
  const usual = scanner.syntax.delimiter === ";" ? "," : ".";
  const usualByte = usual.charCodeAt(0);
  const chosen = columns && new Set(columns);
  let unusual: { line: number; cell: string } | undefined;
  let suiting = 0;
  const goesOn = (): boolean => unusual !== undefined || suiting < PATIENCE;
  while (goesOn() && scanner.nextRow()) {
    if (scanner.hashed) scanner.takeLine();
    while (goesOn() && scanner.nextCell()) {
      if (chosen?.has(scanner.column) === false) continue;
      if (provesNothing(scanner, usualByte)) {
        suiting++;
        continue;
      }
      const cell = scanner.text();
      if (options.missing?.includes(cell)) continue;
      const proven = provenMark(cell);
      if (proven !== undefined) return proven;
      if (cell.includes(usual === "," ? "." : ",") && isNumber(cell)) unusual ??= { line: scanner.line, cell };
      else suiting++;
    }
  }
  if (unusual === undefined) return usual;
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line: unusual.line,
    question: `the mark in ${showCell(unusual.cell)} may set off decimals or thousands`,
    options: 'decimal: "." or decimal: ","',
  });
}

/** A quick test for the commonest such cells: integers, and those like 12.345 with the usual mark. */
function provesNothing({ lines: { bytes }, start, end }: CellScanner, mark: number): boolean {
  if (end - start < 5 || bytes[end - 4] !== mark) return !Number.isNaN(parseDecimal(bytes, start, end, -1));
  const first = bytes[start] === Ascii.Minus ? start + 1 : start;
  return (
    end - first <= 7 &&
    end - first >= 5 &&
    bytes[first] > Ascii.Zero &&
    isDigit(bytes[end - 2]) &&
    parseDecimal(bytes, first, end, mark) >= 1
  );
}

const isDigit = (byte: number): boolean => byte >= Ascii.Zero && byte < Ascii.Zero + 10;
