import { allocate, barrier, checksum, share, table, thread, threads } from "./harness.mjs";

// A level has w points each way.
const sides = (a, at, w) => a[at - w] + a[at + w] + a[at - 1] + a[at + 1];

function relax({ u, f, w }, sweeps) {
  const [lo, hi] = share(1, w - 1);
  for (let half = 0; half < 2 * sweeps; half++) {
    for (let i = lo; i < hi; i++) {
      for (let at = i * w + 2 - ((i + half) & 1), end = i * w + w - 1; at < end; at += 2)
        u[at] = 0.25 * (f[at] + sides(u, at, w));
    }
    barrier();
  }
}

function residual({ u, f, r, w }) {
  const [lo, hi] = share(1, w - 1);
  for (let i = lo; i < hi; i++) {
    for (let at = i * w + 1, end = at + w - 2; at < end; at++) r[at] = f[at] + sides(u, at, w) - 4 * u[at];
  }
  barrier();
}

function restrict({ r, w }, { u, f, w: cw }) {
  const [lo, hi] = share(1, cw - 1);
  u.fill(0, lo * cw, hi * cw);
  for (let i = lo; i < hi; i++) {
    for (let j = 1, at = 2 * i * w + 2; j < cw - 1; j++, at += 2) {
      f[i * cw + j] =
        r[at] + 0.5 * sides(r, at, w) + 0.25 * (r[at - w - 1] + r[at - w + 1] + r[at + w - 1] + r[at + w + 1]);
    }
  }
  barrier();
}

function correct({ u, w }, { u: e, w: cw }) {
  const [lo, hi] = share(1, w - 1);
  for (let i = lo; i < hi; i++) {
    const odd = i & 1,
      next = odd ? cw : 1;
    for (let at = i * w + 1 + odd, end = i * w + w - 1, from = (i >> 1) * cw + odd; at < end; at += 2, from++)
      u[at] += 0.5 * (e[from] + e[from + next]);
  }
  barrier();
}

function vCycle(level) {
  relax(level, 2);
  if (!level.coarse) return;
  residual(level);
  restrict(level, level.coarse);
  vCycle(level.coarse);
  correct(level, level.coarse);
  relax(level, 1);
}

function largestResidual({ u, f, w }, parts) {
  const [lo, hi] = share(1, w - 1);
  let largest = 0;
  for (let i = lo; i < hi; i++) {
    for (let at = i * w + 1, end = at + w - 2; at < end; at++) {
      const size = Math.abs(f[at] + sides(u, at, w) - 4 * u[at]);
      if (size > largest) largest = size;
    }
  }
  parts[thread] = largest;
  barrier();
  return Math.max(...parts);
}

function makeLevel(w, f = allocate(Float64Array, w * w)) {
  return {
    w,
    f,
    u: allocate(Float64Array, w * w),
    r: allocate(Float64Array, w * w),
    coarse: w > 3 ? makeLevel((w + 1) / 2) : undefined,
  };
}

export const setUp = n => ({ finest: makeLevel(n, table(Float64Array, n, n)), parts: allocate(Float64Array, threads) });

let cycles = 0;

export function run({ finest, parts }, n, steps) {
  for (let step = 0; step < steps; step++) {
    finest.u.fill(0, ...share(0, n * n));
    barrier();
    for (; largestResidual(finest, parts) > 1e-8; cycles++) vCycle(finest);
  }
}

export const check = ({ finest }, n) => cycles * checksum(finest.u, n);
