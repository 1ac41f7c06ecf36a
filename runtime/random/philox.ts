// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), in 32-bit integer operations.

export const MULTIPLIER_0 = 0xd2511f53 | 0;
export const MULTIPLIER_1 = 0xcd9e8d57 | 0;
export const KEY_STEP_0 = 0x9e3779b9 | 0;
export const KEY_STEP_1 = 0xbb67ae85 | 0;
export const ROUNDS = 10;

/** The upper 32 bits of the unsigned product. */
function multiplyHigh(a: number, b: number): number {
  const aLow = a & 0xffff;
  const aHigh = a >>> 16;
  const bLow = b & 0xffff;
  const bHigh = b >>> 16;
  const first = (Math.imul(aHigh, bLow) + (Math.imul(aLow, bLow) >>> 16)) | 0;
  const second = (Math.imul(aLow, bHigh) + (first & 0xffff)) | 0;
  return (Math.imul(aHigh, bHigh) + (first >>> 16) + (second >>> 16)) | 0;
}

/** Enciphers the counter. The result is the leading 53 bits of words 0 and 1, or of 2 and 3 if `half` is 1, as a fraction. */
export function philox(
  c0: number,
  c1: number,
  c2: number,
  c3: number,
  key0: number,
  key1: number,
  half: number,
): number {
  for (let round = 0; round < ROUNDS; round++) {
    const next0 = multiplyHigh(MULTIPLIER_1, c2) ^ c1 ^ key0;
    const next2 = multiplyHigh(MULTIPLIER_0, c0) ^ c3 ^ key1;
    c1 = Math.imul(MULTIPLIER_1, c2);
    c3 = Math.imul(MULTIPLIER_0, c0);
    c0 = next0;
    c2 = next2;
    key0 = (key0 + KEY_STEP_0) | 0;
    key1 = (key1 + KEY_STEP_1) | 0;
  }
  return (((half === 0 ? c0 : c2) >>> 0) * 2 ** 21 + ((half === 0 ? c1 : c3) >>> 11)) * 2 ** -53;
}

/** The last word of the counter, which keeps the two distributions of one stream independent. */
export const UNIFORM = 0;
export const NORMAL = 1;

/** Number `n` of a stream: half `n % 2` of the block whose counter is `n / 2`, the stream and the distribution. */
export function fractionAt(seed: number, n: number, stream: number, distribution: number): number {
  return philox((n / 2) | 0, (n / 2 ** 33) | 0, stream | 0, distribution, seed | 0, (seed / 2 ** 32) | 0, n & 1);
}
