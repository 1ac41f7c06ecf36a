import { threads } from "../support/launchers";
import { withCompiler } from "../support/native";
import { randomLoop } from "./random-loops";
import { buildLoops, outcomesOf } from "./support";

const BATCH = 16;
const FIRST = Number(process.env.HPTS_FUZZ_SEED ?? 1);
const BATCHES = Array.from(
  { length: Math.ceil(Number(process.env.HPTS_FUZZ ?? BATCH) / BATCH) },
  (_, b) => FIRST + b * BATCH,
);

withCompiler("random time loops", () => {
  test.each(BATCHES)("from seed %d equal library mode, and most run natively", first => {
    const loops = Array.from({ length: BATCH }, (_, k) => randomLoop(first + k));
    const cwd = buildLoops({ ...(loops as object) });
    for (const processes of [1, 2]) {
      const [expected, outcomes] = ["library", "native"].map(HPTS_TIER =>
        Object.values(outcomesOf(cwd, threads, processes, { HPTS_TIER })),
      );
      loops.forEach((loop, k) =>
        expect([first + k, loop, outcomes[k].left]).toEqual([first + k, loop, expected[k].left]),
      );
      expect(outcomes.map(({ obstacles }) => obstacles).join()).not.toMatch(/compiler failed/);
      expect(outcomes.filter(({ turns }) => turns >= 20).length).toBeGreaterThanOrEqual(0.75 * BATCH);
    }
  });
});
