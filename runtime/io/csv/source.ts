import type { InputFile } from "../files";
import { Lines } from "./lines";
import type { CsvOptions } from "./options";
import { CellScanner } from "./scanner";
import type { Syntax } from "./scanner";

/** An open file, and how to read it. The guesses each take their own look at its start. */
export class Source {
  readonly file: string;
  /** The first line that is not skipped. */
  readonly firstLine: number;
  /** From the option, or from a spreadsheet's `sep=` line. */
  readonly givenDelimiter: string | undefined;

  constructor(
    private readonly input: InputFile,
    readonly options: CsvOptions,
  ) {
    this.file = input.name;
    const start = (options.skipLines ?? 0) + 1;
    const lines = this.linesFrom(start);
    const declared = lines.atEnd() ? undefined : /^"?sep=([^"])"?$/i.exec(lines.peek(lines.position, 16))?.[1];
    this.firstLine = declared === undefined ? start : start + 1;
    this.givenDelimiter = options.delimiter ?? declared;
  }

  linesFrom(line: number): Lines {
    return Lines.ofFile(this.input, line);
  }

  /** Whether a line near the top starts with `#`. */
  hasHashedLines(): boolean {
    const lines = this.linesFrom(this.firstLine);
    return !lines.atEnd() && /^#/m.test(lines.decode(lines.position, lines.limit));
  }

  syntax(delimiter: string, columns: readonly number[] | undefined): Syntax {
    const { comments } = this.options;
    return {
      delimiter,
      comments: comments === undefined ? undefined : comments || "",
      commentsFrom: columns?.reduce((last, column) => Math.max(last, column)) ?? 0,
    };
  }

  scanner(syntax: Syntax, line = this.firstLine): CellScanner {
    return new CellScanner(this.file, this.linesFrom(line), syntax);
  }
}
