// Turns the scanner's cells into elements of a dtype.
import { ioErrors } from "../../errors/io";
import type { BinaryDType, TypedArray } from "../../memory/dtype";
import { parseDecimal } from "./decimal";
import { exactInt64, isNumber, plainSpelling } from "./numbers";
import type { DecimalMark } from "./numbers";
import { cutShort, showCell } from "./messages";
import type { CellScanner } from "./scanner";
import type { Source } from "./source";

/** No longer cell has more digits than a double keeps. */
const SHORT_CELL = 15;
const NO_MARK = -1;

export class ValueReader {
  private mark: DecimalMark | undefined;
  private markByte = NO_MARK;
  private takesRuns = false;
  /** The bytes of the last cell that was read as NaN. */
  private gap = new Uint8Array(0);
  private readonly missing: ReadonlySet<string>;
  /** The values of those of `missing` that are numbers, such as -999. */
  private readonly sentinels: ReadonlySet<number> | undefined;

  /** `findMark` is called at the first cell that has a point or a comma. */
  constructor(
    private readonly source: Source,
    private readonly scanner: CellScanner,
    private readonly dtype: BinaryDType,
    private readonly findMark: () => DecimalMark,
  ) {
    const { decimal, missing = [] } = source.options;
    this.missing = new Set(missing);
    const sentinels = missing.map(text => Number(text.replace(",", "."))).filter(Number.isFinite);
    this.sentinels = sentinels.length > 0 ? new Set(sentinels) : undefined;
    this.setMark(decimal);
  }

  /** Stores the current cell, which is not empty. */
  store(target: TypedArray, index: number): void {
    const { scanner, dtype } = this;
    const { start, end } = scanner;
    let value = parseDecimal(scanner.lines.bytes, start, end, this.markByte);
    if (this.sentinels?.has(value)) value = NaN;
    if (dtype === "int64") {
      const exact = end - start <= SHORT_CELL && Number.isSafeInteger(value);
      target[index] = exact ? BigInt(value) : (exactInt64(this.spelling()) ?? this.refuse());
      return;
    }
    if (Number.isNaN(value) && !this.repeatsGap()) value = this.anyNumber();
    target[index] = value;
    if (dtype !== "float64" && !keeps(dtype, value, target[index] as number)) this.refuse();
  }

  /** Stores as many of the row's next cells as need no care, up to `end`, and returns their number. */
  storeRun(target: TypedArray, start: number, end: number): number {
    return this.takesRuns ? this.scanner.readNumbers(target as Float64Array, start, end, this.markByte) : 0;
  }

  /** A table may have many missing values, and spells them all alike. */
  private repeatsGap(): boolean {
    const { gap, scanner } = this;
    if (gap.length !== scanner.end - scanner.start) return false;
    for (let k = 0; k < gap.length; k++) if (gap[k] !== scanner.lines.bytes[scanner.start + k]) return false;
    return true;
  }

  private anyNumber(): number {
    const { lines, start, end } = this.scanner;
    const spelling = this.spelling();
    const value = Number(spelling);
    if (Number.isNaN(value)) this.gap = new Uint8Array(lines.bytes.subarray(start, end));
    return Math.abs(value) === Infinity && /\d/.test(spelling) ? this.refuse() : value;
  }

  private spelling(): string {
    const { line, column } = this.scanner;
    const cell = this.scanner.text();
    if (this.missing.has(cell)) return "NaN";
    if (this.mark === undefined && /[.,]/.test(cell) && isNumber(cell)) this.setMark(this.findMark());
    const spelling = plainSpelling(cell, this.mark ?? ".");
    if (spelling !== undefined) return spelling;
    const reading = isNumber(cell) ? ` with the table's decimal mark, "${this.mark}"` : "";
    throw ioErrors.CSV_CELL({ file: this.source.file, line, column, value: showCell(cell), reading });
  }

  private setMark(mark: DecimalMark | undefined): void {
    this.mark = mark;
    this.markByte = mark?.charCodeAt(0) ?? NO_MARK;
    this.takesRuns = this.dtype === "float64" && !this.sentinels && this.scanner.suitsNumbers(this.markByte);
  }

  private refuse(): never {
    const { scanner, dtype } = this;
    const place = `line ${scanner.line}, column ${scanner.column}`;
    throw ioErrors.LOSSY_CONVERSION({ file: this.source.file, value: cutShort(scanner.text()), place, dtype });
  }
}

/** Reals may be rounded, but not to infinity. */
function keeps(dtype: BinaryDType, value: number, stored: number): boolean {
  if (dtype === "float32") return Number.isFinite(stored) || !Number.isFinite(value);
  return dtype === "bool" ? value === 0 || value === 1 : value === stored;
}
