import { mpich, threads } from "../support/launchers";
import { outputOf } from "../support/programs";
import { built } from "./support";

let cwd: string;
beforeAll(() => void (cwd = built(["sweeps.ts", "random-chains.mjs"])));

for (const [seed, [launcher, processes, tiles, tier]] of (
  [
    [threads, 1, "3x5x4", "simd"],
    [threads, 2, "1x7", "native"],
    [threads, 4, "5x3x2", "simd"],
    [mpich, 3, "4", "simd"],
  ] as const
).entries()) {
  launcher.test(`random chains on ${processes} by ${launcher.name}, in tiles of ${tiles}, on ${tier}`, () => {
    const env = { HPTS_TILING: tiles, HPTS_TIER: tier, PROPERTY_SEED: process.env.PROPERTY_SEED ?? `${seed}` };
    const lines = outputOf(launcher.run(processes, ["random-chains.mjs"], { cwd, env, seconds: 170 })).split("\n");
    expect(lines.filter(line => line !== "" && !line.startsWith("ok "))).toEqual([]);
    expect(lines).toContain("ok most steps ran in tiles, on the tier that was asked for");
  });
}
