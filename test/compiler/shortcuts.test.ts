// Each case enters a nest often enough for it to get a shortcut, and then changes something that the shortcut relies on.
import { build, outcomeOf, probeAll } from "./support/tiers";

const CASES: Record<string, string> = {
  "swapped arrays and changing scalars": `
    for (let k = 0; k < OFTEN; k++) {
      const flag = k % 3 === 0, weight = k === OFTEN - 2 ? -0 : k / 7;
      overall(x.for(1, 18), y, (i, j) => b.set(i, j, flag ? a.at(i.plus(1), j) * weight : 1 / weight));
      [a, b] = [b, a];
    }`,
  "bounds that move, empty ones and steps": `
    for (let k = 0; k < 2 * OFTEN; k++)
      overall(x.for(k % 20, 17, k > OFTEN && k % 5 === 0 ? 3 : 1), y.for(0, k % 11), (i, j) => a.set(i, j, a.at(i, j) + k));`,
  "bounds that change once": `
    for (let k = 0; k < OFTEN + 3; k++)
      overall(x.for(k === OFTEN ? 5 : 4, k === OFTEN + 2 ? 8 : 9), y, (i, j) => a.set(i, j, a.at(i, j) + k));`,
  "at": `for (let k = 0; k <= OFTEN; k++) at(x, k < OFTEN ? k % 20 : 20, i => { for (let j = 0; j < 11; j++) a.set(i, j, a.at(i, j) * 0.5 + k); });`,
  "an integer as a header": `for (let k = 0; k < OFTEN + 5; k++) overall(x, 11 + Math.max(0, k - OFTEN - 3), (i, j) => a.set(i, j.index, k));`,
  "a variable that is assigned": `for (let k = 0; k < OFTEN; k++) overall(x, y, (i, j) => { total += a.at(i, j) * k; });`,
  "an array with other ghost cells": `
    const wide = seeded(zeros([new ExtBlockRange(20, line, 3), y]), 3);
    repeatThen(a, wide, u => overall(x, y, (i, j) => b.set(i, j, b.at(i, j) + u.at(i.plus(1), j))));`,
  "a misaligned array": `repeatThen(a, zeros([new CyclicRange(20, line), y]), u => overall(x, y, (i, j) => b.set(i, j, u.at(i, j))));`,
  "a misaligned range": `repeatThen(x, new CyclicRange(20, line), r => overall(r, y, (i, j) => b.set(i, j, a.at(i, j))));`,
  "another dtype": `repeatThen(a, zeros([x, y], { dtype: "int8" }), u => overall(x, y, (i, j) => u.set(i, j, 40 * b.at(i, j))));`,
  "no array": `repeatThen(a, { at: () => 4 }, u => overall(x, y, (i, j) => b.set(i, j, u.at(i, j))));`,
  "a disposed array": `
    const c = zeros([x, y]);
    for (let k = 0; k <= OFTEN; k++) {
      if (k === OFTEN) c[Symbol.dispose]();
      overall(x, y, (i, j) => b.set(i, j, c.at(i, j) + k));
    }`,
  "sections that come to overlap": `
    const short = y.sub(0, 9);
    const [left, right, other] = [a.section(":", [0, 9]), a.section(":", [1, 10]), b.section(":", [0, 9])];
    repeatThen(other, left, u => overall(x, short, (i, j) => right.set(i, j.index, u.at(i, j.index) + 1)));`,
  "a strided section": `
    const long = seeded(zeros([x, 22]), 4);
    repeatThen(long.section(":", [0, 10]), long.section(":", [0, 21, 2]), u => overall(x, y, (i, j) => b.set(i, j, u.at(i, j.index))));`,
  "a subscript that leaves its range": `for (let k = 0; k <= OFTEN; k++) overall(x, i => { for (let j = 0; j < (k < OFTEN ? 11 : 12); j++) a.set(i, j, k); });`,
  "a throw": `for (let k = 0; k <= OFTEN; k++) overall(x, y, (i, j) => { if (k + j.index > OFTEN + 8) throw new Error("at " + j.index); a.set(i, j, k); });`,
  "a dimension that is bound": `
    const sweep = () => overall(x, y, (i, j) => a.set(i, j, a.at(i, j) + 1));
    for (let k = 0; k < OFTEN; k++) sweep();
    overall(x, () => opaque(sweep)());`,
  "another active group": `
    const sweep = () => overall(y, j => row.set(j, row.at(j) + 1));
    for (let k = 0; k < OFTEN; k++) sweep();
    overall(x, () => opaque(sweep)());
    total = sum(row);`,
  "callbacks that take turns": `
    const rules = [(v, k) => v + k, (v, k) => v * 0.5 - k, v => -v];
    for (let k = 0; k < 3 * OFTEN; k++) { const rule = rules[k % 3]; overall(x, y, (i, j) => a.set(i, j, rule(a.at(i, j), k))); }`,
  "bodies that take turns": `
    const bodies = [(i, j) => a.set(i, j, a.at(i, j) + b.at(i, j)), (i, j) => b.set(i, j, a.at(i, j) * 0.25)];
    for (let k = 0; k < 2 * OFTEN; k++) overall(x, y, bodies[k % 2]);`,
  "tables that change, and are written": `
    const counts = new Int32Array(11), long = new Float64Array(400);
    for (let k = 0; k < OFTEN; k++) {
      const weights = Float64Array.from({ length: k < OFTEN - 2 ? 11 : 7 }, (_, j) => k - j);
      overall(x, y, (i, j) => { a.set(i, j, a.at(i, j) + weights[j.index]); counts[j.index] += k; long[i.index * j.index]++; });
    }
    total = [counts, long].join();`,
  "long tables that change, and then shrink or empty": `
    const counts = new Int32Array(400);
    for (let k = 0; k < OFTEN + 4; k++) {
      const weights = Float64Array.from({ length: [200, 7, 0][k - OFTEN] ?? 300 }, (_, j) => k - j);
      overall(x, y, (i, j) => { b.set(i, j, 1 + weights[11 * i.index + j.index]); counts[i.index * j.index] += k; });
      total += " " + sum(b) + " " + sum(b.section([0, 15], ":"));
    }
    total += counts.join();`,
  "a table that grows too long to copy": `
    repeatThen(new Float64Array(11).fill(2), new Float64Array(1 << 20).fill(3), t => overall(x, y, (i, j) => a.set(i, j, a.at(i, j) + t[j.index])));`,
  "a table of another kind": `
    repeatThen(new Float64Array(11).fill(2.5), new Int8Array(11).fill(3), t => overall(x, y, (i, j) => a.set(i, j, a.at(i, j) + t[j.index])));`,
  "an array that comes to be there twice, beside a table": `
    const weights = new Float64Array(11).fill(0.5);
    repeatThen(b, a, u => overall(x, i => { for (let j = 1; j < 11; j++) a.set(i, j, u.at(i, j - 1) + weights[j]); }));`,
  "a callback that becomes a proxy": `
    const rule = v => v + 1;
    repeatThen(rule, new Proxy(rule, { apply: () => 7 }), f => overall(x, y, (i, j) => a.set(i, j, f(a.at(i, j)))));`,
  "a view that comes to overlap": `
    const other = seeded(zeros([y]), 5);
    repeatThen(other.local().data, row.local().data, t => overall(y.for(1, 10), j => row.set(j, t[j.index - 1] + 1)));`,
  "a field that becomes a getter": `
    const model = { rate: 2, field: a };
    for (let k = 0; k <= OFTEN; k++) {
      if (k < OFTEN) model.rate = k / 3;
      else Object.defineProperty(model, "rate", { get: () => total++ });
      overall(model.field.rng(0), y, (i, j) => model.field.set(i, j, model.field.at(i, j) + model.rate));
    }`,
};

