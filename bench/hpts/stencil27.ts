import { ExtBlockRange, Procs3, allReduce, overall, writeHalo, zeros } from "hpts";
import { measure, n, noise, steps } from "./harness";

const p = new Procs3();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1)),
  z = new ExtBlockRange(n, p.dim(2));
let u = zeros([x, y, z]),
  v = zeros([x, y, z]);
overall(x, y, z, (i, j, k) => {
  const value = noise(i.index, j.index * n + k.index);
  u.set(i, j, k, value);
  v.set(i, j, k, value);
});

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      writeHalo(u);
      overall(x.for(1, n - 2), y.for(1, n - 2), z.for(1, n - 2), (i, j, k) => {
        const im = i.minus(1),
          ip = i.plus(1),
          jm = j.minus(1),
          jp = j.plus(1),
          km = k.minus(1),
          kp = k.plus(1);
        const faces =
          u.at(im, j, k) + u.at(ip, j, k) + u.at(i, jm, k) + u.at(i, jp, k) + u.at(i, j, km) + u.at(i, j, kp);
        const edges =
          u.at(im, jm, k) +
          u.at(im, jp, k) +
          u.at(ip, jm, k) +
          u.at(ip, jp, k) +
          u.at(im, j, km) +
          u.at(im, j, kp) +
          u.at(ip, j, km) +
          u.at(ip, j, kp) +
          u.at(i, jm, km) +
          u.at(i, jm, kp) +
          u.at(i, jp, km) +
          u.at(i, jp, kp);
        const corners =
          u.at(im, jm, km) +
          u.at(im, jm, kp) +
          u.at(im, jp, km) +
          u.at(im, jp, kp) +
          u.at(ip, jm, km) +
          u.at(ip, jm, kp) +
          u.at(ip, jp, km) +
          u.at(ip, jp, kp);
        v.set(i, j, k, 0.2 * u.at(i, j, k) + 0.06 * faces + 0.03 * edges + 0.01 * corners);
      });
      [u, v] = [v, u];
    }
  },
  () => {
    let total = 0;
    overall(x, y, z, (i, j, k) => {
      total += u.at(i, j, k) * noise(i.index + 1, j.index * n + k.index);
    });
    return allReduce(total, "sum");
  },
);
