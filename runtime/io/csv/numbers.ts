// Numbers as programs and spreadsheets spell them.

export type DecimalMark = "." | ",";

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;

/** Sign, whole part (perhaps in groups of three), fraction and exponent, which Fortran marks with D. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  ".": /^([-+]?)(\d*|[1-9]\d{0,2}(?:[,'\u2019\p{Zs}]\d{3})+)(?:\.(\d*))?(?:[eEdD]([-+]?\d+))?$/u,
  ",": /^([-+]?)(\d*|[1-9]\d{0,2}(?:[.'\u2019\p{Zs}]\d{3})+)(?:,(\d+))?(?:[eEdD]([-+]?\d+))?$/u,
};

const WORDS = new Map([
  ...["", "nan", "+nan", "-nan", "na", "n/a", "#n/a"].map(word => [word, "NaN"] as const),
  ...["inf", "infinity", "∞"].flatMap(
    word =>
      [
        [word, "Infinity"],
        [`+${word}`, "Infinity"],
        [`-${word}`, "-Infinity"],
      ] as const,
  ),
  ["true", "1"],
  ["false", "0"],
]);

/** The cell as `Number` reads it; undefined if it is not a number with this decimal mark. */
export function plainSpelling(cell: string, mark: DecimalMark): string | undefined {
  if (mark === "." && PLAIN.test(cell)) return cell;
  const text = cell.replaceAll("−", "-");
  const parts = SPELLINGS[mark].exec(text);
  if (parts === null || !(parts[2] || parts[3])) return WORDS.get(text.toLowerCase());
  const [, sign, whole, fraction, exponent] = parts;
  const digits = whole.replace(/\D/g, "");
  if (exponent !== undefined && digits !== whole) return undefined;
  return `${sign}${digits}${fraction ? `.${fraction}` : ""}${exponent ? `e${exponent}` : ""}`;
}

export const isNumber = (cell: string): boolean => (plainSpelling(cell, ".") ?? plainSpelling(cell, ",")) !== undefined;

/** The decimal mark that the cell proves, if it can be read with only one. */
export function provenMark(cell: string): DecimalMark | undefined {
  const point = plainSpelling(cell, ".") !== undefined;
  const comma = plainSpelling(cell, ",") !== undefined;
  return point === comma ? undefined : point ? "." : ",";
}

/** The integer that a plain spelling stands for exactly, if it fits in 64 bits. */
export function exactInt64(spelling: string): bigint | undefined {
  const parts = /^([-+]?)(\d*)\.?(\d*)(?:e([-+]?\d{1,3}))?$/i.exec(spelling);
  if (parts === null) return undefined;
  const digits = BigInt(parts[1] + parts[2] + parts[3]);
  const power = Number(parts[4] ?? 0) - parts[3].length;
  const scale = 10n ** BigInt(Math.abs(power));
  if (power < 0 && digits % scale !== 0n) return undefined;
  const value = power < 0 ? digits / scale : digits * scale;
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** A short spelling that reads back as the same bits, and that NumPy reads too. */
export function spell(value: number | bigint, single: boolean): string {
  if (typeof value === "bigint") return String(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  for (let digits = 6; single && digits <= 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
  return String(value);
}
