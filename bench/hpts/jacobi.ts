import { ExtBlockRange, Procs2, overall, writeHalo, zeros } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));
let u = zeros([x, y]),
  v = zeros([x, y]);
fillWithNoise(u);
fillWithNoise(v);

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      writeHalo(u);
      overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
        v.set(i, j, 0.25 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))));
      });
      [u, v] = [v, u];
    }
  },
  () => checksum(u),
);
