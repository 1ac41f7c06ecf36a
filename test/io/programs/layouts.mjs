// Saves and loads arrays of random layouts, and compares files and elements with plain serial ones.
import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import * as hpts from "hpts";
import { encodePng, loadCsv, loadNpy, saveCsv, saveNpy } from "hpts/io";

const FORMATS = {
  sequential: n => n,
  block: (n, dim) => new hpts.BlockRange(n, dim),
  ghosts: (n, dim) => new hpts.ExtBlockRange(n, dim, 2, 1),
  cyclic: (n, dim) => new hpts.CyclicRange(n, dim),
  blockCyclic: (n, dim) => new hpts.BlockCyclicRange(n, dim, n > 2000 ? 1500 : 3),
  irregular: (n, dim) =>
    new hpts.IrregRange(
      Array.from({ length: dim.size() }, (_, k) => (k === dim.size() - 1 ? n : 0)),
      dim,
    ),
  subrange: (n, dim) => new hpts.BlockCyclicRange(2 * n + 1, dim, 4).sub(2 * n, 1, -2),
};
const TYPES = { float64: Float64Array, float32: Float32Array, int32: Int32Array, uint8: Uint8Array };
const everyone = Array.from({ length: hpts.processCount() }, (_, k) => k);
const GRIDS = [
  new hpts.Procs2(),
  new hpts.Procs3(),
  new hpts.Procs1(),
  new hpts.Procs1({ members: everyone.slice(-2).reverse() }),
];

const layout = fc.record({
  grid: fc.nat(GRIDS.length - 1),
  turn: fc.nat(2),
  formats: fc.array(fc.constantFrom(...Object.keys(FORMATS)), { minLength: 3, maxLength: 3 }),
});
const cuts = fc.array(fc.constantFrom("whole", "whole", "inner", "reversed", "strided", "scalar"), {
  minLength: 3,
  maxLength: 3,
});
const caseOf = shape =>
  fc.record({ shape, dtype: fc.constantFrom(...Object.keys(TYPES)), saved: layout, loaded: layout, cuts });

function dimsOf({ grid, turn, formats }, shape) {
  const p = GRIDS[grid];
  return shape.map((n, d) => (d < p.shape.length ? FORMATS[formats[d]](n, p.dim((d + turn) % p.shape.length)) : n));
}

/** A section's subscript, and the indices that it selects. */
function cut(kind, n) {
  const all = Array.from({ length: n }, (_, k) => k);
  if (kind === "inner") return [[1, n - 2], all.slice(1, -1)];
  if (kind === "reversed") return [[n - 1, 0, -1], all.reverse()];
  if (kind === "strided") return [[0, n - 1, 2], all.filter(k => k % 2 === 0)];
  return kind === "scalar" && n > 0 ? [n - 1, [n - 1]] : [":", all];
}

function assertHolds(array, expected) {
  const { shape } = array,
    visit = (...locations) => {
      const flat = locations.reduce((total, location, d) => total * shape[d] + location.index, 0);
      if (array.at(...locations) !== expected(flat))
        assert.fail(`element ${flat} is ${array.at(...locations)}, not ${expected(flat)}`);
    };
  hpts.on(array.grp(), () =>
    shape.length === 0 ? visit() : hpts.overall(...shape.map((_, d) => array.rng(d)), visit),
  );
}

/** The same bytes as a column-major file of the reversed shape, which is the transpose. */
function writeTransposed(file, bytes, shape) {
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes
    .toString("latin1", 0, start)
    .replace("False", "True ")
    .replace(/\(.*\)/, text => `(${shape.toReversed().join(", ")})`.padEnd(text.length));
  fs.writeFileSync(file, Buffer.concat([Buffer.from(header, "latin1"), bytes.subarray(start)]));
}

function check({ shape, dtype, saved, loaded, cuts }) {
  const whole = TYPES[dtype].from({ length: shape.reduce((a, b) => a * b, 1) }, (_, k) => k * 1.1 + 1);
  const chosen = shape.map((n, d) => cut(cuts[d], n));
  const section = hpts
    .fromArray(whole, dimsOf(saved, shape), { dtype, on: GRIDS[saved.grid] })
    .section(...chosen.map(([subscript]) => subscript));
  const expected = TYPES[dtype].from(
    chosen.reduce((flats, [, indices], d) => flats.flatMap(flat => indices.map(k => flat * shape[d] + k)), [0]),
    flat => whole[flat],
  );
  const on = GRIDS[loaded.grid],
    dims = found => dimsOf(loaded, found);

  saveNpy("a.npy", section);
  const bytes = fs.readFileSync("a.npy");
  assert.ok(bytes.subarray(10 + bytes.readUInt16LE(8)).equals(Buffer.from(expected.buffer)), "the file's elements");
  for (const as of new Set([dtype, "float64"])) {
    const array = loadNpy("a.npy", dims, { dtype: as, on });
    assert.deepEqual(array.shape, section.shape);
    assertHolds(array, flat => expected[flat]);
  }
  if (section.shape.length !== 2 || expected.length === 0) return;

  const [rows, columns] = section.shape;
  if (hpts.processId() === 0) writeTransposed("t.npy", bytes, section.shape);
  assertHolds(
    loadNpy("t.npy", dims, { dtype, on }),
    flat => expected[(flat % rows) * columns + Math.floor(flat / rows)],
  );
  saveCsv("a.csv", section);
  assertHolds(loadCsv("a.csv", dims, { dtype, on }), flat => expected[flat]);
  assert.deepEqual(encodePng(section), encodePng(hpts.fromArray(expected, section.shape, { dtype })));
}

const small = fc.sample(caseOf(fc.array(fc.nat(11), { maxLength: 3, size: "max" })), { seed: 1, numRuns: 120 });
// These span several windows, stripes and batches, and have runs long enough to move directly.
const large = fc.sample(caseOf(fc.constantFrom([300_007], [33, 4500], [50_000, 3], [5, 7, 4200])), {
  seed: hpts.processCount(),
  numRuns: 8,
});
for (const item of [...small, ...large]) {
  try {
    check(item);
  } catch (cause) {
    throw new Error(JSON.stringify(item), { cause });
  }
}
if (hpts.processId() === 0) console.log(`${small.length + large.length} cases`);
