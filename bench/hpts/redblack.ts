import { ExtBlockRange, Procs2, overall, writeHalo, zeros } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));
const u = zeros([x, y]);
fillWithNoise(u);

measure(
  () => {
    for (let half = 0; half < 2 * steps; half++) {
      writeHalo(u);
      overall(x.for(1, n - 2), i => {
        overall(y.for(1 + ((i.index + half) % 2), n - 2, 2), j => {
          u.set(i, j, 0.25 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))));
        });
      });
    }
  },
  () => checksum(u),
);
