import path from "node:path";
import { merge } from "../bench/runner/results";
import { tables } from "../bench/runner/tables";
import { ROOT, outputOf, run } from "./support/programs";

const bench = (...args) =>
  run(process.execPath, [path.join(ROOT, "node_modules/tsx/dist/cli.mjs"), "bench/main.ts", ...args], { cwd: ROOT });

test("the hpts kernels agree with the hand-written JavaScript", () => {
  const lines = outputOf(bench("compute", "--small", "--peers", "hpts,js", "--processes", "2"))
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
  expect(lines).toEqual(kernels.map(kernel => `${kernel} on 2: hpts, js agree`));
});

test("the tables judge medians against the targets, and a later run replaces only its own rows", () => {
  const results = (...measurements) => ({ machine: "a machine", measurements, overheads: {} });
  const first = results(
    { id: "triad", processes: 1, seconds: { c: [1], hpts: [9] } },
    { id: "matmul", processes: 1, seconds: { c: [1], hpts: [0.25] } },
  );
  const second = results({ id: "triad", processes: 1, seconds: { c: [0.1, 0.1, 0.5], hpts: [0.1] } });
  const text = tables(merge(first, second)).replace(/ +/g, " ");
  expect(text).toContain("| Triad, 2²⁴ | 1 | 100 ±200% | 100 | 1.00 | ≤ 1.15 met |");
  expect(text).toContain("| 250 | 0.25 | ≤ 0.2 **missed** |");
  expect(text).toContain("| hpts ÷ C | 1 | 2 | 0.50 |");
});
