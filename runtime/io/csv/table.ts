// Reads a table on one process. No guess on the way may drop or invent a row or a value: where two readings are
// plausible, the error names the option that settles it.
import type { BinaryDType, TypedArray } from "../../memory/dtype";
import { InputFile } from "../files";
import { findDelimiter } from "./delimiter";
import { findHeading } from "./heading";
import type { Columns } from "./margins";
import { findNames } from "./names";
import { columnNumbers } from "./options";
import type { CsvOptions } from "./options";
import { RowReader } from "./rows";
import { Source } from "./source";

/** Yields the elements, flat, and returns which of their columns count. */
export function* readTable(file: string, dtype: BinaryDType, options: CsvOptions): Generator<TypedArray, Columns> {
  const input = new InputFile(file);
  try {
    const source = new Source(input, options);
    const delimiter = source.givenDelimiter ?? findDelimiter(source);
    const numbers = columnNumbers(options);
    const named = options.columns && !numbers ? findNames(source, delimiter, options.columns) : undefined;
    const columns = numbers ?? named?.columns;
    const heading = findHeading(source, delimiter, columns, named);
    return yield* new RowReader(source, { ...heading, delimiter, columns }, dtype).read();
  } finally {
    input.close();
  }
}
