import { barrier, checksum, share, table } from "./harness.mjs";

function relax(u, n, half, lo, hi) {
  for (let i = lo; i < hi; i++) {
    for (let at = i * n + 1 + ((i + half) & 1), end = i * n + n - 1; at < end; at += 2)
      u[at] = 0.25 * (u[at - n] + u[at + n] + u[at - 1] + u[at + 1]);
  }
}

export const setUp = n => table(Float64Array, n, n);

export function run(u, n, steps) {
  const [lo, hi] = share(1, n - 1);
  for (let half = 0; half < 2 * steps; half++) {
    relax(u, n, half, lo, hi);
    barrier();
  }
}

export const check = checksum;
