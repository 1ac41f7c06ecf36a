import { ExtBlockRange, Procs2, overall, processCount, processId, sum, writeHalo, zeros } from "hpts";
// @ts-expect-error This is not public, but tells how each loop ran.
import { observers } from "hpts/compiled";
import { GHOSTS } from "./settings.js";
import { mean } from "./stencil.js";

const p = new Procs2();

export function relax(n: number, steps: number) {
  const tiers = new Set<string>();
  observers.loop = ({ tier }: { tier: string }) => tiers.add(tier);
  const x = new ExtBlockRange(n, p.dim(0), GHOSTS);
  const y = new ExtBlockRange(n, p.dim(1), GHOSTS);
  let [u, v] = [zeros([x, y]), zeros([x, y])];
  overall(x, y, (i, j) => u.set(i, j, (i.index * j.index) / 7));
  const edge = zeros([x, y]);
  overall(x.for(1, n - 2), y, (i, j) => v.set(i, j, edge.at(i.plus(1), j)));
  for (let step = 0; step < steps; step++) {
    writeHalo(u);
    overall(x.for(1, n - 2), y.for(1, n - 2), (i, j) => {
      v.set(i, j, mean(u.at(i.minus(1), j), u.at(i.plus(1), j), u.at(i, j.minus(1)), u.at(i, j.plus(1))));
    });
    [u, v] = [v, u];
  }
  observers.loop = undefined;
  return { total: sum(u), tiers: [...tiers].join(), processes: processCount() };
}

export function fail(): void {
  const cause = Object.assign(new TypeError("a bad cell", { cause: { row: 3 } }), { status: 422 });
  if (processId() === processCount() - 1) throw new RangeError("no convergence", { cause }); // THROWS
}
