import { alternating, table } from "./harness.mjs";

const weights = Float32Array.from({ length: 25 }, (_, k) => (k + 1) / 325);

function apply(v, u, n, lo, hi) {
  for (let i = lo; i < hi; i++) {
    for (let at = i * n + 2, end = at + n - 4; at < end; at++) {
      let total = 0;
      for (let w = 0, from = at - 2 * n; w < 25; w += 5, from += n) {
        total =
          total +
          weights[w] * u[from - 2] +
          weights[w + 1] * u[from - 1] +
          weights[w + 2] * u[from] +
          weights[w + 3] * u[from + 1] +
          weights[w + 4] * u[from + 2];
      }
      v[at] = total;
    }
  }
}

export const setUp = n => ({ u: table(Float32Array, n, n), v: table(Float32Array, n, n) });
export const { run, check } = alternating(apply, 2);
