import { overall } from "hpts";
import { columns, newField, rows, share } from "./grid.js";
import type { Field } from "./grid.js";

/** Few sweeps do, as each step starts from the last one's pressure. */
const SWEEPS = 12;

/** Keeps a flow from piling up anywhere. */
export class Pressure {
  private now = newField();
  private next = newField();
  private readonly outflow = newField();

  project(u: Field, v: Field): void {
    const { outflow } = this;
    share([u, v]);
    overall(rows, columns, (i, j) => {
      outflow.set(i, j, (u.at(i, j.plus(1)) - u.at(i, j.minus(1)) + v.at(i.plus(1), j) - v.at(i.minus(1), j)) / 2);
    });
    for (let sweep = 0; sweep < SWEEPS; sweep++) this.relax();
    const p = this.now;
    overall(rows, columns, (i, j) => {
      u.set(i, j, u.at(i, j) - (p.at(i, j.plus(1)) - p.at(i, j.minus(1))) / 2);
      v.set(i, j, v.at(i, j) - (p.at(i.plus(1), j) - p.at(i.minus(1), j)) / 2);
    });
  }

  private relax(): void {
    const { now: p, next, outflow } = this;
    overall(rows, columns, (i, j) => {
      const around = p.at(i.minus(1), j) + p.at(i.plus(1), j) + p.at(i, j.minus(1)) + p.at(i, j.plus(1));
      next.set(i, j, (p.at(i, j) + around - outflow.at(i, j)) / 5);
    });
    share([next]);
    [this.now, this.next] = [next, p];
  }
}
