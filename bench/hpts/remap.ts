import { BlockRange, Procs1, full, remap, zeros } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const x = new BlockRange(n, new Procs1().dim(0));
const rows = zeros([x, n]),
  columns = full([n, x], 0);
fillWithNoise(rows);

measure(
  () => {
    for (let step = 0; step < steps; step++) remap(columns, rows);
  },
  () => checksum(columns),
);
