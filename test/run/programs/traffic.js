// Messages of many sizes, on many groups. Prints the same on any transport.
import { createHash } from "node:crypto";
import {
  BlockRange,
  CyclicRange,
  ExtBlockRange,
  Procs1,
  Procs2,
  allReduce,
  barrier,
  collect,
  cshift,
  fromArray,
  on,
  print,
  processCount,
  remap,
  sum,
  writeHalo,
  zeros,
} from "hpts";

const p = new Procs1(),
  hash = createHash("sha256");
const sizes =
  process.argv[2] === "small"
    ? [0, 1, 1000]
    : [0, 1, 5, 100, 3840, 3841, 6 * 2048, 6 * 65536, 6 * 65536 + 7, 5_000_011];

for (const n of sizes) {
  const data = new Uint8Array(n).map((_, k) => k * 31 + (k >> 8));
  const blocks = fromArray(data, [new BlockRange(n, p.dim(0))], { dtype: "uint8" });
  const dealt = zeros([new CyclicRange(n, p.dim(0))], { dtype: "uint8" });
  remap(dealt, blocks);
  if (Buffer.compare(collect(dealt), data) !== 0) throw new Error(`${n} bytes arrived changed`);
}

const objects = fromArray(
  Array.from({ length: 7 }, (_, k) => ({ k, text: "é".repeat(k * 900) })),
  [new BlockRange(7, p.dim(0))],
  { dtype: "object" },
);
cshift(objects, objects, 3);
hash.update(JSON.stringify(collect(objects)));

const grid = new Procs2(),
  x = new ExtBlockRange(40, grid.dim(0)),
  y = new ExtBlockRange(300, grid.dim(1));
const u = fromArray(
    Array.from({ length: 40 * 300 }, (_, k) => Math.sin(k)),
    [x, y],
  ),
  v = zeros([x, y]);
writeHalo(u, { mode: "cyclic" });
x.overall(i => y.overall(j => v.set(i, j, u.at(i.minus(1), j) - u.at(i, j.plus(1)) / 3)));
hash.update(collect(v));

// Groups of different sizes call different numbers of collectives.
for (let size = 1; size <= Math.min(processCount(), 4); size++) {
  on(new Procs1(size), () => {
    for (let k = 0; k < 20 * size; k++) if (allReduce(k, "sum") !== k * size) throw new Error("wrong sum");
  });
}
barrier();
print(hash.digest("hex"), sum(v));
