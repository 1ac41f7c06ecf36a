import { allocate, checksum, share, table } from "./harness.mjs";

function multiplyRow(c, a, b, n, row) {
  for (let j = 0; j < n; j++) {
    let total = 0;
    for (let k = 0, at = j; k < n; k++, at += n) total += a[row + k] * b[at];
    c[row + j] = total;
  }
}

export const setUp = n => ({
  a: table(Float64Array, n, n),
  b: table(Float64Array, n, n),
  c: allocate(Float64Array, n * n),
});

export function run({ a, b, c }, n, steps) {
  const [lo, hi] = share(0, n);
  for (let step = 0; step < steps; step++) for (let i = lo; i < hi; i++) multiplyRow(c, a, b, n, i * n);
}

export const check = ({ c }, n) => checksum(c, n);
