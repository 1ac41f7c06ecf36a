// Times a team's calls against a round trip to one bare worker thread, in alternating batches.
// Usage: node bench/tools/team.mjs
import { Worker } from "node:worker_threads";
import { Team } from "hpts/team";

const ROUNDS = 9;
const large = new Float64Array(2 ** 23).fill(1);

async function millisecondsEach(count, call) {
  const start = performance.now();
  for (let k = 0; k < count; k++) await call();
  return (performance.now() - start) / count;
}

async function compare(title, count, calls) {
  const times = Object.keys(calls).map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, call] of Object.values(calls).entries()) times[k].push(await millisecondsEach(count, call));
  }
  const medians = times.map(list => list.sort((a, b) => a - b)[ROUNDS >> 1]);
  console.log(title);
  Object.keys(calls).forEach((name, k) =>
    console.log(
      `  ${name.padEnd(20)}${medians[k].toFixed(3).padStart(9)} ms  ${(medians[k] / medians[0]).toFixed(2)}×`,
    ),
  );
}

const worker = new Worker(
  "const { parentPort } = require('node:worker_threads'); parentPort.on('message', () => parentPort.postMessage(0));",
  { eval: true },
);
let answer;
worker.on("message", () => answer());
const roundTrip = value => new Promise(resolve => ((answer = resolve), worker.postMessage(value)));

const teams = await Promise.all(
  [1, 2, 4].map(processes => Team.start(new URL("team-module.mjs", import.meta.url), { processes })),
);
const callsWith = (...args) => ({
  "bare worker": () => roundTrip(args),
  ...Object.fromEntries(teams.map(team => [`team of ${team.processes}`, () => team.call("nothing", ...args)])),
});

await compare("An empty call", 2000, callsWith());
await compare("A call with a 64 MiB argument", 2, callsWith(large));
await Promise.all([worker.terminate(), ...teams.map(team => team.close())]);
