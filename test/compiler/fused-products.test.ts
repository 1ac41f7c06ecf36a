// Random filters on narrow elements, whose products are exact or only nearly so. HPTS_FUZZ tries more of them.
import { withWideVectors } from "../support/native";
import { buildSeeded } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";
import { outcomeOf, probeAll } from "./support/tiers";

const CASES = Number(process.env.HPTS_FUZZ ?? 36);

function randomCase(seed: number): string {
  const { pick, chance, below } = new Choices(seed);
  const n = 12 + below(150);
  const dtype = pick(["float32", "float32", "float32", "float32", "int16", "int32", "float64"]);
  const scale = dtype === "float32" ? pick([1, 1, 1e-41, 1e36]) : dtype === "int32" ? 2e9 : 3e4;
  const table = pick(["Float32Array", "Float32Array", "Array", "Float64Array"]);
  const element = "u.at(i.plus(di), j.plus(dj))";
  const weight = "w[3 * di + dj + 4]";
  const term = pick([
    ...Array.from({ length: 5 }, () => `${weight} * ${element}`),
    `${element} * -Math.abs(u.at(i, j))`,
    `Math.fround(${element} / 3) * ${weight}`,
    `(${element} / 3) * ${weight}`,
    `${pick([0.375, 0.1, 16777217])} * ${element}`,
    `(${element} > 0 ? ${element} : ${pick([0.75, 0.7])}) * ${weight}`,
  ]);
  const update = pick([`total += ${term}`, `total += ${term}`, `total -= ${term}`, `total = ${term} - total`]);
  // The second sweep may have a weight that is no float32, and so must not run on the first one's kernel.
  return `probe("${seed}", () => {
  const x = new hp.ExtBlockRange(${7 + below(20)}, p.dim(0)), y = new hp.ExtBlockRange(${n}, p.dim(1));
  const u = hp.zeros([x, y], { dtype: "${dtype}" }), results = [hp.zeros([x, y]), hp.zeros([x, y])];
  for (let r = 0; r < x.size(); r++) for (let c = 0; c < ${n}; c++)
    hp.at(x, r, i => hp.at(y, c, j => u.set(i, j, c % 17 === 0 ? -0 : ${scale} * Math.sin(r * 1000 + c))));
  hp.writeHalo(u);
  const w = ${table}.from({ length: 9 }, (_, k) => Math.fround((k - 3) / ${pick([7, 7, 3e41])}));
  const sweep = (v) => overall(x.for(1, x.size() - 2), y.for(1, ${n - 2}), (i, j) => {
    let total = 0;
    for (let di = -1; di <= 1; di++) for (let dj = -1; dj <= 1; dj++) ${update};
    v.set(i, j, total);
  });
  return [() => { sweep(results[0]); w[7] = ${chance(0.7) ? "1 / 3" : "0.5"}; sweep(results[1]); }, () => results];
});`;
}

withWideVectors("filters on narrow elements", () => {
  let dir: string;
  beforeAll(() => {
    dir = buildSeeded(CASES, randomCase);
  });

  // With no tier set, the same program runs as WebAssembly until the C compiler succeeds, which `false` never does.
  test.each([
    [1, "native", "gcc", "native"],
    [2, "native", "clang", "native"],
    [1, "", "false", "simd"],
  ])("on %d processes with HPTS_TIER=%s and HPTS_CC=%s give library mode's bits", (processes, setting, cc, tier) => {
    const expected = probeAll(dir, processes, { HPTS_TIER: "library" });
    const actual = [...probeAll(dir, processes, { HPTS_TIER: setting, HPTS_CC: cc })];
    expect(actual).toHaveLength(CASES);
    for (const [name, probed] of actual) {
      expect(probed[0].error).toBe("");
      expect(probed[0].tiers).toContain(tier);
      expect([name, outcomeOf(probed)]).toEqual([name, outcomeOf(expected.get(name)!)]);
    }
    for (const optimisation of ["fused products", "jam"])
      expect(actual.filter(([, [{ applied }]]) => applied.includes(optimisation)).length).toBeGreaterThan(CASES / 3);
  });
});
