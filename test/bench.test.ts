import path from "node:path";
import { merge } from "../bench/runner/results";
import { tables } from "../bench/runner/tables";
import { ROOT, outputOf, run } from "./support/programs";

const bench = (...args) =>
  run(process.execPath, [path.join(ROOT, "node_modules/tsx/dist/cli.mjs"), "bench/main.ts", ...args], { cwd: ROOT });

test("the hpts kernels agree with the hand-written JavaScript", () => {
  const lines = outputOf(bench("compute", "--small", "--peers", "hpts-simd,js", "--processes", "2"))
    .trim()
    .split("\n");
  const kernels = [
    "triad",
    "jacobi",
    "redblack",
    "stencil27",
    "multigrid",
    "matmul",
    "cholesky",
    "nbody",
    "mandelbrot",
    "filter",
    "life",
  ];
  expect(lines).toEqual(kernels.map(kernel => `${kernel} on 2: hpts-simd, js agree`));
});

const results = (...measurements) => ({
  machine: "a machine",
  measurements: measurements.map(measured => ({ suite: "main", processes: 1, ...measured })),
  overheads: {},
});
const text = results => tables(results).replace(/ +/g, " ");

test("the tables give ratios of medians, and their mean with and without the matrix product", () => {
  const shown = text(
    results(
      { id: "triad", seconds: { "c": [0.1, 0.1, 0.5], "hpts": [0.1], "hpts-first": [0.2] }, vectorBits: 256 },
      { id: "cholesky", seconds: { "c": [1], "hpts": [4], "hpts-first": [8] } },
      { id: "matmul", seconds: { "c": [1], "hpts": [0.25], "hpts-first": [0.5] } },
      { id: "channel", seconds: { c: [1], hpts: [9] } },
    ),
  );
  expect(shown).toContain("| Triad, 2²⁴ | 1 | 100 ms ±200% | 256 bits | 1.00 | 2.00 |");
  expect(shown).toContain("| All 3 | 1 | 1.00 | 2.00 |");
  expect(shown).toContain("| Without the matrix product | 1 | 2.00 | 4.00 |");
  expect(shown).toContain("| Lattice Boltzmann channel, 512² | 1 | 1000 ms | 9.00 |");
});

test("a later run replaces only its own rows, in its own suite", () => {
  const first = results(
    { id: "triad", seconds: { c: [1], hpts: [9] } },
    { id: "matmul", seconds: { c: [1], hpts: [0.25] } },
    { id: "triad", suite: "languages", seconds: { hpts: [1], js: [3] } },
  );
  const second = results({ id: "triad", seconds: { c: [1], hpts: [2] } });
  expect(merge(first, second).measurements).toEqual([...first.measurements.slice(1), ...second.measurements]);
});
