// Serial definitions. Exact results are rounded by the engine's own reading of decimal text.

/** A finite number as `[integer, exponent]`. */
function binary(value) {
  let exponent = 0;
  for (; !Number.isInteger(value); exponent--) value *= 2;
  return [BigInt(value), exponent];
}

const nearest = (integer, exponent) => Number(`${integer * 5n ** BigInt(-exponent)}e${exponent}`);

export function exactSum(values) {
  const special = values.filter(value => !Number.isFinite(value));
  if (special.length > 0) return special.reduce((a, b) => a + b);
  const parts = values.map(binary),
    least = parts.reduce((low, [, exponent]) => Math.min(low, exponent), 0);
  return nearest(
    parts.reduce((total, [integer, exponent]) => total + (integer << BigInt(exponent - least)), 0n),
    least,
  );
}

export function exactProduct(values) {
  if (values.some(value => value === 0 || !Number.isFinite(value)))
    return values.reduce((a, b) => a * (Number.isFinite(b) ? Math.sign(b) : b), 1);
  return nearest(...values.map(binary).reduce(([a, e], [b, f]) => [a * b, e + f], [1n, 0]));
}

export const COMBINE = {
  sum: (a, b) => a + b,
  product: (a, b) => a * b,
  min: (a, b) => (typeof b === "bigint" ? (a < b ? a : b) : Math.min(a, b)),
  max: (a, b) => (typeof b === "bigint" ? (a > b ? a : b) : Math.max(a, b)),
};

const LIMITS = {
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  int16: [-32768, 32767],
  uint16: [0, 65535],
  int8: [-128, 127],
  uint8: [0, 255],
};

export function identity(op, dtype) {
  if (op === "sum" || op === "product") return (dtype === "int64" ? BigInt : Number)(op === "sum" ? 0 : 1);
  return (LIMITS[dtype] ?? [-Infinity, Infinity])[op === "min" ? 1 : 0];
}

export function reduce(op, values, dtype) {
  if (op === "min" || op === "max") return values.reduce(COMBINE[op], op === "min" ? Infinity : -Infinity);
  if (dtype === "int64") return values.reduce(COMBINE[op], identity(op, dtype));
  return op === "sum" ? exactSum(values) : exactProduct(values);
}

/** The first place of the extreme among `places`, or -1. */
export function locate(op, values, places) {
  const best = reduce(
    op,
    places.map(place => values[place]),
  );
  return places.find(place => values[place] === best || Number.isNaN(values[place])) ?? -1;
}

export const modulo = (value, extent) => ((value % extent) + extent) % extent;

/** The index that a ghost cell stands for, found by stepping back in. */
export function padded(k, extent, mode) {
  if (k >= 0 && k < extent) return k;
  if (mode === "clamp" || extent === 1) return k < 0 ? 0 : extent - 1;
  if (mode === "mirror") return padded(k < 0 ? -k : 2 * (extent - 1) - k, extent, mode);
  return mode === "symmetric" ? padded(k < 0 ? -1 - k : 2 * extent - 1 - k, extent, mode) : modulo(k, extent);
}
