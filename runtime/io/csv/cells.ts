// Cuts lines into cells.
import type * as csvParse from "csv-parse/sync";

/** The delimiter that stands for any run of spaces and tabs. */
export const SPACES = " ";

/** The trimmed cells of each line; undefined for a line whose quotes are wrong. */
export function splitCells(lines: readonly string[], delimiter: string): (string[] | undefined)[] {
  const texts = delimiter === SPACES ? lines.map(line => line.trim().replace(/\s+/g, SPACES)) : lines;
  const records = parse(texts, delimiter);
  return records?.length === texts.length ? records : texts.map(text => parse([text], delimiter)?.[0]);
}

function parse(lines: readonly string[], delimiter: string): string[][] | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, to keep start-up short
  const { CsvError, parse } = require("csv-parse/sync") as typeof csvParse;
  try {
    // Without quotes there is no grammar to parse, and splitting is several times as fast.
    const records = lines.some(line => line.includes('"'))
      ? parse(`${lines.join("\n")}\n`, {
          delimiter,
          record_delimiter: "\n",
          relax_column_count: true,
          trim: delimiter.trim() !== "",
        })
      : lines.map(line => line.split(delimiter));
    return records.map(cells => cells.map(cell => cell.trim()));
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}
