// Finds the delimiter from the form of whole lines. That the chosen columns come out as numbers proves little:
// cut at its spaces, "Mar 7 2031,12.5" has one in column 1 too.
import { ioErrors } from "../../errors/io";
import { isReadable, isValue } from "./kinds";
import { isNumber } from "./numbers";
import { showCell } from "./messages";
import { SPACES } from "./options";
import { isRow } from "./records";
import type { CsvRecord } from "./records";
import type { Source } from "./source";
import { splitSample, takeSample } from "./splitting";
import type { Sample, Splitting } from "./splitting";

/** Each is less likely than the next to turn up within a cell. */
const DELIMITERS = ["\t", ";", "|", ",", SPACES];
/** For a table of one column. */
const UNUSED = ";";

export function findDelimiter(source: Source): string {
  const sample = takeSample(source);
  const { decimal, comments } = source.options;
  const all = DELIMITERS.filter(delimiter =>
    delimiter === SPACES ? /[ \t]/.test(sample.text) : sample.text.includes(delimiter),
  )
    .filter(delimiter => delimiter !== decimal || sample.text.includes('"'))
    .filter(delimiter => !(comments && comments.includes(delimiter)))
    .map(delimiter => splitSample(source, sample, delimiter));
  const present = withNames(
    source,
    all.filter(({ width }) => width > 1),
  );
  const [best, rival] = present.length === 0 ? [] : (byNumbers(present) ?? byForm(present));
  if (rival !== undefined) throw twoDelimiters(source, sample, best!, rival);
  // Failing that, a line that can be read will do: the table's reader then says what is wrong with the others.
  const whole = (record: CsvRecord): boolean =>
    record.width > 1 && isRow(record) && record.cells.every(cell => isReadable(cell.kind));
  const found =
    best?.rows.length || (best && source.options.columns)
      ? best
      : (all.find(({ records }) => records.some(whole)) ?? best);
  if (found === undefined) return UNUSED;
  const equal = present.find(other => readsAsWell(other, found));
  if (equal !== undefined) throw twoDelimiters(source, sample, found, equal);
  if (decimal === undefined || found.delimiter === SPACES) refuseSplitNumbers(source, sample, found);
  return found.delimiter;
}

/** A delimiter, and another if that is as plausible. */
type Verdict = readonly [best: Splitting, rival?: Splitting];

/** Where columns are named, only a delimiter that gives those names will do. */
function withNames({ options }: Source, splittings: Splitting[]): Splitting[] {
  const names = options.columns?.filter(column => typeof column === "string") ?? [];
  const named = splittings.filter(({ records }) =>
    records.some(({ cells }) => names.every(name => cells.some(cell => cell.text === name))),
  );
  return named.length > 0 ? named : splittings;
}

/** A delimiter that leaves nothing but numbers is the right one; but spaces do that to dates and decimal commas too. */
function byNumbers(present: readonly Splitting[]): Verdict | undefined {
  const numeric = present.filter(splitting => splitting.numeric);
  const likeliest = numeric.some(({ regular }) => regular) ? numeric.filter(({ regular }) => regular) : numeric;
  const [best] = likeliest;
  const spaces = likeliest.find(({ delimiter }) => delimiter === SPACES);
  if (best === undefined) return undefined;
  if (best === spaces)
    return present.some(other => other !== best && (other.delimiter !== "\t" || other.regular)) ? undefined : [best];
  // In "1,5 200,5" a comma would leave "5 200", but whoever groups thousands by spaces has decimal commas.
  if (spaces !== undefined && best.delimiter === "," && best.width > 2 && best.header === undefined) return [spaces];
  return spaces !== undefined && differsFromSpaces(best) ? byHeader(best, spaces) : [best];
}

/** Whether cells have spaces in them, or tabs that may only align them leave a column empty. */
function differsFromSpaces({ body }: Splitting): boolean {
  const [{ cells, firstUsed, lastUsed }] = body;
  const alwaysEmpty = (column: number): boolean => body.every(record => record.cells[column]?.kind === "empty");
  return (
    body.some(record => record.cells.some(cell => cell.text.includes(" "))) ||
    cells.some(({ column }) => column > firstUsed && column < lastUsed && alwaysEmpty(column))
  );
}

function byHeader(first: Splitting, second: Splitting): Verdict {
  if ((first.header === undefined) === (second.header === undefined)) return [first, second];
  return [first.header === undefined ? second : first];
}

