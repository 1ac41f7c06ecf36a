import { BlockRange, Procs1, overall, sum, zeros } from "hpts";
import { measure, n, noise, steps } from "./harness";

const x = new BlockRange(n, new Procs1().dim(0));
const a = zeros([x]);
overall(x, i => a.set(i, (noise(0, i.index) - 0.3) * (1 + 1000 * noise(1, i.index))));

let total = 0;
measure(
  () => {
    for (let step = 0; step < steps; step++) total += sum(a);
  },
  () => total,
);
