// Factors a matrix as L Lᵀ, in place. Its columns are dealt round-robin, so all processes stay busy to the end.
// Arguments: [n]
import { CyclicRange, Procs1, at, overall, print, remap, zeros } from "hpts";
import { endProgress, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 600);
const columns = new CyclicRange(n, new Procs1().dim(0));
const a = zeros([n, columns]),
  rows = a.rng(0);
const finished = zeros([rows]); // every process has a copy

// The lower triangle of the Lehmer matrix.
overall(columns, j => {
  for (let i = j.index; i < n; i++) a.set(i, j, (j.index + 1) / (i + 1));
});

for (let k = 0; k < n; k++) {
  at(columns, k, j => {
    const root = Math.sqrt(a.at(k, j));
    for (let i = k; i < n; i++) a.set(i, j, a.at(i, j) / root);
  });
  // Copying to a replicated array is a broadcast.
  remap(finished, a.section(":", k));
  overall(rows.for(k + 1, n - 1), i => {
    overall(columns.for(k + 1, i.index), j => a.set(i, j, a.at(i, j) - finished.at(i) * finished.at(j.index)));
  });
  progress(`column ${k + 1} of ${n}`);
}
endProgress();
print(a);