/** The first delimiter that cuts the lines is the right one, unless another has a better or an equal claim. */
function byForm([first, ...others]: readonly Splitting[]): Verdict {
  const rivals = others.filter(other => other.rows.length > 0 && challenges(other, first));
  const rival = rivals.find(({ header }) => header !== undefined) ?? rivals.at(0);
  if (rival === undefined) return [first];
  if (first.rows.length === 0) {
    // The chosen column may simply be text, such as "7 Mar 2031".
    const lacking = first.body.every(({ chosen }) => chosen === undefined);
    if (rival.delimiter !== SPACES || rival.numeric || lacking) return [rival];
  }
  if (readAlike(first, rival)) return [first];
  const convincing = findsMore(rival, first) || (first.delimiter !== "\t" && isClean(rival, first));
  return convincing && rival.header !== undefined && first.header === undefined ? [rival] : [first, rival];
}

/** Whether `other` finds more numbers to a row. Spaces do so in any date. */
function findsMore(other: Splitting, first: Splitting): boolean {
  const perRow = ({ body }: Splitting): number =>
    body.reduce((count, { cells }) => count + cells.filter(cell => isValue(cell.kind)).length, 0) / body.length;
  return other.delimiter !== SPACES && (other.regular || perRow(first) === 0) && perRow(other) > perRow(first);
}

function challenges(other: Splitting, first: Splitting): boolean {
  if (findsMore(other, first)) return true;
  if (other.header !== undefined && first.header === undefined) return other.regular || !first.regular;
  if (other.header === undefined && first.header !== undefined) return false;
  if (other.delimiter !== SPACES && other.regular && !first.regular) return true;
  // Text between tabs has spaces in it as a matter of course.
  if (first.delimiter === "\t" && first.regular && first.body[0].chosen && !other.numeric) return false;
  return isClean(other, first) && (other.regular || !first.regular);
}

/** Whether `splitting` accounts for every use of the other's delimiter: as a decimal mark, or within quotes. */
function isClean({ header, body }: Splitting, { delimiter }: Splitting): boolean {
  return [...(header ? [header] : []), ...body].every(({ cells }) =>
    cells.every(cell => cell.quoted || cell.kind === "number" || !cell.text.includes(delimiter)),
  );
}

/** A label may hold anything, so in "x;0,1" only a header could tell which delimiter ends it. */
function readsAsWell(other: Splitting, found: Splitting): boolean {
  const labels = ({ body }: Splitting): number =>
    body.reduce((count, { cells }) => count + cells.filter(cell => !isReadable(cell.kind)).length, 0);
  return (
    found.rows.length > 0 &&
    labels(found) > 0 &&
    labels(other) <= labels(found) &&
    (other.header !== undefined || found.header === undefined) &&
    other.regular &&
    other.rows.length >= found.rows.length &&
    !readAlike(found, other)
  );
}

function readAlike(first: Splitting, second: Splitting): boolean {
  const reading = ({ rows }: Splitting): string =>
    JSON.stringify(rows.map(({ chosen }) => chosen?.map(cell => cell.text)));
  return reading(first) === reading(second);
}

const lineOf = (sample: Sample, record: CsvRecord): string => sample.text.split("\n")[record.line - 1].trim();

function twoDelimiters({ file }: Source, sample: Sample, first: Splitting, second: Splitting): Error {
  const record = first.rows[0] ?? first.body[0];
  const [one, other] = [first, second].map(({ delimiter }) => JSON.stringify(delimiter));
  return ioErrors.CSV_AMBIGUOUS({
    file,
    line: sample.numbers[record.line - 1],
    question: `${showCell(lineOf(sample, record))} may be cut at ${one} or at ${other}`,
    options: `delimiter: ${one} or delimiter: ${other}`,
  });
}

/**
 * One column of decimal commas or grouped thousands looks like two columns. A heading of one cell speaks for the former,
 * and so does a leading zero.
 */
function refuseSplitNumbers({ file }: Source, sample: Sample, { delimiter, records }: Splitting): void {
  const start = records.findIndex(isRow);
  if ((delimiter !== "," && delimiter !== SPACES) || start < 0) return;
  const texts = sample.text.split("\n");
  const rows = records.slice(start);
  if (!rows.every(record => isNumber(texts[record.line - 1].trim()))) return;
  const oneHeading = records[start - 1]?.width === 1;
  const witness = rows.find(({ cells }) => cells.length > 1 && (oneHeading || /^0\d/.test(cells[1].text)));
  if (witness === undefined) return;
  const one = delimiter === "," && !sample.text.includes(".") ? 'decimal: ","' : `delimiter: "${UNUSED}"`;
  throw ioErrors.CSV_AMBIGUOUS({
    file,
    line: sample.numbers[witness.line - 1],
    question: `${showCell(lineOf(sample, witness))} may be one number or two`,
    options: `${one} for one, or delimiter: "${delimiter}" for two`,
  });
}
