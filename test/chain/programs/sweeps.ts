// The loops that random chains are made of.
import { at, copy, map, on, overall, sum, writeHalo } from "hpts";
import type { CollapsedRange, DistArray, Range } from "hpts";

type Line = DistArray<[Range]>;
type Plane = DistArray<[Range, Range]>;
type Box = DistArray<[Range, Range, Range]>;
type Triplet = [number, number, number];

export interface Step {
  kind: string;
  /** Of any rank: each kind says which. */
  dst: unknown;
  src: unknown;
  triplets: Triplet[];
  /** An index and a shift for each dimension. */
  point: number[];
  shifts: number[];
  options: object;
  lines: Line[];
  family: Plane[];
  table: Float64Array;
}

function sweepLine({ kind, dst, src, triplets, shifts: [di] }: Step, t: number): void {
  const [v, u] = [dst as Line, src as Line];
  const x = u.rng(0).for(...triplets[0]);
  if (kind === "three") overall(x, i => v.set(i, 0.3 * (u.at(i.minus(1)) + u.at(i.plus(1))) + t));
  if (kind === "shifted") overall(x, i => v.set(i, 0.5 * v.at(i) + 0.4 * u.at(i.plus(di))));
}

function sweepPlane(
  { kind, dst, src, triplets, point, shifts: [di, dj], lines, family, table }: Step,
  t: number,
): void {
  const [v, u] = [dst as Plane, src as Plane];
  const [rows, columns] = [u.rng(0), u.rng(1)];
  const [x, y] = [rows.for(...triplets[0]), columns.for(...triplets[1])];
  const [alongX, alongY] = lines;
  const last = columns.size() - 1;
  switch (kind) {
    case "five":
      return overall(x, y, (i, j) =>
        v.set(i, j, 0.2 * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1))) + t),
      );
    case "diagonal":
      return overall(x, y, (i, j) => v.set(i, j, 0.4 * (u.at(i.minus(1), j.plus(1)) + u.at(i.plus(1), j))));
    case "shifted":
      return overall(x, y, (i, j) => v.set(i, j, 0.5 * v.at(i, j) + 0.4 * u.at(i.plus(di), j.plus(dj))));
    case "pushed":
      return overall(x, y, (i, j) => v.set(i.plus(1), j.minus(1), 0.9 * u.at(i, j) + j.index));
    case "by columns":
      return overall(y, x, (j, i) => v.set(i, j, 0.4 * (u.at(i.minus(1), j) + u.at(i, j.plus(1)))));
    case "both":
      return overall(x, y, (i, j) => {
        const old = v.at(i, j);
        v.set(i, j, 0.7 * u.at(i, j) + i.index);
        u.set(i, j, 0.8 * old - j.index);
      });
    case "red-black":
      return overall(x, i =>
        overall(columns.for((i.index + t) % 2, last, 2), j =>
          v.set(i, j, 0.2 * (v.at(i.minus(1), j) + v.at(i.plus(1), j) + v.at(i, j.minus(1)) + v.at(i, j.plus(1)))),
        ),
      );
    case "chosen":
      return overall(x, i => {
        const first = (i.index + t) % 2 === 0 ? 0 : 1;
        overall(columns.for(first, last, 2), j => v.set(i, j, 0.4 * (v.at(i.plus(1), j) + v.at(i, j.minus(1))) + 1));
      });
    case "chessboard":
      return overall(x, y, (i, j) => {
        if ((i.index + j.index) % 2 !== t % 2) return;
        v.set(i, j, 0.3 * (v.at(i.minus(1), j) + v.at(i.plus(1), j) + v.at(i, j.plus(1))) + u.at(i, j));
      });
    case "bishops":
      return overall(x, y, (i, j) => {
        if ((i.index ^ j.index) & 1) v.set(i, j, 0.4 * (v.at(i.minus(1), j.minus(1)) + v.at(i.plus(1), j.minus(1))));
      });
    case "stripes":
      return overall(x, y, (i, j) => {
        if ((2 * i.index + j.index) % 2 === 0) v.set(i, j, 0.4 * (v.at(i.minus(1), j) + v.at(i, j.plus(1))) + 1);
      });
    case "thirds":
      return overall(x, y, (i, j) => {
        if ((i.index + j.index) % 3 !== 0) v.set(i, j, 0.4 * (v.at(i.minus(1), j) + v.at(i, j.plus(1))) + 1);
      });
    case "running":
      return overall(x, i => {
        let total = 0;
        overall(y, j => v.set(i, j, (total = 0.5 * total + 0.4 * u.at(i, j))));
      });
    case "row":
      return at(rows, point[0], i => overall(y, j => v.set(i, j, u.at(i.plus(1), j) + 1)));
    case "column":
      return overall(x, i => at(columns, point[1], j => v.set(i, j, u.at(i, j.minus(1)) - 1)));
    case "source":
      return at(rows, point[0], i => at(columns, point[1], j => v.set(i, j, v.at(i, j) + Math.sin(t))));
    case "section": {
      const [to, from] = [v.section(point[0], ":"), u.section(point[0], ":")];
      return on(to.grp(), () => overall(y, j => to.set(j, 0.5 * from.at(j.plus(1)) + t)));
    }
    case "coarse": {
      const part = v.section(triplets[0], triplets[1]);
      return overall(part.rng(0), part.rng(1), (i, j) => part.set(i, j, 0.5 * part.at(i, j) + i.index));
    }
    case "coefficients":
      return overall(x, y, (i, j) => v.set(i, j, 0.5 * u.at(i, j) + alongX.at(i) - alongY.at(j)));
    case "new coefficients":
      overall(x, i => alongX.set(i, t + i.index));
      return overall(y, j => alongY.set(j, t - j.index));
    case "table":
      table[t % table.length] += 1;
      return overall(x, y, (i, j) => v.set(i, j, 0.5 * u.at(i, j) + table[j.index] + table[1]));
    case "family":
      return overall(x, y, (i, j) => {
        let total = 0;
        for (let k = 0; k < family.length; k++) total += family[k].at(i.minus(1), j);
        v.set(i, j, total / 40);
      });
    case "map":
      return void map(v, (a, b) => 0.5 * a - 0.25 * b, v, u);
  }
}

