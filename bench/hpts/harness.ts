// What the hpts kernels share: their arguments, input data, clock and checksum.
import { allReduce, barrier, overall, print, processCount } from "hpts";
import type { DistArray, Range } from "hpts";

type Table = DistArray<[Range, Range], "float64" | "float32" | "int32" | "uint8">;

export const [n, steps] = process.argv.slice(2).map(Number);

/** The input data, and the checksums' weights: the same in every peer. */
export function noise(i: number, j: number): number {
  const h = (i * 12553 + j * 71) & 32767;
  return (((h * h) >> 7) & 255) / 255;
}

export function fillWithNoise(a: Table): void {
  overall(a.rng(0), a.rng(1), (i, j) => a.set(i, j, noise(i.index, j.index)));
}

export function checksum(a: Table): number {
  let total = 0;
  overall(a.rng(0), i => {
    let line = 0;
    overall(a.rng(1), j => {
      line += a.at(i, j) * noise(i.index + 1, j.index);
    });
    total += line;
  });
  return allReduce(total, "sum");
}

/** Times `work`, then reports that with the checksum of its result. */
export function measure(work: () => void, check: () => number): void {
  // Node loads `performance` on first use, which after the barrier would start the processes milliseconds apart.
  const clock = performance;
  barrier();
  const start = clock.now();
  work();
  barrier();
  const seconds = (clock.now() - start) / 1000;
  print(JSON.stringify({ seconds, checksum: check(), processes: processCount() }));
}
