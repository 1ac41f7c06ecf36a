import { mpich, threads } from "../support/launchers";
import { outputOf } from "../support/programs";
import { built } from "./support";

let cwd: string;
beforeAll(() => void (cwd = built(["sweeps.ts", "random-chains.mjs"])));

for (const [seed, [launcher, processes, tiles, tier]] of (
  [
    [threads, 1, "3x5x4", "simd"],
    [threads, 4, "5x3x2", "simd"],
    [mpich, 2, "4", "simd"],
    [threads, 2, "1x7x3", "native"],
  ] as const
).entries()) {
  launcher.test(`random chains on ${processes} by ${launcher.name}, in tiles of ${tiles}, on ${tier}`, () => {
    // Each native kernel costs a run of the C compiler.
    const { PROPERTY_SEED = `${seed}`, PROPERTY_EFFORT = tier === "native" ? "0.08" : "0.7" } = process.env;
    const env = { HPTS_TILING: tiles, HPTS_TIER: tier, PROPERTY_SEED, PROPERTY_EFFORT };
    const lines = outputOf(launcher.run(processes, ["random-chains.mjs"], { cwd, env, seconds: 170 })).split("\n");
    expect(lines.filter(line => line !== "" && !line.startsWith("ok "))).toEqual([]);
    expect(lines).toContain("ok most steps ran in tiles, on the tier that was asked for");
  });
}
