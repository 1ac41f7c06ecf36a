// Optimisations that leave no name in `applied`. Each shows in a kernel's program, in its C, or in the lanes that it gets.
import fs from "node:fs";
import path from "node:path";
import { withCompiler, withWideVectors } from "../support/native";
import { hpts } from "../support/programs";
import { PRELUDE } from "./support/random-nests";
import { build, outcomeOf, probeAll } from "./support/tiers";

/** Each has one nest, on one line, and its `results`. The integers in `keys` run from -2 to 6. */
const CASES = {
  "histogram": `const bins = new Int32Array(5), results = [bins];
    const run = () => overall(x, N, (i, j) => { bins[keys.at(i, j)]++; });`,
  "look-up": `const table = Float64Array.of(0.5, -0, NaN, 1e300, -7), results = [u];
    const run = () => overall(x, N, (i, j) => u.set(i, j, table[keys.at(i, j)]));`,
  // Every pair of these is met, both ways round.
  "ties": `const edges = [0, -0, 1, -1, NaN, Infinity, -Infinity, 5e-324], results = [u, v];
    const [a, b] = [k => k >> 3, k => k & 7].map(place => Float64Array.from({ length: N }, (_, k) => edges[place(k)]));
    const run = () => overall(x, i => { for (let j = N - 1; j >= 0; j--) { u.set(i, j, Math.max(a[j], b[j])); v.set(i, j, Math.min(a[j], b[j])); } });`,
  "streams": `const results = [u];
    const run = () => overall(x, i => { for (let j = 0; j < N; j += 3) u.set(i, j, v.at(i, j) + 1); });`,
  "recurrence": `const results = [u];
    const run = () => overall(x, i => { for (let j = 3; j < N; j += 3) u.set(i, j, u.at(i, j - 3) + v.at(i, j)); });`,
  "colour of integers": `const counts = seeded(hp.zeros([x, N], { dtype: "int32" }), 4), results = [counts];
    const run = () => overall(x, N, (i, j) => { if (((i.index + j.index) & 1) === 0) counts.set(i, j, keys.at(i, j) + 1); });`,
  "colour of doubles": `const results = [u];
    const run = () => overall(x, N, (i, j) => { if (((i.index + j.index) & 1) === 0) u.set(i, j, v.at(i, j) + 1); });`,
  "colour of singles": `const singles = seeded(hp.zeros([x, N], { dtype: "float32" }), 4), results = [singles];
    const run = () => overall(x, N, (i, j) => { if ((i.index + j.index) % 2 === 0) singles.set(i, j, 0.5 * v.at(i, j) + 1); });`,
  "colour that reads its neighbour": `const results = [keys];
    const run = () => overall(x, i => { for (let j = 2; j < N; j++) if ((j & 1) === 0) keys.set(i, j, keys.at(i, j - 2) + 1); });`,
};
type Name = keyof typeof CASES;

const SOURCE = `// @ts-nocheck\n${PRELUDE}
import fs from "node:fs";
import { observers } from "hpts/compiled";
const N = 64, x = new hp.BlockRange(7, new hp.Procs1().dim(0)), observe = observers.loop;
observers.loop = outcome => {
  observe(outcome);
  if (outcome.tier === "native") fs.writeFileSync(\`\${outcome.site.line}.c\`, outcome.details.kernel.c);
};
${Object.entries(CASES)
  .map(
    ([name, text]) => `probe("${name}", () => {
    const keys = seeded(hp.zeros([x, N], { dtype: "int32" }), 1), u = seeded(hp.zeros([x, N]), 2, 0.1), v = seeded(hp.zeros([x, N]), 3, 0.1);
    ${text}
    return [run, () => results];
});`,
  )
  .join("\n")}`;

const lineOf = (name: Name) => SOURCE.slice(0, SOURCE.indexOf(CASES[name]) + CASES[name].length).split("\n").length;

let dir: string;
const runs = new Map<string, ReturnType<typeof probeAll>>();
beforeAll(() => void (dir = build(SOURCE, { noCheck: true })));

