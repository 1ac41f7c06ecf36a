// Conjugate gradients on a sparse matrix, kept as the columns and values of each row's entries: the voltages in a
// ring of resistors with far links, when each node leaks to earth and a unit current enters at node 0.
// Arguments: [nodes]
import {
  BlockRange,
  Procs1,
  at,
  broadcast,
  copy,
  dotProduct,
  gather,
  map,
  overall,
  print,
  sum,
  zeros,
  zerosLike,
} from "hpts";
import { wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 200_000, 3);
const leak = 0.01;
const far = Math.round(Math.sqrt(n));
const offsets = [0, 1, n - 1, far, n - far];
const width = offsets.length;

const rows = new BlockRange(n, new Procs1().dim(0));
const columns = zeros([rows, width], { dtype: "int32" });
const values = zeros([rows, width]);
overall(rows, width, (i, k) => {
  columns.set(i, k, (i.index + offsets[k.index]) % n);
  values.set(i, k, k.index === 0 ? 4 + leak : -1);
});

// The solution, its residual, the search direction, and q = A p.
const u = zeros([rows]);
const r = zerosLike(u);
const p = zerosLike(u);
const q = zerosLike(u);
const fetched = zerosLike(values);
at(rows, 0, i => r.set(i, 1));
copy(p, r);

let rho = dotProduct(r, r);
let iterations = 0;
while (rho > 1e-24) {
  gather(fetched, p, [columns]);
  overall(rows, i => {
    let total = 0;
    for (let k = 0; k < width; k++) total += values.at(i, k) * fetched.at(i, k);
    q.set(i, total);
  });
  const alpha = rho / dotProduct(p, q);
  map(u, (u, p) => u + alpha * p, u, p);
  map(r, (r, q) => r - alpha * q, r, q);
  const next = dotProduct(r, r);
  const beta = next / rho;
  map(p, (r, p) => r + beta * p, r, p);
  rho = next;
  iterations++;
}
print(
  `${iterations} iterations; the entry is at ${broadcast(u.section(0))} volts, and ${leak * sum(u)} amperes leak away`,
);
