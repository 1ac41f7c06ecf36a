// Flow past a post in a channel, by the lattice Boltzmann method.
// Arguments: [cells across] [steps] [one-rate or two-rates] [picture.png]
import { maxval, print, sum } from "hpts";
import { savePng } from "hpts/io";
import { endProgress, fail, outputPath, progress, wholeArgument } from "../lib/terminal.js";
import { SingleRate, TwoRates } from "./collisions.js";
import type { Collision } from "./collisions.js";
import { Lattice } from "./lattice.js";
import { channelWithPost } from "./shapes.js";

const VISCOSITY = 0.02;
/** The speed at which the middle of the channel would settle without the post. */
const TOP_SPEED = 0.3;

function collisionNamed(name: string): Collision {
  if (name === "one-rate") return new SingleRate(VISCOSITY);
  if (name === "two-rates") return new TwoRates(VISCOSITY);
  return fail(`Argument 3 is "${name}". Give one-rate or two-rates.`);
}

const height = wholeArgument(0, 100, 10);
const steps = wholeArgument(1, 10_000, 0);
const lattice = new Lattice({
  width: 4 * height,
  height,
  shapes: channelWithPost(height),
  collision: collisionNamed(process.argv[4] ?? "two-rates"),
  force: (8 * VISCOSITY * TOP_SPEED) / height ** 2,
});

for (let step = 1; step <= steps; step++) {
  lattice.step();
  progress(`step ${step} of ${steps}`);
}
endProgress();

const speed = lattice.measure(({ ux, uy }) => Math.sqrt(ux * ux + uy * uy));
const picture = outputPath(process.argv[5], "channel.png");
savePng(picture, speed);
print(`Mass ${sum(lattice.measure(flow => flow.density))}`);
print(`Momentum ${sum(lattice.measure(flow => flow.density * flow.ux))}`);
print(`Top speed ${maxval(speed)}\nSaved ${picture}`);
