// c = a b for matrices of any layout: remap brings the operands to where the direct product wants them.
// Arguments: [n]
import { BlockCyclicRange, BlockRange, CyclicRange, Procs1, Procs2, on, overall, print, remap, zeros } from "hpts";
import type { DistArray, Range } from "hpts";
import { wholeArgument } from "./lib/terminal.js";

type Matrix = DistArray<[Range, Range]>;

function multiply(c: Matrix, a: Matrix, b: Matrix): void {
  const x = c.rng(0),
    y = c.rng(1),
    depth = a.shape[1],
    group = c.grp();
  const left = zeros([x, depth], { on: group }),
    right = zeros([depth, y], { on: group });
  remap(left, a);
  remap(right, b);
  on(group, () => {
    overall(x, y, (i, j) => {
      let dot = 0;
      for (let k = 0; k < depth; k++) dot += left.at(i, k) * right.at(k, j);
      c.set(i, j, dot);
    });
  });
}

const n = wholeArgument(0, 1000);
const grid = new Procs2(),
  line = new Procs1();

// Three layouts on two grids, with nothing in common.
const a = zeros([new CyclicRange(n, line.dim(0)), n]);
const b = zeros([new BlockCyclicRange(n, grid.dim(1), 4), new CyclicRange(n, grid.dim(0))]);
const c = zeros([new BlockRange(n, grid.dim(0)), new BlockRange(n, grid.dim(1))]);
overall(a.rng(0), a.rng(1), (i, k) => a.set(i, k, (i.index + 2 * k.index) % 7));
overall(b.rng(0), b.rng(1), (k, j) => b.set(k, j, (3 * k.index + j.index) % 5));

multiply(c, a, b);
print(c);
