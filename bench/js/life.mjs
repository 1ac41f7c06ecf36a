import { alternating, noise, table } from "./harness.mjs";

function generation(v, u, n, lo, hi) {
  for (let i = lo; i < hi; i++) {
    for (let at = i * n + 1, end = at + n - 2; at < end; at++) {
      const around =
        u[at - n - 1] + u[at - n] + u[at - n + 1] + u[at - 1] + u[at + 1] + u[at + n - 1] + u[at + n] + u[at + n + 1];
      // 1 only when the operand is 3, with no branch to mispredict.
      v[at] = (8 >> (around | u[at])) & 1;
    }
  }
}

const board = n => table(Uint8Array, n, n, (i, j) => (noise(i, j) > 0.6 ? 1 : 0));
export const setUp = n => ({ u: board(n), v: board(n) });
export const { run, check } = alternating(generation, 1);
