import { alternating, table } from "./harness.mjs";

function sweep(v, u, n, lo, hi) {
  const plane = n * n;
  for (let i = lo; i < hi; i++) {
    for (let j = 1; j < n - 1; j++) {
      for (let e = i * plane + j * n + 1, end = e + n - 2; e < end; e++) {
        const b = e - plane,
          h = e + plane,
          a = b - n,
          c = b + n,
          d = e - n,
          f = e + n,
          g = h - n,
          m = h + n;
        const faces = u[b] + u[h] + u[d] + u[f] + u[e - 1] + u[e + 1];
        const edges =
          u[a] +
          u[c] +
          u[g] +
          u[m] +
          u[b - 1] +
          u[b + 1] +
          u[h - 1] +
          u[h + 1] +
          u[d - 1] +
          u[d + 1] +
          u[f - 1] +
          u[f + 1];
        const corners = u[a - 1] + u[a + 1] + u[c - 1] + u[c + 1] + u[g - 1] + u[g + 1] + u[m - 1] + u[m + 1];
        v[e] = 0.2 * u[e] + 0.06 * faces + 0.03 * edges + 0.01 * corners;
      }
    }
  }
}

export const setUp = n => ({ u: table(Float64Array, n, n * n), v: table(Float64Array, n, n * n) });
export const { run, check } = alternating(sweep, 1);
