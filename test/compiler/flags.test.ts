import { withWideVectors } from "../support/native";
import { PRELUDE } from "./support/random-nests";
import { build, outcomeOf, probeAll } from "./support/tiers";

withWideVectors("a test of flags beside doubles", () => {
  test("gets lanes in native code alone, with library mode's bits", () => {
    const dir = build(
      `// @ts-nocheck\n${PRELUDE}probe("flags", () => {
  const x = new hp.BlockRange(7, p.dim(0)), u = seeded(hp.zeros([x, 61]), 1, 0.1);
  const flags = seeded(hp.zeros([x, 61], { dtype: "int32" }), 2, 0.3);
  return [() => overall(x, 61, (i, j) => u.set(i, j, flags.at(i, j) & 4 ? u.at(i, j) : -1)), () => [u]];
});`,
      { noCheck: true },
    );
    const [library, simd, native] = ["library", "simd", "native"].map(HPTS_TIER =>
      probeAll(dir, 1, { HPTS_TIER }).get("flags")!,
    );
    expect([simd, native].map(outcomeOf)).toEqual([library, library].map(outcomeOf));
    expect([simd, native].map(([{ tiers, applied }]) => [...tiers, applied.includes("f64 lanes")])).toEqual([
      ["wasm", false],
      ["native", true],
    ]);
  });
});
