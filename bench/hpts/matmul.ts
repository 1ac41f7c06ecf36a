import { BlockRange, Procs2, full, overall, zeros } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const p = new Procs2();
const x = new BlockRange(n, p.dim(0)),
  y = new BlockRange(n, p.dim(1));
const a = zeros([x, n]),
  b = zeros([n, y]),
  c = full([x, y], 0);
fillWithNoise(a);
fillWithNoise(b);

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      overall(x, y, (i, j) => {
        let total = 0;
        for (let k = 0; k < n; k++) total += a.at(i, k) * b.at(k, j);
        c.set(i, j, total);
      });
    }
  },
  () => checksum(c),
);
