import { allocate, checksum, noise, share, table } from "./harness.mjs";

function triad(a, b, c, lo, hi) {
  for (let i = lo; i < hi; i++) a[i] = b[i] + 0.5 * c[i];
}

export const setUp = n => ({
  a: allocate(Float64Array, n),
  b: table(Float64Array, 1, n),
  c: table(Float64Array, 1, n, (_, i) => noise(1, i)),
});

export function run({ a, b, c }, n, steps) {
  for (let step = 0; step < steps; step++) triad(step % 2 ? b : a, step % 2 ? a : b, c, ...share(0, n));
}

export const check = ({ a, b }, n, steps) => checksum(steps % 2 ? a : b, 1);
