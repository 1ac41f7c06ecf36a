// An incompressible fluid with three dyes in it, by Jos Stam's method of stable fluids.
import { overall, zeros } from "hpts";
import type { Picture } from "hpts/io";
import { advect } from "./advect.js";
import { REACH, SIZE, columns, newField, rows, share } from "./grid.js";
import { Pressure } from "./pressure.js";
import { tint } from "./spoons.js";
import type { Spoon } from "./spoons.js";
import { swirl } from "./swirl.js";

/** In cells. */
const SPOON_RADIUS = 11;
/** The parts of the speed and of the dye that outlast a step. */
const SPEED_KEPT = 0.996;
const DYE_KEPT = 0.994;

export class Fluid {
  private velocity = [newField(), newField()];
  private dyes = [newField(), newField(), newField()];
  private spareVelocity = this.velocity.map(newField);
  private spareDyes = this.dyes.map(newField);
  private readonly pressure = new Pressure();
  private readonly pixels = zeros([rows, columns, 3], { dtype: "uint8" });

  step(spoons: readonly Spoon[]): void {
    for (const spoon of spoons) this.stir(spoon);
    const { velocity, dyes, spareVelocity, spareDyes } = this;
    const [u, v] = velocity;
    swirl(u, v, spareDyes[0]);
    this.pressure.project(u, v);
    share([...velocity, ...dyes], REACH);
    advect(spareVelocity, velocity, u, v, SPEED_KEPT);
    advect(spareDyes, dyes, u, v, DYE_KEPT);
    [this.velocity, this.spareVelocity] = [spareVelocity, velocity];
    [this.dyes, this.spareDyes] = [spareDyes, dyes];
  }

  picture(): Picture {
    const { dyes, pixels } = this;
    overall(rows, columns, (i, j) => {
      for (let c = 0; c < 3; c++) pixels.set(i, j, c, 255 * Math.sqrt(Math.min(1, dyes[c].at(i, j))));
    });
    return pixels;
  }

  private stir({ x, y, dx, dy, hue }: Spoon): void {
    const { velocity, dyes } = this;
    const [u, v] = velocity;
    const colour = dyes.map((_, channel) => 1.2 * tint(hue, channel));
    const [row, column] = [y * SIZE, x * SIZE];
    const from = (centre: number): number => Math.max(0, Math.floor(centre - SPOON_RADIUS));
    const to = (centre: number): number => Math.min(SIZE - 1, Math.ceil(centre + SPOON_RADIUS));
    overall(rows.for(from(row), to(row)), columns.for(from(column), to(column)), (i, j) => {
      const distance = ((i.index - row) ** 2 + (j.index - column) ** 2) / SPOON_RADIUS ** 2;
      const grip = 0.5 * Math.max(0, 1 - distance) ** 2;
      u.set(i, j, u.at(i, j) + grip * (dx * SIZE - u.at(i, j)));
      v.set(i, j, v.at(i, j) + grip * (dy * SIZE - v.at(i, j)));
      for (let c = 0; c < 3; c++) dyes[c].set(i, j, dyes[c].at(i, j) + grip * (colour[c] - dyes[c].at(i, j)));
    });
  }
}
