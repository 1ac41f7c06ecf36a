// The team's module. Its state lasts from call to call.
import { draw } from "hpts/team";
import { Fluid } from "./fluid/fluid.js";
import { wanderers } from "./fluid/spoons.js";
import type { Spoon } from "./fluid/spoons.js";

const fluid = new Fluid();
let step = 0;

/** Takes some steps with the user's spoons, and others that wander if asked to, and shows the result. */
export function advance(steps: number, spoons: Spoon[], wander: boolean): void {
  for (const end = step + steps; step < end; step++) fluid.step(wander ? [...spoons, ...wanderers(step)] : spoons);
  draw(fluid.picture());
}
