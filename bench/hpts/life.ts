import { ExtBlockRange, Procs2, overall, writeHalo, zeros, zerosLike } from "hpts";
import { checksum, measure, n, noise, steps } from "./harness";

const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));
let u = zeros([x, y], { dtype: "uint8" }),
  v = zerosLike(u);
overall(x, y, (i, j) => {
  u.set(i, j, noise(i.index, j.index) > 0.6 ? 1 : 0);
  v.set(i, j, u.at(i, j));
});

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      writeHalo(u);
      overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
        const around =
          u.at(i.minus(1), j.minus(1)) +
          u.at(i.minus(1), j) +
          u.at(i.minus(1), j.plus(1)) +
          u.at(i, j.minus(1)) +
          u.at(i, j.plus(1)) +
          u.at(i.plus(1), j.minus(1)) +
          u.at(i.plus(1), j) +
          u.at(i.plus(1), j.plus(1));
        v.set(i, j, around === 3 || (around === 2 && u.at(i, j) === 1) ? 1 : 0);
      });
      [u, v] = [v, u];
    }
  },
  () => checksum(u),
);
