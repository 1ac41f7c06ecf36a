// Finds the columns that the `columns` option names.
import { show } from "../../errors/catalogue";
import { ioErrors } from "../../errors/io";
import { isValue, kindOf } from "./kinds";
import { showCell } from "./messages";
import { CellScanner } from "./scanner";
import type { Source } from "./source";

export interface NamedHeader {
  readonly line: number;
  /** It is a comment, as NumPy writes one. */
  readonly hashed: boolean;
  readonly width: number;
  /** The option, with each name replaced by its number. */
  readonly columns: number[];
}

/** A line, as far as the search needs it. */
interface Candidate {
  readonly line: number;
  readonly hashed: boolean;
  readonly width: number;
  readonly firstCells: string[];
  readonly places: Map<string, number[]>;
  readonly hasValue: boolean;
}

const SEARCHED_LINES = 1000;
const SEARCHED_CELLS = 1 << 20;
const SHOWN_CELLS = 12;

/** A title may have the names in it too, so the header is the last line above the numbers that has them all. */
export function findNames(source: Source, delimiter: string, columns: readonly (number | string)[]): NamedHeader {
  const { file } = source;
  const names = new Set(columns.filter(column => typeof column === "string"));
  let header: Candidate | undefined;
  let nearest: Candidate | undefined;
  for (const candidate of candidates(source, delimiter, names)) {
    if (candidate.places.size === names.size) {
      if (header === undefined || header.hashed || !candidate.hashed) header = candidate;
    } else if (header !== undefined && candidate.hasValue && !candidate.hashed) break;
    const lead = candidate.places.size - (nearest?.places.size ?? -1);
    if (lead > 0 || (lead === 0 && !candidate.hasValue && candidate.width > nearest!.width)) nearest = candidate;
  }
  if (header === undefined) {
    const name = [...names].find(name => !nearest?.places.has(name))!;
    const cells = nearest?.firstCells.map(showCell).join(", ");
    const seen = nearest
      ? `line ${nearest.line} has ${cells}${nearest.width > SHOWN_CELLS ? ", …" : ""}`
      : "it is empty";
    throw ioErrors.CSV_NAME({ file, name: showCell(name), seen });
  }
  const { line, hashed, width, places } = header;
  for (const [name, found] of places) {
    if (found.length === 1) continue;
    const question = `the columns ${show(found)} are all named ${showCell(name)}`;
    throw ioErrors.CSV_AMBIGUOUS({ file, line, question, options: "a number in the columns option" });
  }
  return {
    line,
    hashed,
    width,
    columns: columns.map(column => (typeof column === "string" ? places.get(column)![0] : column)),
  };
}

function* candidates(source: Source, delimiter: string, names: ReadonlySet<string>): Generator<Candidate> {
  const syntax = source.syntax(delimiter, [Infinity]);
  const scanner = source.scanner(syntax.comments === "#" ? { ...syntax, comments: undefined } : syntax);
  function* cellsOfRow(): Generator<string> {
    while (scanner.nextCell()) yield scanner.text();
  }
  for (let lines = 0, cells = 0; lines < SEARCHED_LINES && cells < SEARCHED_CELLS && scanner.nextRow();) {
    const { line, hashed } = scanner;
    const text = hashed ? scanner.takeLine() : undefined;
    const literal = text !== undefined && [...names].some(name => name.startsWith("#"));
    const texts =
      text === undefined
        ? cellsOfRow()
        : CellScanner.split(source.file, literal ? text : text.replace(/^\s*#+ */, ""), syntax);
    const candidate = { line, hashed, width: 0, firstCells: [] as string[], places: new Map(), hasValue: false };
    for (const cell of texts) {
      if (names.has(cell))
        candidate.places.set(cell, [...(candidate.places.get(cell) ?? []).slice(0, 8), candidate.width]);
      if (candidate.width++ < SHOWN_CELLS) candidate.firstCells.push(cell);
      candidate.hasValue ||= isValue(kindOf(cell, source.options));
    }
    yield candidate;
    if (!hashed) lines++;
    cells += candidate.width;
  }
}
