import { alternating, table } from "./harness.mjs";

function sweep(v, u, n, lo, hi) {
  for (let i = lo; i < hi; i++) {
    for (let at = i * n + 1, end = at + n - 2; at < end; at++)
      v[at] = 0.25 * (u[at - n] + u[at + n] + u[at - 1] + u[at + 1]);
  }
}

export const setUp = n => ({ u: table(Float64Array, n, n), v: table(Float64Array, n, n) });
export const { run, check } = alternating(sweep, 1);
