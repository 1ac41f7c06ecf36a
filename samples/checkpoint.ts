// A drum skin under random taps. It saves a checkpoint as it goes; run it again with more steps, on any number of
// processes, and it resumes with the bits that one long run would have.
// Arguments: [steps in all] [checkpoint.npz]
import fs from "node:fs";
import { ExtBlockRange, Procs2, broadcast, dotProduct, overall, print, randomNormal, writeHalo, zeros } from "hpts";
import { loadNpy, saveNpz } from "hpts/io";
import { outputPath, wholeArgument } from "./lib/terminal.js";

const steps = wholeArgument(0, 1000);
const file = outputPath(process.argv[3], "checkpoint.npz");
const n = 128;
const dt = 0.5;
const p = new Procs2();
const x = new ExtBlockRange(n, p.dim(0));
const y = new ExtBlockRange(n, p.dim(1));

// One process looks, so that all agree.
const resumes = broadcast(fs.existsSync(file));
const u = resumes ? loadNpy(file, () => [x, y], { name: "u" }) : zeros([x, y]);
const v = resumes ? loadNpy(file, () => [x, y], { name: "v" }) : zeros([x, y]);
let step = resumes ? loadNpy(file, () => [], { name: "step" }).at() : 0;
print(`Starting at step ${step}`);

while (step < steps) {
  writeHalo(u, { mode: "constant" });
  overall(x, y, (i, j) => {
    const pull = u.at(i.minus(1), j) + u.at(i.plus(1), j) + u.at(i, j.minus(1)) + u.at(i, j.plus(1)) - 4 * u.at(i, j);
    // The step is the stream, so the generator has no state to save.
    const tap = 0.01 * randomNormal(7, i.index * n + j.index, step);
    v.set(i, j, 0.99 * v.at(i, j) + dt * pull + tap);
  });
  overall(x, y, (i, j) => u.set(i, j, u.at(i, j) + dt * v.at(i, j)));
  step++;
  if (step % 100 === 0 || step === steps) saveNpz(file, { u, v, step });
}
print(`At step ${step} the mean square height is ${dotProduct(u, u) / n ** 2}`);
