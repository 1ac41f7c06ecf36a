// The file does not say which long double it holds, so, as in NumPy, it is the host's: 80 bits on x86, else 128.
import type { BinaryDType } from "../../memory/dtype";
import type { Values } from "../convert";

/** Makes the error for element `k`, which the dtype cannot keep. */
export type Loss = (k: number, value: string) => Error;

/** `sign × digits × 2 ** power`; or, with `special` set, an infinity or NaN. */
interface LongDouble {
  readonly sign: number;
  readonly digits: bigint;
  readonly power: number;
  readonly special: number | undefined;
}

const BIAS = 16383;

/** A float64 would hide a long double's last digits and its range, so this checks against `dtype` itself. */
export function decodeLongDoubles(
  buffer: ArrayBuffer,
  count: number,
  width: number,
  dtype: BinaryDType,
  loss: Loss,
): Values {
  const view = new DataView(buffer);
  const real = dtype === "float64" || dtype === "float32";
  const values = real ? new Float64Array(count) : new BigInt64Array(count);
  for (let k = 0; k < count; k++) {
    const element = elementAt(view, k, width);
    const value = real ? nearestNumber(element) : exactInteger(element);
    if (value === undefined) throw loss(k, spell(element));
    values[k] = value;
  }
  return values;
}

function elementAt(view: DataView, k: number, width: number): LongDouble {
  const extended = width === 12 || process.arch === "x64" || process.arch === "ia32";
  const fractionBits = extended ? 63 : 112;
  const one = 1n << BigInt(fractionBits);
  const low = view.getBigUint64(k * width, true);
  const top = view.getUint16(k * width + (extended ? 8 : 14), true);
  const fraction = (extended ? low : low | (view.getBigUint64(k * width + 8, true) << 64n)) & (one - 1n);
  const sign = top >> 15 ? -1 : 1;
  const exponent = top & 0x7fff;
  return {
    sign,
    digits: exponent === 0 ? fraction : one | fraction,
    power: Math.max(exponent, 1) - BIAS - fractionBits,
    special: exponent < 0x7fff ? undefined : fraction === 0n ? sign * Infinity : NaN,
  };
}

/** Undefined for a finite value beyond every number. */
function nearestNumber({ sign, digits, power, special }: LongDouble): number | undefined {
  if (special !== undefined) return special;
  // In two steps, as the power alone may be out of range where the product is not.
  const value = sign * Number(digits) * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
  return Number.isFinite(value) ? value : undefined;
}

function exactInteger({ sign, digits, power, special }: LongDouble): bigint | undefined {
  const whole = digits << BigInt(power);
  if (special !== undefined || whole >> BigInt(power) !== digits) return undefined;
  const value = BigInt(sign) * whole;
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

function spell(element: LongDouble): string {
  const { sign, digits, power, special } = element;
  if (special !== undefined) return String(special);
  const logarithm = Math.log10(Number(digits)) + power * Math.log10(2);
  if (Math.abs(logarithm) < 300) return `about ${nearestNumber(element)}`;
  const exponent = Math.floor(logarithm + 1e-9);
  return `about ${sign * Number((10 ** (logarithm - exponent)).toPrecision(6))}e${exponent}`;
}
