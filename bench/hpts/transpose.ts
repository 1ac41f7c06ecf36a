import { BlockRange, Procs1, full, transpose, zeros } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const x = new BlockRange(n, new Procs1().dim(0));
const a = zeros([x, n]),
  b = full([x, n], 0);
fillWithNoise(a);

measure(
  () => {
    for (let step = 0; step < steps; step++) transpose(b, a);
  },
  () => checksum(b),
);
