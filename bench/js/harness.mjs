// Runs a hand-written kernel on threads that share its arrays: node harness.mjs KERNEL THREADS N STEPS
// A kernel exports setUp(n), which gives its arrays; run(arrays, n, steps); and check(arrays, n, steps).
import { once } from "node:events";
import { Worker, isMainThread, workerData } from "node:worker_threads";

const [name, ...numbers] = isMainThread ? process.argv.slice(2) : workerData.args;
const [threads, n, steps] = numbers.map(Number);
const thread = isMainThread ? 0 : workerData.thread;
export { thread, threads };

/** Zeros whose pages are already touched. */
export function allocate(Type, length) {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  return new Type(threads > 1 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes)).fill(0);
}

const gate = isMainThread ? allocate(Int32Array, 32) : workerData.gate;
const ARRIVED = 0,
  ROUND = 16;

export function barrier() {
  if (threads === 1) return;
  const round = Atomics.load(gate, ROUND);
  if (Atomics.add(gate, ARRIVED, 1) === threads - 1) {
    Atomics.store(gate, ARRIVED, 0);
    Atomics.add(gate, ROUND, 1);
    Atomics.notify(gate, ROUND);
  } else {
    for (let spins = 0; Atomics.load(gate, ROUND) === round; spins++)
      if (spins > 100_000) Atomics.wait(gate, ROUND, round);
  }
}

/** This thread's part of the indices from `from` up to `to`. */
export const share = (from, to) => [thread, thread + 1].map(t => from + Math.floor(((to - from) * t) / threads));

/** The input data, and the checksums' weights: the same in every peer. */
export function noise(i, j) {
  const h = (i * 12553 + j * 71) & 32767;
  return (((h * h) >> 7) & 255) / 255;
}

export function table(Type, rows, columns, value = noise) {
  const a = allocate(Type, rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) a[i * columns + j] = value(i, j);
  return a;
}

export function checksum(a, rows) {
  const columns = a.length / rows;
  let total = 0;
  for (let i = 0; i < rows; i++) {
    let line = 0;
    for (let j = 0; j < columns; j++) line += a[i * columns + j] * noise(i + 1, j);
    total += line;
  }
  return total;
}

/** The `run` and `check` of a stencil that sweeps from u to v and back, leaving a margin alone. */
export function alternating(sweep, margin) {
  return {
    run({ u, v }, n, steps) {
      const [lo, hi] = share(margin, n - margin);
      for (let step = 0; step < steps; step++) {
        sweep(step % 2 ? u : v, step % 2 ? v : u, n, lo, hi);
        barrier();
      }
    },
    check: ({ u, v }, n, steps) => checksum(steps % 2 ? v : u, n),
  };
}

async function main() {
  const kernel = await import(`./${name}.mjs`);
  const arrays = isMainThread ? kernel.setUp(n) : workerData.arrays;
  const start = t =>
    new Worker(new URL(import.meta.url), { workerData: { args: [name, ...numbers], thread: t + 1, gate, arrays } });
  if (isMainThread) await Promise.all(Array.from({ length: threads - 1 }, (_, t) => once(start(t), "online")));
  // Node loads `performance` on first use.
  const clock = performance;
  barrier();
  const began = clock.now();
  kernel.run(arrays, n, steps);
  barrier();
  const seconds = (clock.now() - began) / 1000;
  if (isMainThread)
    console.log(JSON.stringify({ seconds, checksum: kernel.check(arrays, n, steps), processes: threads }));
}

// Not awaited, as the kernel imports this module.
main();
