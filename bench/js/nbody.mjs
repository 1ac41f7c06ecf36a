import { allocate, barrier, checksum, share, table } from "./harness.mjs";

const DT = 1e-3,
  SOFTENING = 1e-2;

/** A body is x, y, z and mass. */
function kick(velocity, bodies, i) {
  const x = bodies[4 * i],
    y = bodies[4 * i + 1],
    z = bodies[4 * i + 2];
  let ax = 0,
    ay = 0,
    az = 0;
  for (let k = 0; k < bodies.length; k += 4) {
    const dx = bodies[k] - x,
      dy = bodies[k + 1] - y,
      dz = bodies[k + 2] - z;
    const squared = dx * dx + dy * dy + dz * dz + SOFTENING;
    const pull = bodies[k + 3] / (squared * Math.sqrt(squared));
    ax += pull * dx;
    ay += pull * dy;
    az += pull * dz;
  }
  velocity[3 * i] += DT * ax;
  velocity[3 * i + 1] += DT * ay;
  velocity[3 * i + 2] += DT * az;
}

export const setUp = n => ({ bodies: table(Float64Array, n, 4), velocity: allocate(Float64Array, 3 * n) });

export function run({ bodies, velocity }, n, steps) {
  const [lo, hi] = share(0, n);
  for (let step = 0; step < steps; step++) {
    for (let i = lo; i < hi; i++) kick(velocity, bodies, i);
    barrier();
    for (let i = lo; i < hi; i++) for (let d = 0; d < 3; d++) bodies[4 * i + d] += DT * velocity[3 * i + d];
    barrier();
  }
}

export const check = ({ velocity }, n) => checksum(velocity, n);
