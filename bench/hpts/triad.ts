import { BlockRange, Procs1, allReduce, full, overall, zeros } from "hpts";
import { measure, n, noise, steps } from "./harness";

const x = new BlockRange(n, new Procs1().dim(0));
let a = full([x], 0),
  b = zeros([x]);
const c = zeros([x]);
overall(x, i => {
  b.set(i, noise(0, i.index));
  c.set(i, noise(1, i.index));
});

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      overall(x, i => a.set(i, b.at(i) + 0.5 * c.at(i)));
      [a, b] = [b, a];
    }
  },
  () => {
    let total = 0;
    overall(x, i => {
      total += b.at(i) * noise(1, i.index);
    });
    return allReduce(total, "sum");
  },
);
