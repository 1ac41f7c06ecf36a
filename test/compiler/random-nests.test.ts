// HPTS_FUZZ=5000 tries more nests; HPTS_FUZZ_SEED picks the first.
import { PRELUDE, randomNest } from "./support/random-nests";
import { build, outcomeOf, probeAll } from "./support/tiers";

const BATCH = 150,
  count = Number(process.env.HPTS_FUZZ ?? BATCH),
  firstSeed = Number(process.env.HPTS_FUZZ_SEED ?? 1);
const batches = Array.from({ length: Math.ceil(count / BATCH) }, (_, batch) => firstSeed + batch * BATCH);

function contrast(want, got) {
  const [a, b] = [want, got].map(({ results }) => results.split(/,| \| /)),
    k = a.findIndex((value, position) => value !== b[position]);
  return `expected ${a[k]} at ${k} and "${want.error}", got ${b[k]} and "${got.error}"`;
}

test.each(batches)(
  "random nests from seed %d give the same bits and errors in every tier",
  start => {
    const seeds = Array.from({ length: BATCH }, (_, k) => start + k);
    // Generated code compares things that the type checker can tell apart, and breaks rules on purpose.
    const dir = build(`// @ts-nocheck\n${PRELUDE}${seeds.map(randomNest).join("\n")}`);
    const ran = { simd: 0, wasm: 0, js: 0, library: 0 },
      differences: string[] = [];
    for (const processes of [1, 4]) {
      const expected = probeAll(dir, processes, { HPTS_TIER: "library" });
      for (const tier of ["simd", "wasm", "js"]) {
        const actual = probeAll(dir, processes, { HPTS_TIER: tier });
        for (const seed of seeds) {
          const [want, got] = [expected, actual].map(cases => outcomeOf(cases.get(`${seed}`)!));
          const wrong = want.findIndex(
            (outcome, process) => outcome.error !== got[process].error || outcome.results !== got[process].results,
          );
          if (wrong >= 0)
            differences.push(
              `seed ${seed}, ${tier}, process ${wrong} of ${processes}: ${contrast(want[wrong], got[wrong])}\n${randomNest(seed)}`,
            );
          if (actual.get(`${seed}`)![0].tiers.at(-1) === tier) ran[tier]++;
        }
      }
    }
    expect(differences.slice(0, 2).join("\n\n")).toBe("");
    // The comparison means something only if the tiers really ran.
    expect(ran.simd).toBeGreaterThan(0.15 * 2 * BATCH);
    expect(ran.wasm).toBeGreaterThan(0.6 * 2 * BATCH);
    expect(ran.js).toBeGreaterThan(0.7 * 2 * BATCH);
  },
  3_600_000,
);
