// What a cell looks like, for telling rows from the text above them.
import { isErrorValue } from "./comments";
import { plainSpelling } from "./numbers";
import type { CsvOptions } from "./options";

/**
 * The first four can be read: `missing` as NaN, and a `word` is such as inf or true. A `placeholder` stands where a
 * number is lacking, a `numeral` is such as a date or 12%, and a `name` is any other text.
 */
export type Kind = "empty" | "missing" | "word" | "number" | "placeholder" | "numeral" | "name";

const PLACEHOLDER =
  /^[<([]?(?:null|none|nil|void|missing|unknown|undefined|error|err|tbd|nat|nd|n\.? ?[ad]\.?|n\/d|no ?data|not available|\\n)[>)\]]?$/i;
/** #NV, and LibreOffice's Err:502. */
const FAULT = /^(?:#\p{Lu}[\p{Lu}/]+|Err:\d+)$/u;
const NUMERAL = /^[-+\u2212<>~\u2248($\u20ac\u00a3. ]*\d/;

export function kindOf(cell: string, { decimal, missing }: CsvOptions): Kind {
  if (cell === "") return "empty";
  if (missing?.includes(cell)) return "missing";
  // Sodium.
  if (cell === "Na") return "name";
  const spelling = plainSpelling(cell, decimal ?? ".") ?? plainSpelling(cell, decimal ?? ",");
  if (spelling !== undefined) return spelling === "NaN" ? "missing" : /\d/.test(cell) ? "number" : "word";
  if (NUMERAL.test(cell)) return /[\p{L}_]{3}/u.test(cell) ? "name" : "numeral";
  return PLACEHOLDER.test(cell) || FAULT.test(cell) || isErrorValue(cell) || !/\p{L}/u.test(cell)
    ? "placeholder"
    : "name";
}

export const isValue = (kind: Kind): boolean => kind === "number" || kind === "word";
export const isReadable = (kind: Kind): boolean => isValue(kind) || kind === "empty" || kind === "missing";
