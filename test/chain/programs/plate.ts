// A step that is spread over a class and a function, in a file with no time loop.
import { ExtBlockRange, Procs2, overall, writeHalo, zeros } from "hpts";
import type { DistArray, Range } from "hpts";

export type Field = DistArray<[Range, Range]>;

const p = new Procs2();

function diffuse(v: Field, u: Field, rate: number): void {
  writeHalo(u, { mode: "cyclic" });
  overall(u.rng(0), u.rng(1), (i, j) =>
    v.set(i, j, rate * (u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1)))),
  );
}

export class Plate {
  readonly x: Range;
  readonly y: Range;
  u: Field;
  v: Field;
  steps = 0;

  constructor(n = 40) {
    this.x = new ExtBlockRange(n, p.dim(0));
    this.y = new ExtBlockRange(n, p.dim(1));
    this.u = zeros([this.x, this.y]);
    this.v = zeros([this.x, this.y]);
    overall(this.x, this.y, (i, j) => this.u.set(i, j, (7 * i.index + 3 * j.index) % 11));
  }

  step(rate = 0.24): void {
    diffuse(this.v, this.u, rate);
    [this.u, this.v] = [this.v, this.u];
    this.steps++;
  }
}
