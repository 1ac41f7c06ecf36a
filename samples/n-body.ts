// Bodies under gravity. A copy of each process's block travels round a ring by `cshift`, and so meets every other block.
// Arguments: [bodies] [steps]
import { Procs1, broadcast, copy, cshift, overall, print, zeros, zerosLike } from "hpts";
import { endProgress, progress, wholeArgument } from "./lib/terminal.js";

const n = wholeArgument(0, 2048),
  steps = wholeArgument(1, 100, 0);
const DT = 0.01,
  SOFTENING = 0.01,
  X = 0,
  Y = 1,
  MASS = 2;

// A process dimension is also a range, with one location per process. Spare places in the last blocks have no mass.
const ring = new Procs1().dim(0),
  block = Math.ceil(n / ring.size());
const bodies = zeros([ring, block, 3]),
  visitors = zerosLike(bodies),
  velocity = zeros([ring, block, 2]);
const places = bodies.rng(1);

// A disc at rest, laid out like the seeds of a sunflower.
overall(ring, places, (p, i) => {
  const k = p.index * block + i.index,
    radius = Math.sqrt((k + 1) / n);
  bodies.set(p, i, X, radius * Math.cos(2.4 * k));
  bodies.set(p, i, Y, radius * Math.sin(2.4 * k));
  bodies.set(p, i, MASS, k < n ? 1 / n : 0);
});

for (let step = 1; step <= steps; step++) {
  copy(visitors, bodies);
  for (let turn = 0; turn < ring.size(); turn++) {
    overall(ring, places, (p, i) => {
      let ax = 0,
        ay = 0;
      for (let k = 0; k < block; k++) {
        const dx = visitors.at(p, k, X) - bodies.at(p, i, X),
          dy = visitors.at(p, k, Y) - bodies.at(p, i, Y);
        const squared = dx * dx + dy * dy + SOFTENING;
        const pull = visitors.at(p, k, MASS) / (squared * Math.sqrt(squared));
        ax += pull * dx;
        ay += pull * dy;
      }
      velocity.set(p, i, X, velocity.at(p, i, X) + DT * ax);
      velocity.set(p, i, Y, velocity.at(p, i, Y) + DT * ay);
    });
    cshift(visitors, visitors, 1);
  }
  overall(ring, places, (p, i) => {
    for (let d = X; d <= Y; d++) bodies.set(p, i, d, bodies.at(p, i, d) + DT * velocity.at(p, i, d));
  });
  progress(`step ${step} of ${steps}`);
}
endProgress();

// The order of the additions follows the number of processes, and so do the last digits.
const last = bodies.section(Math.floor((n - 1) / block), (n - 1) % block, ":");
print(
  `The outermost body has moved to (${broadcast(last.section(X)).toFixed(9)}, ${broadcast(last.section(Y)).toFixed(9)})`,
);
