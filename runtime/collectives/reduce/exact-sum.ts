// A sum held exactly, as a fixed-point number that spans every float64: limb k counts units of 2^(32k - 1074).
import { roundScaled } from "./long-float";
import type { Reducer } from "./reducer";

const LIMBS = 68;
/** After the limbs: how many additions they have taken since the last carry, and the sum of the infinities and NaNs. */
const PENDING = LIMBS;
const SPECIAL = LIMBS + 1;
const RADIX = 2 ** 32;
/** A limb is a float64, which has room for this many 32-bit additions, twice over. */
const MAX_PENDING = 2 ** 19;

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

export function addExactly(state: Float64Array, at: number, value: number): void {
  float[0] = value;
  const low = words[0];
  const top = words[1];
  const exponent = (top >>> 20) & 0x7ff;
  if (exponent === 0x7ff) return void (state[at + SPECIAL] += value);
  const high = (top & 0xfffff) | (exponent === 0 ? 0 : 0x100000);
  const position = exponent === 0 ? 0 : exponent - 1;
  const limb = at + (position >> 5);
  const shift = position & 31;
  const sign = (top >> 31) | 1;
  state[limb] += sign * ((low << shift) >>> 0);
  state[limb + 1] += sign * ((((low >>> 1) >>> (31 - shift)) | (high << shift)) >>> 0);
  state[limb + 2] += sign * ((high >>> 1) >>> (31 - shift));
  if (++state[at + PENDING] >= MAX_PENDING) carry(state, at);
}

function carry(state: Float64Array, at: number): void {
  for (let limb = at; limb < at + LIMBS - 1; limb++) {
    const excess = Math.trunc(state[limb] / RADIX);
    state[limb] -= excess * RADIX;
    state[limb + 1] += excess;
  }
  state[at + PENDING] = 0;
}

export const EXACT_SUM: Omit<Reducer, "add"> = {
  empty: new Array<number>(LIMBS + 2).fill(0),
  merge(state, other, at) {
    for (let k = at; k <= at + SPECIAL; k++) state[k] += other[k];
    carry(state, at);
  },
};

export function roundExact(state: Float64Array, at: number): number {
  if (state[at + SPECIAL] !== 0) return state[at + SPECIAL];
  let total = 0n;
  for (let limb = 0; limb < LIMBS; limb++)
    if (state[at + limb] !== 0) total += BigInt(state[at + limb]) << BigInt(32 * limb);
  return total < 0n ? -roundScaled(-total, -1074) : roundScaled(total, -1074);
}
