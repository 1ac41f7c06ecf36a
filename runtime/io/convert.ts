// Copies values from a file into an array of any dtype, and notices when one does not survive.
import type { BinaryDType, TypedArray } from "../memory/dtype";
import type { Run } from "./runs";

export type Values = TypedArray | BigUint64Array<ArrayBuffer>;
type Numbers = Exclude<TypedArray, BigInt64Array>;
type Bigints = Exclude<Values, Numbers>;

/** Stores one run. Returns the file index of the first value that was lost, or -1. */
export type Store = (run: Run) => number;
type Keeps = (value: number, stored: number) => boolean;

/** Below this, a loop is quicker than making a view to copy from. */
const LONG_RUN = 32;

const keepsExactly: Keeps = (value, stored) => value === stored;
const keepsTruth: Keeps = value => value === 0 || value === 1;
/** Reals may be rounded, but not to infinity. */
const keepsMagnitude: Keeps = (value, stored) => Number.isFinite(stored) || !Number.isFinite(value);

const isBigints = (values: Values): values is Bigints =>
  values instanceof BigInt64Array || values instanceof BigUint64Array;

/** How to store runs of `values`, whose first element has the file index `base`. */
export function storeFrom(values: Values, base: number, target: TypedArray, dtype: BinaryDType): Store {
  const fitsAlways =
    dtype !== "bool" && (values.constructor === target.constructor || (dtype === "float64" && !isBigints(values)));
  if (fitsAlways) {
    return run => {
      copyStrided(values, run.index - base, run.indexStep, target, run.offset, run.offsetStep, run.count);
      return -1;
    };
  }
  if (target instanceof BigInt64Array) return run => storeBigints(values, base, target, run);
  const numbers = isBigints(values) ? exactNumbers(values) : values;
  const keeps =
    dtype === "bool"
      ? keepsTruth
      : dtype === "float32" && values instanceof Float64Array
        ? keepsMagnitude
        : keepsExactly;
  return run => storeNumbers(numbers, base, target, run, keeps);
}

export function copyStrided(
  source: Values,
  from: number,
  fromStep: number,
  target: Values,
  to: number,
  toStep: number,
  count: number,
): void {
  if (count >= LONG_RUN && fromStep === 1 && toStep === 1)
    (target as Numbers).set(source.subarray(from, from + count) as Numbers, to);
  else for (let k = 0; k < count; k++) target[to + k * toStep] = source[from + k * fromStep];
}

function storeNumbers(
  values: Numbers,
  base: number,
  target: Numbers,
  { count, index, indexStep, offset, offsetStep }: Run,
  keeps: Keeps,
): number {
  for (let k = 0; k < count; k++, index += indexStep, offset += offsetStep) {
    const value = values[index - base];
    target[offset] = value;
    if (!keeps(value, target[offset])) return index;
  }
  return -1;
}

function storeBigints(
  values: Values,
  base: number,
  target: BigInt64Array,
  { count, index, indexStep, offset, offsetStep }: Run,
): number {
  for (let k = 0; k < count; k++, index += indexStep, offset += offsetStep) {
    const value = values[index - base];
    if (typeof value === "number" && !Number.isInteger(value)) return index;
    const integer = BigInt(value);
    target[offset] = integer;
    if (target[offset] !== integer) return index;
  }
  return -1;
}

/** NaN stands for an integer that no number equals. Works on 32-bit halves, as making a bigint of each is slow. */
function exactNumbers(values: Bigints): Numbers {
  const halves = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
  const signed = values instanceof BigInt64Array;
  const numbers = new Float64Array(values.length);
  for (let k = 0; k < numbers.length; k++) {
    const low = halves[2 * k];
    const high = (signed ? halves[2 * k + 1] | 0 : halves[2 * k + 1]) * 2 ** 32;
    numbers[k] = high + low - high === low ? high + low : NaN;
  }
  return numbers;
}
