// The cost of a call with almost no data: over its first calls, and once warm. Prints a line of JSON for each.
import * as hp from "hpts";
import { milliseconds } from "./timing.js";

const CALLS = 4000;
const line = new hp.Procs1().dim(0);
const x = new hp.BlockRange(CALLS + 8, line);
const [a, b] = [hp.fillRandom(hp.zeros([x]), 1), hp.fillRandom(hp.zeros([x]), 2)];
const small = hp.full([new hp.ExtBlockRange(8, line)], 1);
const replicated = hp.full([8], 1);

const CASES: Record<string, (k: number) => unknown> = {
  "`writeHalo` of 8": () => hp.writeHalo(small),
  "`collect` of 8": () => hp.collect(small),
  "`collect` of 8, replicated": () => hp.collect(replicated),
  "`dotProduct` of 8": () => hp.dotProduct(small, small),
  "`broadcast(a.section(k))`": k => hp.broadcast(a.section(k)),
  "`remap` of 8, reversed, moving": k => hp.remap(b.section([k, k + 7]), a.section([k + 7, k, -1])),
  "`dotProduct` of 8, reversed, moving": k => hp.dotProduct(b.section([k, k + 7]), a.section([k + 7, k, -1])),
  "`remap` of 1 to 4,000, reversed": k => hp.remap(b.section([0, k]), a.section([k, 0, -1])),
  "`dotProduct` of 1 to 4,000, reversed": k => hp.dotProduct(b.section([0, k]), a.section([k, 0, -1])),
};

for (const [name, call] of Object.entries(CASES)) {
  const rounds = Array.from({ length: 10 }, () =>
    milliseconds(() => {
      for (let k = 0; k < CALLS; k++) call(k);
    }),
  );
  hp.print(JSON.stringify({ name, first: (1000 * rounds[0]) / CALLS, warm: (1000 * Math.min(...rounds)) / CALLS }));
}
