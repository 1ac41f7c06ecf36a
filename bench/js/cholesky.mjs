import { barrier, checksum, noise, table, thread, threads } from "./harness.mjs";

function eliminate(a, n, k) {
  const pivot = k * n;
  for (let j = k + 1 + ((thread + threads - ((k + 1) % threads)) % threads); j < n; j += threads) {
    const column = j * n,
      factor = a[pivot + j];
    for (let r = j; r < n; r++) a[column + r] -= a[pivot + r] * factor;
  }
}

export const setUp = n => table(Float64Array, n, n, (j, r) => (r < j ? 0 : noise(j, r) + (r === j ? n : 0)));

export function run(a, n) {
  for (let k = 0; k < n; k++) {
    if (k % threads === thread) {
      const root = Math.sqrt(a[k * n + k]);
      for (let r = k; r < n; r++) a[k * n + r] /= root;
    }
    barrier();
    eliminate(a, n, k);
  }
}

export const check = checksum;
