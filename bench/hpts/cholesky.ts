import { CyclicRange, Procs1, at, full, overall, remap, zeros } from "hpts";
import { checksum, measure, n, noise } from "./harness";

// a.at(j, r) is row r of column j: columns are dealt round-robin, and each is contiguous.
const x = new CyclicRange(n, new Procs1().dim(0));
const a = full([x, n], 0),
  pivot = zeros([n]);
overall(x, j => {
  for (let r = j.index; r < n; r++) a.set(j, r, noise(j.index, r) + (r === j.index ? n : 0));
});

measure(
  () => {
    for (let k = 0; k < n; k++) {
      at(x, k, j => {
        const root = Math.sqrt(a.at(j, k));
        for (let r = k; r < n; r++) a.set(j, r, a.at(j, r) / root);
      });
      remap(pivot.section([k + 1, n - 1]), a.section(k, [k + 1, n - 1]));
      overall(x.for(k + 1, n - 1), j => {
        for (let r = j.index; r < n; r++) a.set(j, r, a.at(j, r) - pivot.at(r) * pivot.at(j.index));
      });
    }
  },
  () => checksum(a),
);
