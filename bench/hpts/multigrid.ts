import { full, zerosLike } from "hpts";
import { largestResidual, layout, vCycle } from "../../samples/lib/v-cycle";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const u = full(layout(n), 0),
  f = zerosLike(u);
fillWithNoise(f);
let cycles = 0;

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      u.fill(0);
      for (; largestResidual(u, f) > 1e-8; cycles++) vCycle(u, f);
    }
  },
  () => cycles * checksum(u),
);
