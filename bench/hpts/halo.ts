import { ExtBlockRange, Procs2, allReduce, overall, writeHalo, zeros } from "hpts";
import { fillWithNoise, measure, n, steps } from "./harness";

const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0)),
  y = new ExtBlockRange(n, p.dim(1));
const u = zeros([x, y]);
fillWithNoise(u);

measure(
  () => {
    for (let step = 0; step < steps; step++) writeHalo(u);
  },
  () => {
    let total = 0;
    overall(x.for(1, n - 2), y, (i, j) => {
      total += u.at(i.minus(1), j) * u.at(i.plus(1), j);
    });
    return allReduce(total, "sum");
  },
);
