// Index arithmetic, exact up to 2^53.

/** V8 keeps a whole number that came from a division as a double, which slows every index computed from it. */
export const small = (value: number): number => ((value | 0) === value ? value | 0 : value);

export const modulo = (value: number, divisor: number): number => ((value % divisor) + divisor) % divisor;
export const floorDivide = (value: number, divisor: number): number => small(Math.floor(value / divisor));
export const ceilDivide = (value: number, divisor: number): number => small(Math.ceil(value / divisor));

export function gcd(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b];
  return Math.abs(a);
}

/** How many indices the triplet selects. */
export function tripletCount(first: number, last: number, step: number): number {
  return Math.max(0, floorDivide(last - first, step) + 1);
}

/** The least k ≥ 0 with `first + k * step ≡ target` modulo `period`, or -1. The solutions repeat every `period / gcd(step, period)`. */
export function solveCongruence(first: number, step: number, target: number, period: number): number {
  let [remainder, nextRemainder] = [period, modulo(step, period)];
  let [factor, nextFactor] = [0, 1];
  while (nextRemainder !== 0) {
    const quotient = Math.floor(remainder / nextRemainder);
    [remainder, nextRemainder] = [nextRemainder, remainder - quotient * nextRemainder];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  const distance = modulo(target - first, period);
  if (distance % remainder !== 0) return -1;
  const cycle = period / remainder;
  const product = (distance / remainder) * modulo(factor, cycle);
  if (Number.isSafeInteger(product)) return product % cycle;
  return Number((BigInt(distance / remainder) * BigInt(modulo(factor, cycle))) % BigInt(cycle));
}

/** The least k with `first + k * step` inside or past `low..high`, in the direction of `step`. */
export function enterInterval(first: number, step: number, low: number, high: number): number {
  return ceilDivide((step > 0 ? low : high) - first, step);
}

/** The greatest k with `first + k * step` inside or before `low..high`, in the direction of `step`. */
export function leaveInterval(first: number, step: number, low: number, high: number): number {
  return floorDivide((step > 0 ? high : low) - first, step);
}

/** The product of the extents. */
export function volume(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((product, extent) => product * extent, 1);
}

export function rowMajorStrides(shape: readonly number[]): number[] {
  const strides = new Array<number>(shape.length);
  for (let d = shape.length - 1, stride = 1; d >= 0; stride *= shape[d--]) strides[d] = stride;
  return strides;
}

/** The subscripts of the element at a row-major place. */
export function unflatten(flat: number, shape: readonly number[]): number[] {
  return rowMajorStrides(shape).map((stride, d) => Math.floor(flat / stride) % shape[d]);
}

/** `parts` factors of `count`, as equal as possible, largest first. */
export function squarestFactors(count: number, parts: number, largest = count): number[] | undefined {
  if (parts === 0) return count === 1 ? [] : undefined;
  for (let factor = Math.max(1, Math.floor(count ** (1 / parts))); factor <= Math.min(largest, count); factor++) {
    const rest = count % factor === 0 ? squarestFactors(count / factor, parts - 1, factor) : undefined;
    if (rest !== undefined) return [factor, ...rest];
  }
  return undefined;
}
