// Random loops over cells of a few components, which may or may not lie end to end. HPTS_FUZZ tries more of them.
import { buildSeeded, comparedWithLibrary } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";

const CASES = Number(process.env.HPTS_FUZZ ?? 60);

function randomCase(seed: number): string {
  const { pick, chance, below } = new Choices(seed);
  const [n, components] = [4 + below(70), pick([1, 2, 2, 3, 3, 3, 3, 4, 4, 9])];
  const dtype = pick(["float64", "float64", "float32", "uint8", "int32"]);
  const cells = pick(["block", "block", "block", "dealt", "count"]);
  const form = pick(["overall", "count", "constant", "written"]);
  const columns = {
    block: `new hp.ExtBlockRange(${n}, p.dim(1))`,
    dealt: pick([`new hp.CyclicRange(${n}, p.dim(1))`, `new hp.BlockCyclicRange(${n}, p.dim(1), 7)`]),
    count: `${n}`,
  }[cells];
  const column = (shift: number): string => ({ block: `j.plus(${shift})`, count: `j + ${shift}` })[cells] ?? "j";
  const used = Math.max(1, components - (chance(0.15) ? 1 : 0));
  const spare = chance(0.15) ? 1 : 0;
  const index = form === "overall" ? "c.index" : "c";
  const c = spare > 0 || used < components ? index : pick(["c", "c", index]);
  const element = (): string =>
    chance(0.85)
      ? `v.at(${pick(["i", "i.minus(1)"])}, ${column(pick([-1, 0, 1]))}, ${c})`
      : pick([
          `u.at(i, j, ${c})`,
          `u.at(i, j, ${c})`,
          `u.at(i, ${column(-1)}, ${c})`,
          "v.at(i, j, 0)",
          "w.at(i, j)",
          "i.index",
          index,
          `table[${index}]`,
          `table[v.at(i, j, ${c}) & 7]`,
        ]);
  const isLoop = form === "overall" || form === "count";
  const weight = chance(isLoop ? 0.4 : 0.1)
    ? pick([`(${index} === 1 ? 0.5 : 3)`, `(${index} + 1)`])
    : pick(["2", "0.5"]);
  const store = `u.set(i, j, ${c}, ${element()} + ${weight} * ${element()});`;
  const each = pick([
    store,
    store,
    store,
    store,
    store,
    `if (${element()} > 0) ${store}`,
    `total += ${element()}; ${store}`,
  ]);
  const body = {
    overall: `overall(used, c => { ${each} });`,
    count: `for (let c = 0; c < used; c++) { ${each} }`,
    constant: `for (let c = 0; c < ${used}; c++) { ${each} }`,
    written: Array.from({ length: used }, (_, k) => `{ const c = ${k}; ${each} }`)
      .reverse()
      .join(" "),
  }[form];
  const inner =
    cells === "count"
      ? `for (let j = 1; j < ${n - 1}; j++) { ${body} }`
      : `overall(${pick(["y", "y", "y", `y.for(1, ${n - 2})`, `y.for(i.index % 3, ${n - 1})`, `y.for(0, ${n - 1}, 2)`])}, j => { ${body} });`;
  return `probe("${seed}", () => {
  const x = new hp.ExtBlockRange(5, p.dim(0)), y = ${columns}, used = opaque(${used});
  const u = seeded(hp.zeros([x, y, ${components}], { dtype: "${dtype}" }), ${seed}), w = seeded(hp.zeros([x, y]), ${seed + 1});
  const v = seeded(hp.zeros([x, y, ${components + spare}], { dtype: "${dtype}" }), ${seed + 2});
  const table = Float64Array.from({ length: 9 }, (_, k) => k / 3);
  let total = 0;
  return [() => overall(x.for(1, 4), i => { ${inner} }), () => [u, total]];
});`;
}

let dir: string;
beforeAll(() => {
  dir = buildSeeded(CASES, randomCase);
});

test.each([
  [1, "native", ""],
  [4, "simd", ""],
  [1, "simd", "2x5x2"],
])(
  "on %d processes with HPTS_TIER=%s and HPTS_TILING=%s, cells give library mode's bits",
  (processes, tier, tiling) => {
    const probed = comparedWithLibrary(dir, CASES, processes, { HPTS_TIER: tier, HPTS_TILING: tiling });
    expect(probed.filter(({ error }) => error !== "")).toEqual([]);
    const ran = probed.filter(({ tiers }) => tiers.includes(tier));
    const shareWith = (pass: string) => ran.filter(({ applied }) => applied.includes(pass)).length / CASES;
    expect(shareWith("collapse")).toBeGreaterThanOrEqual(0.25);
    expect(shareWith("wrapComponents")).toBeGreaterThanOrEqual(0.05);
    expect(shareWith("reroll")).toBeGreaterThanOrEqual(0.1);
  },
);