/** Runs a case with this cap, checks that it gives library mode's bits, and returns how it ran. */
function ranOn(cap: string, name: Name) {
  const [expected, actual] = ["library", cap].map(HPTS_TIER => {
    if (!runs.has(HPTS_TIER)) runs.set(HPTS_TIER, probeAll(dir, 1, { HPTS_TIER }));
    return runs.get(HPTS_TIER)!.get(name)!;
  });
  expect([expected[0].error, expected[0].tiers]).toEqual(["", ["library"]]);
  expect(outcomeOf(actual)).toEqual(outcomeOf(expected));
  return actual[0];
}

/** `highest` is the tier that it reaches without a C compiler. */
function expectEachTier(name: Name, highest: "wasm" | "simd") {
  expect(["js", "wasm", "simd"].map(cap => ranOn(cap, name).tiers)).toEqual([["js"], ["wasm"], [highest]]);
}

const appliedTo = (name: Name) => ranOn("simd", name).applied;

test("a histogram's count is stored as it is, without the NaN of a bin that does not exist", () => {
  expectEachTier("histogram", "wasm");
  const { stderr } = hpts(["run", "-n", "1", "main.js"], { cwd: dir, env: { HPTS_TIER: "simd", HPTS_DUMP: "1" } });
  const programs = stderr.split(/^== /m).filter(dump => dump.startsWith(`main.ts:${lineOf("histogram")}, dense`));
  expect(programs[0]).toContain("NaN");
  expect(programs.at(-1)).toMatch(/bins\[\w+\] := /);
  expect(programs.at(-1)).not.toContain("NaN");
});

test("look-ups beyond a table, and ties, keep their bits in WebAssembly", () => {
  expectEachTier("look-up", "wasm");
  expectEachTier("ties", "simd");
});

test("rows that would only be gathered get no lanes, unless their points wait for each other", () => {
  expectEachTier("streams", "wasm");
  expect(appliedTo("streams")).not.toContain("gather");
  expectEachTier("recurrence", "simd");
  expect(appliedTo("recurrence")).toContain("gather");
});

test("one colour of independent integers gets idle lanes, while any other is visited alone", () => {
  expectEachTier("colour of integers", "simd");
  expect(appliedTo("colour of integers")).toContain("i32 lanes");
  expect(appliedTo("colour of integers")).not.toContain("skipOtherColour");
  expectEachTier("colour of doubles", "wasm");
  expect(appliedTo("colour of doubles")).toContain("skipOtherColour");
  expectEachTier("colour that reads its neighbour", "simd");
  expect(appliedTo("colour that reads its neighbour")).toContain("skipOtherColour");
});

function sourceOf(name: Name): string {
  expect(ranOn("native", name).tiers).toEqual(["native"]);
  return fs.readFileSync(path.join(dir, `${lineOf(name)}.c`), "utf8");
}

withCompiler("in native code", () => {
  test.each(Object.keys(CASES) as Name[])("%s has library mode's bits", name => {
    expect(ranOn("native", name).tiers).toEqual(["native"]);
  });

  test("the NaN that stands for an element outside a table is kept out of line", () => {
    expect(sourceOf("look-up")).toMatch(/joined_\d+\(__builtin_expect\(.*, 1\) \? .* : \(\{ __asm__ volatile\(""\);/);
  });
});

withWideVectors("one colour of float32", () => {
  test("is visited alone, in lanes", () => {
    expect(ranOn("native", "colour of singles").applied).toEqual(
      expect.arrayContaining(["skipOtherColour", "spaced lanes"]),
    );
  });
});

withWideVectors("on x86, where ties are settled by instructions", () => {
  test.each(["max", "min"])("Math.%s branches only on NaN", operator => {
    const body = new RegExp(`${operator}\\w*\\(float64 a, float64 b\\)[^]*?#else`).exec(sourceOf("ties"))?.[0];
    expect(body).toMatch(/__builtin_isunordered\(a, b\), 0\)\) return a \+ b;\n.*__asm__\("v(?:range|max|min)sd/);
    expect(body).not.toContain("__builtin_islessgreater");
  });
});
