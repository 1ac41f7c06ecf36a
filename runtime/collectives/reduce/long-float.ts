// Between float64s and numbers of the form `magnitude * 2^exponent`.

const view = new DataView(new ArrayBuffer(8));

/** The magnitude of a finite value. */
export function splitFloat(value: number): { magnitude: bigint; exponent: number } {
  view.setFloat64(0, Math.abs(value));
  const bits = view.getBigUint64(0);
  const field = Number(bits >> 52n);
  return { magnitude: BigInt.asUintN(52, bits) + (field === 0 ? 0n : 1n << 52n), exponent: Math.max(field, 1) - 1075 };
}

/** The float64 nearest to `magnitude * 2^exponent`, ties to even. */
export function roundScaled(magnitude: bigint, exponent: number): number {
  const length = bitLength(magnitude);
  const dropped = Math.max(length - 53, -1074 - exponent, 0);
  let kept = magnitude >> BigInt(dropped);
  if (dropped > 0 && dropped <= length) {
    const rest = magnitude - (kept << BigInt(dropped));
    const half = 1n << BigInt(dropped - 1);
    if (rest > half || (rest === half && (kept & 1n) === 1n)) kept++;
  }
  // In two steps, because the power of two alone may be too small for a normal number.
  const scale = Math.min(exponent + dropped, 1100);
  const half = Math.trunc(scale / 2);
  return Number(kept) * powerOfTwo(half) * powerOfTwo(scale - half);
}

export function bitLength(magnitude: bigint): number {
  const digits = magnitude.toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits[0], 16));
}

function powerOfTwo(exponent: number): number {
  view.setInt32(0, (exponent + 1023) << 20);
  view.setInt32(4, 0);
  return view.getFloat64(0);
}
