// Mixed collectives with every answer checked, while memory is watched: hpts run -n 6 bench/tools/soak.mjs [collectives]
import {
  BlockRange,
  CyclicRange,
  ExtBlockRange,
  Procs1,
  Procs2,
  allReduce,
  at,
  barrier,
  broadcast,
  collect,
  cshift,
  maxloc,
  on,
  overall,
  print,
  processCount,
  processId,
  remap,
  sum,
  sumDim,
  writeHalo,
  zeros,
} from "hpts";

const total = Number(process.argv[2] ?? 1e6),
  n = 24,
  SAMPLES = 10;
/** Memory counts as flat if its peak in the second half of the run is within this factor of that in the first. */
const FLAT = 1.1;

const p = new Procs2(),
  q = new Procs1(),
  half = new Procs1(Math.ceil(processCount() / 2));
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1)),
  z = new BlockRange(n, q.dim(0)),
  cyclic = new CyclicRange(n, q.dim(0));
const u = zeros([x, y]),
  v = zeros([x, y]),
  notes = zeros([z], { dtype: "object" });

let step = 0;
const cell = (i, j) => step + ((i + n) % n) * n + ((j + n) % n);
const fill = () => overall(x, y, (i, j) => u.set(i, j, cell(i.index, j.index)));

function check(actual, expected) {
  if (actual !== expected) throw new Error(`step ${step}: ${actual} where ${expected} was due`);
}

/** Each calls one collective. */
const KINDS = [
  barrier,
  () => check(allReduce(step + processId(), "max"), step + processCount() - 1),
  () => on(half, () => check(allReduce(step, "sum"), step * half.size())),
  () => check(sum(u), n * n * step + (n * n * (n * n - 1)) / 2),
  () => check(maxloc(u).value, cell(n - 1, n - 1)),
  () => check(broadcast(u.section(step % n, 3)), cell(step % n, 3)),
  () => check(collect(u)[step % (n * n)], step + (step % (n * n))),
  () => {
    writeHalo(u, { mode: "cyclic" });
    overall(x, y, (i, j) => check(u.at(i.minus(1), j.plus(1)), cell(i.index - 1, j.index + 1)));
  },
  () => {
    cshift(v, u, step % n, 1);
    overall(x, y, (i, j) => check(v.at(i, j), cell(i.index, j.index + (step % n))));
  },
  () => {
    // A large temporary, so that the heap goes through many collections and not just one.
    const dealt = zeros([cyclic, 100 * n]).section(":", [0, n - 1]);
    remap(dealt, u);
    overall(cyclic, i => check(dealt.at(i, 5), cell(i.index, 5)));
  },
  () => {
    const rows = sumDim(u, 1);
    at(x, step % n, i => check(rows.at(i), n * cell(i.index, 0) + (n * (n - 1)) / 2));
  },
  () => {
    overall(z, k => notes.set(k, { step, index: k.index }));
    cshift(notes, notes, 1);
    overall(z, k => check(notes.at(k).step + notes.at(k).index, step + ((k.index + 1) % n)));
  },
];

const peaks = new Array(SAMPLES).fill(0),
  start = performance.now();
for (let sample = 0, seed = 1; sample < SAMPLES; sample++) {
  for (; step < (total * (sample + 1)) / SAMPLES; step++) {
    seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
    const kind = (seed >>> 16) % KINDS.length;
    if (kind > 2) fill();
    KINDS[kind]();
    if (step % 100 === 0) peaks[sample] = Math.max(peaks[sample], process.memoryUsage.rss() / 2 ** 20);
  }
  print(
    `${step} collectives, ${((performance.now() - start) / 1000).toFixed(0)} s, at most ${peaks[sample].toFixed(0)} MiB`,
  );
}

const growth = Math.max(...peaks.slice(SAMPLES / 2)) / Math.max(...peaks.slice(0, SAMPLES / 2));
if (growth > FLAT) throw new Error(`Memory grew by a factor of ${growth.toFixed(2)}.`);
print("Every answer was right, and memory stayed flat.");
