// Two beams of electrons pass through each other and break into vortices: particles in the cells of a periodic line.
// Arguments: [particles] [steps]
import {
  BlockRange,
  Procs1,
  dotProduct,
  gather,
  map,
  overall,
  prefix,
  print,
  random,
  scatter,
  sort,
  sum,
  zeros,
  zerosLike,
} from "hpts";
import { wholeArgument } from "./lib/terminal.js";

const count = wholeArgument(0, 200_000, 2);
const steps = wholeArgument(1, 200);
const cells = 64;
const length = 10;
const dx = length / cells;
const dt = 0.1;

const particles = new BlockRange(count, new Procs1().dim(0));
const x = zeros([particles]);
const v = zeros([particles]);
overall(particles, p => {
  x.set(p, length * random(1, p.index));
  v.set(p, p.index % 2 === 0 ? 1 : -1);
});

const cell = zerosLike(x, { dtype: "int32" });
const charge = zerosLike(x).fill(length / count);
const felt = zerosLike(x);
const net = zeros([cells]);
const field = zeros([cells]);

for (let step = 0; step <= steps; step++) {
  map(cell, position => Math.floor(position / dx) % cells, x);
  // Neighbours in space become neighbours in memory, and share a process.
  if (step % 20 === 0) sort(cell, x, v);

  // Gauss's law at the middle of each cell, on a background of ions.
  scatter(net.fill(-dx), charge, [cell], { combine: "sum" });
  prefix(field, net);
  map(field, (enclosed, own) => enclosed - own / 2, field, net);
  const mean = sum(field) / cells;
  map(field, e => e - mean, field);

  if (step % 50 === 0) {
    const kinetic = (0.5 * dotProduct(v, v) * length) / count;
    const electric = 0.5 * dotProduct(field, field) * dx;
    print(`t = ${(step * dt).toFixed(0)}: kinetic energy ${kinetic.toFixed(6)}, field energy ${electric.toFixed(6)}`);
  }

  gather(felt, field, [cell]);
  overall(particles, p => {
    v.set(p, v.at(p) + dt * felt.at(p));
    const moved = x.at(p) + dt * v.at(p);
    x.set(p, moved - length * Math.floor(moved / length));
  });
}
