import { Team } from "hpts/team";
import { watchPointer } from "./pointer.js";

const canvas = document.querySelector("canvas")!;
const workers = document.querySelector("select")!;
const wander = document.querySelector("input")!;
const status = document.querySelector("output")!;
const takeStrokes = watchPointer(canvas);

const STEPS_PER_FRAME = 2;

/** Runs a new fluid until another number of workers is chosen. */
async function run(): Promise<void> {
  const chosen = workers.value;
  await using team = await Team.start<typeof import("./solver.js")>(new URL("./solver.js", import.meta.url), {
    processes: Number(chosen),
  });
  let [steps, busyMs] = [0, 0];
  while (workers.value === chosen) {
    const frame = new Promise(requestAnimationFrame);
    const start = performance.now();
    await team.with({ canvas }).call("advance", STEPS_PER_FRAME, takeStrokes(), wander.checked);
    steps += STEPS_PER_FRAME;
    busyMs += performance.now() - start;
    // The wait for the display is left out of the rate, so that a fast machine still shows what more workers gain.
    if (busyMs > 400) {
      status.value = `${Math.round((1000 * steps) / busyMs)} steps a second on ${team.processes} worker${team.processes > 1 ? "s" : ""}`;
      [steps, busyMs] = [0, 0];
    }
    await frame;
  }
}

const cores = navigator.hardwareConcurrency;
for (const count of new Set([1, 2, 4, 8, cores].sort((a, b) => a - b))) workers.add(new Option(String(count)));
workers.value = String(cores >= 4 ? 4 : cores);

try {
  for (;;) await run();
} catch (error) {
  status.value = String(error);
  throw error;
}
