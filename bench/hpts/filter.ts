import { ExtBlockRange, Procs2, overall, writeHalo, zeros, zerosLike } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0), 2),
  y = new ExtBlockRange(n, p.dim(1), 2);
const weights = Float32Array.from({ length: 25 }, (_, k) => (k + 1) / 325);
let u = zeros([x, y], { dtype: "float32" }),
  v = zerosLike(u);
fillWithNoise(u);
fillWithNoise(v);

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      writeHalo(u);
      overall(x.for(2, n - 3), y.for(2, n - 3), (i, j) => {
        let total = 0;
        for (let di = -2; di <= 2; di++) {
          for (let dj = -2; dj <= 2; dj++) total += weights[5 * di + dj + 12] * u.at(i.plus(di), j.plus(dj));
        }
        v.set(i, j, total);
      });
      [u, v] = [v, u];
    }
  },
  () => checksum(u),
);
