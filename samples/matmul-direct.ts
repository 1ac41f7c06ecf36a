// c = a b with no communication: each process holds the rows of a and the columns of b that its block of c needs.
// Arguments: [n]
import { BlockRange, Procs2, overall, print, zeros } from "hpts";
import { wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 1000);
const p = new Procs2();
const x = new BlockRange(n, p.dim(0)),
  y = new BlockRange(n, p.dim(1));

const a = zeros([x, n]); // copied along each row of the grid
const b = zeros([n, y]); // copied down each column
const c = zeros([x, y]);
overall(x, a.rng(1), (i, k) => a.set(i, k, (i.index + 2 * k.index) % 7));
overall(b.rng(0), y, (k, j) => b.set(k, j, (3 * k.index + j.index) % 5));

overall(x, y, (i, j) => {
  let total = 0;
  for (let k = 0; k < n; k++) total += a.at(i, k) * b.at(k, j);
  c.set(i, j, total);
});
print(c);
