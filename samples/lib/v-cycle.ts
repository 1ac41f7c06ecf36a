// Multigrid for 4u − (the sum of u's four neighbours) = f on the points 0 to n each way, with u = 0 on the boundary.
import { ExtBlockRange, Procs2, allReduce, overall, remap, writeHalo, zeros, zerosLike } from "hpts";
import type { DistArray, Location, Range } from "hpts";

export type Grid = DistArray<[Range, Range]>;

const p = new Procs2();

/** Blocks with one ghost cell on each side. */
export function layout(points: number): [Range, Range] {
  return [new ExtBlockRange(points, p.dim(0)), new ExtBlockRange(points, p.dim(1))];
}

function sides(a: Grid, i: Location, j: Location): number {
  return a.at(i.minus(1), j) + a.at(i.plus(1), j) + a.at(i, j.minus(1)) + a.at(i, j.plus(1));
}

function corners(a: Grid, i: Location, j: Location): number {
  return (
    a.at(i.minus(1), j.minus(1)) +
    a.at(i.minus(1), j.plus(1)) +
    a.at(i.plus(1), j.minus(1)) +
    a.at(i.plus(1), j.plus(1))
  );
}

function defect(u: Grid, f: Grid, i: Location, j: Location): number {
  return f.at(i, j) + sides(u, i, j) - 4 * u.at(i, j);
}

/** Gauss-Seidel: first the red points, where i + j is even, then the black ones. */
function relax(u: Grid, f: Grid, sweeps: number): void {
  const x = u.rng(0),
    y = u.rng(1),
    n = x.size() - 1;
  for (let half = 0; half < 2 * sweeps; half++) {
    writeHalo(u);
    overall(x.for(1, n - 1), i => {
      overall(y.for(2 - ((i.index + half) % 2), n - 1, 2), j => u.set(i, j, 0.25 * (f.at(i, j) + sides(u, i, j))));
    });
  }
}

/** The residual, averaged onto a grid of every second point. */
function coarseResidual(u: Grid, f: Grid): Grid {
  const x = u.rng(0),
    y = u.rng(1),
    n = x.size() - 1;
  using r = zerosLike(u),
    averaged = zeros([x.sub(0, n, 2), y.sub(0, n, 2)]);
  writeHalo(u);
  overall(x.for(1, n - 1), y.for(1, n - 1), (i, j) => r.set(i, j, defect(u, f, i, j)));
  writeHalo(r);
  overall(x.for(2, n - 2, 2), y.for(2, n - 2, 2), (i, j) =>
    averaged.set(i, j, r.at(i, j) + 0.5 * sides(r, i, j) + 0.25 * corners(r, i, j)),
  );
  const coarse = zeros(layout(n / 2 + 1));
  remap(coarse, averaged);
  return coarse;
}

/** Adds the interpolated error at the black points; the next relaxation recomputes the red ones from them. */
function correct(u: Grid, coarseError: Grid): void {
  const x = u.rng(0),
    y = u.rng(1),
    n = x.size() - 1;
  using e = zerosLike(u);
  remap(e.section([0, n, 2], [0, n, 2]), coarseError);
  writeHalo(e);
  overall(x.for(1, n - 1, 2), y.for(2, n - 2, 2), (i, j) =>
    u.set(i, j, u.at(i, j) + 0.5 * (e.at(i.minus(1), j) + e.at(i.plus(1), j))),
  );
  overall(x.for(2, n - 2, 2), y.for(1, n - 1, 2), (i, j) =>
    u.set(i, j, u.at(i, j) + 0.5 * (e.at(i, j.minus(1)) + e.at(i, j.plus(1)))),
  );
}

/** Improves u, by about a digit. */
export function vCycle(u: Grid, f: Grid): void {
  relax(u, f, 2);
  if (u.shape[0] === 3) return;
  using residual = coarseResidual(u, f),
    error = zerosLike(residual);
  vCycle(error, residual);
  correct(u, error);
  relax(u, f, 1);
}

export function largestResidual(u: Grid, f: Grid): number {
  const x = u.rng(0),
    y = u.rng(1),
    n = x.size() - 1;
  let largest = 0;
  writeHalo(u);
  overall(x.for(1, n - 1), y.for(1, n - 1), (i, j) => {
    largest = Math.max(largest, Math.abs(defect(u, f, i, j)));
  });
  return allReduce(largest, "max");
}
