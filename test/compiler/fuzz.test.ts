// HPTS_FUZZ=5000 tries more cases of each kind; HPTS_FUZZ_SEED picks the first.
import { PRELUDE, randomNest } from "./support/random-nests";
import { PROGRAM_PRELUDE, randomProgram } from "./support/random-programs";
import { randomSweep } from "./support/random-sweeps";
import { shrink } from "./support/shrink";
import { build, outcomeOf, probeAll } from "./support/tiers";

const BATCH = 150;
/** Each of these costs a run of the C compiler. */
const NATIVE_CASES = 20;
const count = Number(process.env.HPTS_FUZZ ?? BATCH);
const firstSeed = Number(process.env.HPTS_FUZZ_SEED ?? 1);
const batches = Array.from({ length: Math.ceil(count / BATCH) }, (_, batch) => firstSeed + batch * BATCH);

/** With the least share of cases that must really run on each tier, for the comparison to mean something. */
const KINDS = [
  { kind: "nests", write: randomNest, floors: { simd: 0.15, wasm: 0.6, js: 0.7, native: 0.5 } },
  { kind: "programs", write: randomProgram, floors: { simd: 0.08, wasm: 0.45, js: 0.5, native: 0.3 } },
  { kind: "sweeps", write: randomSweep, floors: { simd: 0.3, wasm: 0.8, js: 0.8, native: 0.7 } },
];

const OPTIMISATIONS = [
  "convertBranches",
  "closeScopes",
  "lowerInexactCounts",
  "hoistInvariants",
  "hoistChecks",
  "keepInRegisters",
  "shareLoads",
  "f64 lanes",
  "i32 lanes",
  "i16 lanes",
  "i8 lanes",
  "bytes lanes",
  "serial lanes",
  "trigger",
  "retreat",
  "gather",
  "jam",
  "tile",
  "unroll",
  "peelBorders",
  "splitAtElement",
  "interchange",
  "narrowSums",
  "jam in order",
  "chain",
  "shortcut",
];
const applied = new Set<string>();

// Generated code compares things that the type checker can tell apart, and breaks rules on purpose.
const buildCases = (cases: string[]) =>
  build(`// @ts-nocheck\n${PRELUDE}${PROGRAM_PRELUDE}${cases.join("\n")}`, { noCheck: true, sourceMap: false });

/** "tiled" is the simd tier within a time loop, in tiny tiles, and "rehearsed" is the same tier entered by shortcuts. */
const settingsFor = (tier: string): Record<string, string> =>
  ({
    tiled: { HPTS_TIER: "simd", HPTS_TILING: "2x3x2" },
    rehearsed: { HPTS_TIER: "simd", PROBE_REHEARSE: "1" },
  })[tier] ?? { HPTS_TIER: tier };

function differenceOf(expected, actual): string | undefined {
  const fault = actual
    .flatMap(({ reasons }) => reasons)
    .find(reason => /compiler failed|WebAssembly\.|changes as it is read/.test(reason));
  const [want, got] = [expected, actual].map(outcomeOf);
  const process = want.findIndex((outcome, k) => outcome.error !== got[k].error || outcome.results !== got[k].results);
  if (process < 0) return fault;
  const [a, b] = [want, got].map(outcomes => outcomes[process].results.split(/,| \| /));
  const k = a.findIndex((value, position) => value !== b[position]);
  return `process ${process} expected ${a[k]} at ${k} and "${want[process].error}", got ${b[k]} and "${got[process].error}"`;
}

function report(source: string, tier: string, processes: number, difference: string): string {
  const smallest = shrink(
    source,
    candidates => {
      const dir = buildCases(candidates.map((text, k) => text.replace(/probe\("\d+"/, `probe("${k}"`)));
      const [expected, actual] = ["library", tier].map(setting => probeAll(dir, processes, settingsFor(setting)));
      return candidates.map((_, k) => differenceOf(expected.get(`${k}`), actual.get(`${k}`)) !== undefined);
    },
    Number(process.env.HPTS_FUZZ_SHRINK ?? 12),
  );
  return `${tier} on ${processes} processes: ${difference}${smallest}`;
}

describe.each(KINDS)("random $kind", ({ write, floors }) => {
  const tally = Object.fromEntries(Object.keys(floors).map(tier => [tier, { tried: 0, ran: 0 }]));

  test.each(batches)(
    "from seed %d give the same bits and errors in every tier",
    start => {
      const seeds = Array.from({ length: BATCH }, (_, k) => start + k);
      const dir = buildCases(seeds.map(write));
      const failures = new Map<number, [tier: string, processes: number, difference: string]>();
      // A long run spends its time on more cases, and tries the other tiers and several processes now and then.
      const isThorough = (start - firstSeed) % (8 * BATCH) === 0;
      for (const processes of isThorough ? [1, 4] : [1]) {
        const expected = probeAll(dir, processes, { HPTS_TIER: "library" });
        for (const tier of [
          "simd",
          "tiled",
          "rehearsed",
          "js",
          ...(isThorough ? ["wasm"] : []),
          ...(isThorough && processes === 1 ? ["native"] : []),
        ]) {
          const limit = tier === "native" ? Number(process.env.HPTS_FUZZ_NATIVE ?? NATIVE_CASES) : BATCH;
          for (const [name, actual] of probeAll(dir, processes, { ...settingsFor(tier), PROBE_LIMIT: `${limit}` })) {
            const difference = differenceOf(expected.get(name), actual);
            if (difference !== undefined && !failures.has(Number(name)))
              failures.set(Number(name), [tier, processes, difference]);
            if (tier in tally) tally[tier].tried++;
            if (actual[0].tiers.at(-1) === tier) tally[tier].ran++;
            for (const optimisation of actual[0].applied) applied.add(optimisation);
          }
        }
      }
      const [first, ...others] = failures;
      const summary = others.map(([seed, failure]) => `seed ${seed}: ${failure.join(", ")}`);
      expect(first === undefined ? "" : [report(write(first[0]), ...first[1]), ...summary].join("\n")).toBe("");
    },
    3_600_000,
  );

  test.each(Object.entries(floors))("really run on %s", (tier, floor) => {
    expect(tally[tier].ran / tally[tier].tried).toBeGreaterThan(floor);
  });
});

test("every optimisation has been compared", () => {
  expect(OPTIMISATIONS.filter(name => !applied.has(name))).toEqual([]);
});
