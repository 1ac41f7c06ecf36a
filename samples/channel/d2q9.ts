// The nine velocities of the lattice, and the fluid that their populations describe.

export interface Direction {
  readonly dx: number;
  readonly dy: number;
  readonly weight: number;
  /** The position of the reverse direction in DIRECTIONS. */
  readonly opposite: number;
}

export const DIRECTIONS: readonly Direction[] = [
  { dx: 0, dy: 0, weight: 4 / 9, opposite: 0 },
  { dx: 1, dy: 0, weight: 1 / 9, opposite: 3 },
  { dx: 0, dy: 1, weight: 1 / 9, opposite: 4 },
  { dx: -1, dy: 0, weight: 1 / 9, opposite: 1 },
  { dx: 0, dy: -1, weight: 1 / 9, opposite: 2 },
  { dx: 1, dy: 1, weight: 1 / 36, opposite: 7 },
  { dx: -1, dy: 1, weight: 1 / 36, opposite: 8 },
  { dx: -1, dy: -1, weight: 1 / 36, opposite: 5 },
  { dx: 1, dy: -1, weight: 1 / 36, opposite: 6 },
];

/** How much of a cell's fluid moves in each direction. */
export type Populations = readonly number[];

export interface Flow {
  readonly density: number;
  readonly ux: number;
  readonly uy: number;
}

export function flowOf(populations: Populations): Flow {
  const moment = (factor: (direction: Direction) => number): number =>
    populations.reduce((total, population, q) => total + factor(DIRECTIONS[q]) * population, 0);
  const density = moment(() => 1);
  return { density, ux: moment(({ dx }) => dx) / density, uy: moment(({ dy }) => dy) / density };
}

export function equilibrium({ density, ux, uy }: Flow): Populations {
  const still = 1 - 1.5 * (ux * ux + uy * uy);
  return DIRECTIONS.map(({ dx, dy, weight }) => {
    const along = 3 * (dx * ux + dy * uy);
    return weight * density * (still + along + 0.5 * along * along);
  });
}
