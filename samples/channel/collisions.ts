// Ways in which a cell's populations relax toward their equilibrium.
import { DIRECTIONS, equilibrium, flowOf } from "./d2q9.js";
import type { Populations } from "./d2q9.js";

export abstract class Collision {
  /** The share of the way to equilibrium that gives the fluid its viscosity. */
  protected readonly rate: number;

  constructor(viscosity: number) {
    this.rate = 1 / (3 * viscosity + 0.5);
  }

  collide(populations: Populations): Populations {
    const balanced = equilibrium(flowOf(populations));
    const excess = populations.map((population, q) => population - balanced[q]);
    return populations.map((population, q) => population - this.loss(excess, q));
  }

  /** How much direction q gives up, given each direction's excess over equilibrium. */
  protected abstract loss(excess: Populations, q: number): number;
}

/** Bhatnagar, Gross and Krook's model. */
export class SingleRate extends Collision {
  protected loss(excess: Populations, q: number): number {
    return this.rate * excess[q];
  }
}

/** Relaxes the odd part at a rate of its own, which keeps walls halfway between cells at any viscosity. */
export class TwoRates extends Collision {
  private readonly oddRate = 1 / (3 / 16 / (1 / this.rate - 0.5) + 0.5);

  protected loss(excess: Populations, q: number): number {
    const ahead = excess[q];
    const behind = excess[DIRECTIONS[q].opposite];
    return 0.5 * (this.rate * (ahead + behind) + this.oddRate * (ahead - behind));
  }
}
