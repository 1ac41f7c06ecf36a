import { allocate, checksum, thread, threads } from "./harness.mjs";

function escapeTime(cr, ci, limit) {
  let count = 0;
  for (let zr = 0, zi = 0; count < limit && zr * zr + zi * zi <= 4; count++) {
    const next = zr * zr - zi * zi + cr;
    zi = 2 * zr * zi + ci;
    zr = next;
  }
  return count;
}

export const setUp = n => allocate(Int32Array, n * n);

export function run(counts, n, limit) {
  for (let i = thread; i < n; i += threads) {
    for (let j = 0; j < n; j++) counts[i * n + j] = escapeTime((2.5 * j) / n - 2, (2.5 * i) / n - 1.25, limit);
  }
}

export const check = checksum;