/** For arrays with no ghost cells. */
function sweepBare({ kind, dst, src, triplets }: Step, t: number): void {
  const [v, u] = [dst as Plane, src as Plane];
  const [x, y] = [u.rng(0).for(...triplets[0]), u.rng(1).for(...triplets[1])];
  if (kind === "add") overall(x, y, (i, j) => v.set(i, j, 0.5 * v.at(i, j) + 0.4 * u.at(i, j) + j.index + t));
}

/** For a sequential second dimension. */
function sweepRows({ kind, dst, src, triplets }: Step, t: number): void {
  const [v, u] = [dst, src] as DistArray<[Range, CollapsedRange]>[];
  const x = u.rng(0).for(...triplets[0]);
  const n = u.shape[1];
  if (kind === "integers")
    overall(x, i => {
      for (let j = 1; j < n; j++) v.set(i, j, 0.4 * (u.at(i.plus(1), j) + u.at(i, j - 1)));
    });
  if (kind === "locations") overall(x, n, (i, j) => v.set(i, j, 0.9 * u.at(i.minus(1), j) + t));
  if (kind === "reversed") overall(x, n, (i, j) => v.set(i, j, 0.9 * u.at(i, n - 1 - j.index)));
  if (kind === "wall") overall(x, i => v.set(i, 0, u.at(i, 1)));
}

function sweepBox({ kind, dst, src, triplets, point, shifts: [di, dj, dk] }: Step, t: number): void {
  const [v, u] = [dst as Box, src as Box];
  const [x, y, z] = [u.rng(0).for(...triplets[0]), u.rng(1).for(...triplets[1]), u.rng(2).for(...triplets[2])];
  if (kind === "seven")
    overall(x, y, z, (i, j, k) => {
      const low = u.at(i.minus(1), j, k) + u.at(i, j.minus(1), k) + u.at(i, j, k.minus(1));
      v.set(i, j, k, 0.15 * (low + u.at(i.plus(1), j, k) + u.at(i, j.plus(1), k) + u.at(i, j, k.plus(1))) + t);
    });
  if (kind === "shifted") overall(x, y, z, (i, j, k) => v.set(i, j, k, 0.9 * u.at(i.plus(di), j.plus(dj), k.plus(dk))));
  if (kind === "chessboard")
    overall(x, y, z, (i, j, k) => {
      if ((i.index + j.index + k.index + t) % 2 === 0)
        v.set(i, j, k, 0.3 * (v.at(i.minus(1), j, k) + v.at(i, j.plus(1), k) + v.at(i, j, k.minus(1))) + 1);
    });
  if (kind === "face") {
    const face = v.section(":", point[1], ":");
    on(face.grp(), () => overall(x, z, (i, k) => face.set(i, k, t + k.index)));
  }
}

/** For a short sequential dimension before the distributed ones. */
function sweepComponents({ kind, dst, src, triplets }: Step): void {
  const [v, u] = [dst, src] as DistArray<[CollapsedRange, Range, Range]>[];
  const [x, y] = [u.rng(1).for(...triplets[1]), u.rng(2).for(...triplets[2])];
  if (kind === "inside")
    overall(x, y, (i, j) => v.set(0, i, j, 0.4 * (u.at(1, i.plus(1), j) + u.at(0, i, j.minus(1)))));
  if (kind === "outside") overall(2, x, y, (c, i, j) => v.set(c, i, j, 0.4 * (u.at(0, i.minus(1), j) + u.at(1, i, j))));
}

function perform(family: string, step: Step, t: number, sums: number[]): void {
  if (step.kind === "halo") writeHalo(step.dst as Plane, step.options);
  else if (step.kind === "fill") (step.dst as Plane).fill(t);
  else if (step.kind === "copy") copy(step.dst as Plane, step.src as Plane);
  else if (step.kind === "sum") sums.push(sum(step.dst as Plane));
  else if (family === "line") sweepLine(step, t);
  else if (family === "plane") sweepPlane(step, t);
  else if (family === "bare") sweepBare(step, t);
  else if (family === "rows") sweepRows(step, t);
  else if (family === "box") sweepBox(step, t);
  else sweepComponents(step);
}

export function runChained(family: string, steps: Step[], sums: number[]): void {
  for (let t = 0; t < steps.length; t++) perform(family, steps[t], t, sums);
}

/** With no loop statement, nothing is put off. */
export function runInOrder(family: string, steps: Step[], sums: number[]): void {
  steps.forEach((step, t) => perform(family, step, t, sums));
}
