import { CyclicRange, Procs2, full, overall } from "hpts";
import { checksum, measure, n, steps } from "./harness";

const p = new Procs2();
const x = new CyclicRange(n, p.dim(0)),
  y = new CyclicRange(n, p.dim(1));
const counts = full([x, y], 0, { dtype: "int32" });

measure(
  () => {
    overall(x, y, (i, j) => {
      const cr = (2.5 * j.index) / n - 2,
        ci = (2.5 * i.index) / n - 1.25;
      let zr = 0,
        zi = 0,
        count = 0;
      while (count < steps && zr * zr + zi * zi <= 4) {
        const next = zr * zr - zi * zi + cr;
        zi = 2 * zr * zi + ci;
        zr = next;
        count++;
      }
      counts.set(i, j, count);
    });
  },
  () => checksum(counts),
);
