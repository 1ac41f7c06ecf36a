// Saves arrays of many layouts while noting the pages that each process writes, and checks that none has two writers.
import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import * as hpts from "hpts";
import * as io from "hpts/io";

const PAGE_BYTES = 1 << 16;
const MAX_PAGES = 512;
const all = new hpts.Procs1();
const grids = [all, new hpts.Procs2()];
const FORMATS = {
  block: (n, dim) => new hpts.BlockRange(n, dim),
  ghosts: (n, dim) => new hpts.ExtBlockRange(n, dim),
  cyclic: (n, dim) => new hpts.CyclicRange(n, dim),
  dealt: (n, dim) => new hpts.BlockCyclicRange(n, dim, Math.ceil(n / 7)),
};
/** Every saver, with the loader that reads its file back. */
const SAVERS = {
  saveNpy: [io.saveNpy, io.loadNpy],
  saveCsv: [io.saveCsv, io.loadCsv],
  saveNpz: [(file, a) => io.saveNpz(file, { a }), io.loadNpy],
  savePng: [io.savePng],
};
assert.deepEqual(
  Object.keys(SAVERS).sort(),
  Object.keys(io)
    .filter(name => name.startsWith("save"))
    .sort(),
);

const written = new Uint8Array(MAX_PAGES);
const { writeSync } = fs;
fs.writeSync = (descriptor, bytes, offset, length, position) => {
  if (position !== undefined)
    written.fill(1, Math.floor(position / PAGE_BYTES), Math.ceil((position + length) / PAGE_BYTES));
  return writeSync(descriptor, bytes, offset, length, position);
};

const format = fc.constantFrom(...Object.keys(FORMATS));
const cases = fc.sample(
  fc.record({
    shape: fc.tuple(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 200, max: 400 })),
    grid: fc.nat(1),
    formats: fc.tuple(format, format),
    dtype: fc.constantFrom("float64", "int16"),
  }),
  { seed: 15, numRuns: 13, unbiased: true },
);
// Stretches that are long enough to be written where they lie, and several rounds of stripes.
cases.push({ shape: [5, 140_001], grid: 0, formats: ["cyclic"], dtype: "float64" });
cases.push({ shape: [701, 799], grid: 1, formats: ["block", "cyclic"], dtype: "float64" });

let saves = 0;
let withSeveralWriters = 0;
for (const { shape, grid, formats, dtype } of cases) {
  const p = grids[grid];
  const dims = shape.map((n, d) => (d < p.shape.length ? FORMATS[formats[d]](n, p.dim(d)) : n));
  const values = new Float64Array(shape[0] * shape[1]).map((_, k) => 1 + (k % 9973));
  const array = hpts.fromArray(values, dims, { dtype });
  for (const [name, [save, load]] of Object.entries(SAVERS)) {
    written.fill(0);
    save("file", array);
    const pages = Math.ceil(fs.statSync("file").size / PAGE_BYTES);
    const writers = Array.from(written.subarray(0, pages), count => hpts.allReduce(count, "sum"));
    assert.deepEqual(writers, Array(pages).fill(1), `${name} of ${shape}, ${formats}`);
    if (load) assert.deepEqual(hpts.collect(load("file", () => dims)), values);
    saves++;
    if (hpts.allReduce(Math.max(...written), "sum") > 1) withSeveralWriters++;
  }
}
hpts.print(JSON.stringify({ saves, withSeveralWriters }));
