import { BlockRange, Procs1, overall, remap, zeros } from "hpts";
import { checksum, fillWithNoise, measure, n, steps } from "./harness";

const DT = 1e-3,
  SOFTENING = 1e-2;
const x = new BlockRange(n, new Procs1().dim(0));
// A body is x, y, z and mass.
const own = zeros([x, 4]),
  all = zeros([n, 4]),
  velocity = zeros([x, 3]);
fillWithNoise(own);

measure(
  () => {
    for (let step = 0; step < steps; step++) {
      remap(all, own);
      overall(x, i => {
        let ax = 0,
          ay = 0,
          az = 0;
        for (let k = 0; k < n; k++) {
          const dx = all.at(k, 0) - own.at(i, 0),
            dy = all.at(k, 1) - own.at(i, 1),
            dz = all.at(k, 2) - own.at(i, 2);
          const squared = dx * dx + dy * dy + dz * dz + SOFTENING;
          const pull = all.at(k, 3) / (squared * Math.sqrt(squared));
          ax += pull * dx;
          ay += pull * dy;
          az += pull * dz;
        }
        velocity.set(i, 0, velocity.at(i, 0) + DT * ax);
        velocity.set(i, 1, velocity.at(i, 1) + DT * ay);
        velocity.set(i, 2, velocity.at(i, 2) + DT * az);
      });
      overall(x, i => {
        for (let d = 0; d < 3; d++) own.set(i, d, own.at(i, d) + DT * velocity.at(i, d));
      });
    }
  },
  () => checksum(velocity),
);
