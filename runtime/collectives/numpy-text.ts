// An array as text, in the form that NumPy prints with its default options.
import { host } from "../host";
import type { DType } from "../memory/dtype";
import { rowMajorStrides } from "../model/arithmetic";

const LINE_WIDTH = 75;
const PRECISION = 8;

/** `elements` are the ones to show, row-major in `shape`. An elided dimension gets dots in its middle. */
export function numpyText(
  dtype: DType,
  elements: readonly unknown[],
  shape: readonly number[],
  elided: readonly boolean[],
): string {
  if (shape.length === 0) return scalarText(dtype, elements[0]);
  const words = wordsOf(dtype, elements);
  const strides = rowMajorStrides(shape);
  const rank = shape.length;
  const text = (d: number, start: number): string => {
    const items = Array.from({ length: shape[d] }, (_, k) =>
      d === rank - 1 ? words[start + k] : text(d + 1, start + k * strides[d]),
    );
    if (elided[d]) items.splice(shape[d] / 2, 0, "...");
    const indent = " ".repeat(d + 1);
    return `[${d === rank - 1 ? wrapWords(items, indent, LINE_WIDTH - rank) : items.join("\n".repeat(rank - d - 1) + indent)}]`;
  };
  return text(0, 0);
}

function wrapWords(words: readonly string[], indent: string, width: number): string {
  const lines = [indent + words[0]];
  for (const word of words.slice(1)) {
    const line = lines.pop()!;
    if (line.length + 1 + word.length > width) lines.push(line.trimEnd(), indent + word);
    else lines.push(`${line} ${word}`);
  }
  return lines.join("\n").slice(indent.length);
}

function wordsOf(dtype: DType, elements: readonly unknown[]): string[] {
  if (dtype === "object") return elements.map(element => host.inspect(element));
  if (dtype === "bool") return elements.map(element => (element ? " True" : "False"));
  const words =
    dtype === "float64" || dtype === "float32"
      ? floatWords(elements as number[], dtype === "float32")
      : elements.map(String);
  const width = longest(words);
  return words.map(word => word.padStart(width));
}

const longest = (words: readonly string[]): number => words.reduce((most, word) => Math.max(most, word.length), 0);
const specialText = (value: number): string => (Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf");

/** The digits of a finite number: before the point with the sign, after it without trailing zeros, and the exponent. */
interface Digits {
  readonly whole: string;
  readonly fraction: string;
  readonly exponent: number;
}

/** The fewest digits that identify `value`, but at most `places` after the point. */
function digitsOf(value: number, single: boolean, scientific: boolean, places: number): Digits {
  const magnitude = Math.abs(value);
  let shortest = magnitude.toExponential();
  for (let count = 8; single && count >= 0; count--) {
    const candidate = roundedText(magnitude, true, count);
    if (Math.fround(Number(candidate)) === magnitude) shortest = candidate;
  }
  const [mantissa, power] = shortest.split("e");
  const needed = Math.max(0, mantissa.slice(2).length - (scientific ? 0 : Number(power)));
  const text =
    needed > places
      ? roundedText(magnitude, scientific, places)
      : scientific
        ? shortest
        : Number(shortest).toFixed(needed);
  const [, whole, fraction, exponent] = /^(\d+)\.?(\d*?)0*(?:e(.*))?$/.exec(text)!;
  return { whole: (value < 0 || Object.is(value, -0) ? "-" : "") + whole, fraction, exponent: Number(exponent ?? 0) };
}

/** JavaScript rounds an exact tie up, and NumPy to even. */
function roundedText(magnitude: number, scientific: boolean, places: number): string {
  const format = (count: number): string => (scientific ? magnitude.toExponential(count) : magnitude.toFixed(count));
  const evenTie = new RegExp(`^(\\d+\\.\\d{${places - 1}}[02468])50*(e.*)?$`).exec(format(places + 30));
  return evenTie === null ? format(places) : evenTie[1] + (evenTie[2] ?? "");
}

const exponentText = (exponent: number, width: number): string =>
  `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(width, "0")}`;

function floatWords(values: readonly number[], single: boolean): string[] {
  const finite = values.filter(Number.isFinite);
  const magnitudes = finite.filter(value => value !== 0).map(Math.abs);
  const greatest = magnitudes.reduce((a, b) => Math.max(a, b), 0);
  const least = magnitudes.reduce((a, b) => Math.min(a, b), Infinity);
  const scientific = greatest >= 1e8 || least < 1e-4 || greatest / least > 1000;
  const digits = finite.map(value => digitsOf(value, single, scientific, PRECISION));
  const places = longest(digits.map(({ fraction }) => fraction));
  const exponentWidth = Math.max(2, longest(digits.map(({ exponent }) => String(Math.abs(exponent)))));
  let next = 0;
  return values.map(value => {
    if (!Number.isFinite(value)) return specialText(value);
    const { whole, fraction } = digits[next++];
    if (!scientific) return `${whole}.${fraction.padEnd(places)}`;
    // Scientific notation is filled up with further digits, not with zeros.
    const [mantissa, power] = roundedText(Math.abs(value), true, places).split("e");
    return `${whole.startsWith("-") ? "-" : ""}${mantissa}${places === 0 ? "." : ""}${exponentText(Number(power), exponentWidth)}`;
  });
}

function scalarText(dtype: DType, element: unknown): string {
  if (dtype === "object") return typeof element === "string" ? element : host.inspect(element);
  if (dtype === "bool") return element ? "True" : "False";
  if (dtype !== "float64" && dtype !== "float32") return String(element);
  const value = element as number;
  const scientific = value !== 0 && (Math.abs(value) >= 1e16 || Math.abs(value) < 1e-4);
  if (!Number.isFinite(value)) return specialText(value);
  const { whole, fraction, exponent } = digitsOf(value, dtype === "float32", scientific, Infinity);
  return scientific
    ? `${whole}${fraction && "."}${fraction}${exponentText(exponent, 2)}`
    : `${whole}.${fraction || "0"}`;
}