const FAILING = {
  "at": "HPTS_INDEX_OUT_OF_RANGE",
  "an integer as a header": "HPTS_INDEX_OUT_OF_RANGE",
  "a misaligned array": "HPTS_MISALIGNED_SUBSCRIPT",
  "a misaligned range": "HPTS_MISALIGNED_SUBSCRIPT",
  "a disposed array": "HPTS_DISPOSED",
  "a subscript that leaves its range": "HPTS_INDEX_OUT_OF_RANGE",
  "a throw": "Error",
  "a dimension that is bound": "HPTS_NESTED_DIMENSION",
};

const SOURCE = `// @ts-nocheck
import { CollapsedRange, CyclicRange, ExtBlockRange, Procs1, at, overall, sum, zeros } from "hpts";
import { opaque, probe, seeded } from "./probe.js";
const OFTEN = 200, line = new Procs1().dim(0), x = new ExtBlockRange(20, line), y = new CollapsedRange(11);
function repeatThen(usual, odd, use) {
  for (let k = 0; k < OFTEN; k++) use(usual);
  use(odd);
  use(usual);
}
${Object.entries(CASES)
  .map(
    ([name, body]) => `probe("${name}", () => {
  let a = seeded(zeros([x, y]), 1), b = seeded(zeros([x, y]), 2), row = zeros([y]), total = 0;
  return [() => { ${body} }, () => [a, b, row, total]];
});`,
  )
  .join("\n")}`;

let dir: string;
beforeAll(() => {
  dir = build(SOURCE, { noCheck: true });
});

test.each([
  [1, "native"],
  [3, "simd"],
  [1, "wasm"],
])("on %d processes, shortcuts to %s kernels give library mode's bits and errors", (processes, tier) => {
  const expected = probeAll(dir, processes, { HPTS_TIER: "library" });
  const actual = probeAll(dir, processes, { HPTS_TIER: tier });
  expect([...actual.keys()]).toEqual(Object.keys(CASES));
  for (const [name, probed] of actual) {
    expect([name, outcomeOf(probed)]).toEqual([name, outcomeOf(expected.get(name)!)]);
    expect([name, probed[0].applied.includes("shortcut")]).toEqual([name, true]);
    if (tier === "native") expect(probed[0].tiers).toContain("native");
    if (name in FAILING) expect([name, probed[0].error.split(":")[0]]).toEqual([name, FAILING[name]]);
  }
});

test("where no code may be made from strings, every entry goes the general way", () => {
  const expected = probeAll(dir, 1, { HPTS_TIER: "library" });
  const actual = probeAll(dir, 1, { HPTS_TIER: "simd", NODE_OPTIONS: "--disallow-code-generation-from-strings" });
  for (const [name, probed] of expected) expect(outcomeOf(actual.get(name)!)).toEqual(outcomeOf(probed));
  expect([...actual.values()].flatMap(([{ applied }]) => applied)).not.toContain("shortcut");
});
