// A fluid on a lattice whose ends are joined, pushed along x by a steady force.
import { ExtBlockRange, Procs2, full, overall, writeHalo, zeros, zerosLike } from "hpts";
import type { DistArray, Location, Range } from "hpts";
import type { Collision } from "./collisions.js";
import { DIRECTIONS, flowOf } from "./d2q9.js";
import type { Flow } from "./d2q9.js";
import type { Shape } from "./shapes.js";

type Field = DistArray<[Range, Range]>;

export interface Setup {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
  readonly collision: Collision;
  /** The momentum that a cell gains in a step. */
  readonly force: number;
}

export class Lattice {
  private readonly rows: Range;
  private readonly columns: Range;
  private readonly solid: DistArray<[Range, Range], "bool">;
  /** One field for each direction. */
  private populations: Field[];
  private next: Field[];

  constructor(private readonly setup: Setup) {
    const p = new Procs2();
    this.rows = new ExtBlockRange(setup.height, p.dim(0));
    this.columns = new ExtBlockRange(setup.width, p.dim(1));
    this.populations = DIRECTIONS.map(({ weight }) => full([this.rows, this.columns], weight));
    this.next = DIRECTIONS.map(({ weight }) => full([this.rows, this.columns], weight));
    this.solid = zeros([this.rows, this.columns], { dtype: "bool" });
    overall(this.rows, this.columns, (i, j) => {
      const point = { x: j.index, y: i.index };
      const isSolid = setup.shapes.some(shape => shape.contains(point));
      this.solid.set(i, j, isSolid);
    });
    writeHalo(this.solid, { mode: "cyclic" });
  }

  step(): void {
    const { collision, force } = this.setup;
    for (const field of this.populations) writeHalo(field, { mode: "cyclic" });
    this.forEachFluidCell((i, j) => {
      const arrived = DIRECTIONS.map((_, q) => this.arriving(i, j, q));
      collision.collide(arrived).forEach((population, q) => {
        const { dx, weight } = DIRECTIONS[q];
        this.next[q].set(i, j, population + 3 * weight * dx * force);
      });
    });
    [this.populations, this.next] = [this.next, this.populations];
  }

  /** A quantity in every cell; 0 in the solid ones. */
  measure(quantity: (flow: Flow) => number): Field {
    const values = zerosLike(this.populations[0]);
    this.forEachFluidCell((i, j) => {
      values.set(i, j, quantity(flowOf(this.populations.map(field => field.at(i, j)))));
    });
    return values;
  }

  /** What streams in from a neighbour. A solid one sends back what this cell sent toward it. */
  private arriving(i: Location, j: Location, q: number): number {
    const { dx, dy, opposite } = DIRECTIONS[q];
    return this.solid.at(i.minus(dy), j.minus(dx))
      ? this.populations[opposite].at(i, j)
      : this.populations[q].at(i.minus(dy), j.minus(dx));
  }

  private forEachFluidCell(visit: (i: Location, j: Location) => void): void {
    overall(this.rows, this.columns, (i, j) => {
      if (!this.solid.at(i, j)) visit(i, j);
    });
  }
}
