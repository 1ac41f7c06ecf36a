// Random stencils along rows, long and short, in place and not. HPTS_FUZZ tries more of them.
import { withWidestVectors } from "../support/native";
import { buildSeeded } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";
import { outcomeOf, probeAll } from "./support/tiers";

const CASES = Number(process.env.HPTS_FUZZ ?? 30);

function randomCase(seed: number): string {
  const { pick, chance, below } = new Choices(seed);
  const n = 14 + below(chance(0.3) ? 30 : 600);
  const step = pick([1, 2]);
  const form = pick(["fixed", "moving", "count"]);
  const reach = pick([1, 1, 2, 3, 5]);
  const element = (): string => {
    const shift = below(2 * reach + 1) - reach;
    const row = pick(["i", "i", "i", "i.minus(1)"]);
    const isApart = row !== "i" || shift === 0 || shift % step !== 0;
    return `${isApart && chance(step / 2.5) ? "u" : "v"}.at(${row}, ${form === "count" ? `j + ${shift}` : `j.plus(${shift})`})`;
  };
  const sum = (): string => Array.from({ length: 3 + below(6) }, element).join(pick([" + ", " - "]));
  const store = (): string => `u.set(i, j, 0.25 * (${sum()}));`;
  const body = pick([
    store,
    store,
    store,
    () => store() + store(),
    () => `const s = ${sum()}; if (s > 0) ${store()}`,
    () => `total += ${sum()};`,
  ])();
  const first = form === "fixed" ? `${5 + below(2)}` : "5 + ((i.index + half) % 2)";
  const inner =
    form === "count"
      ? `for (let j = ${first}; j < ${n - 5}; j += ${step}) { ${body} }`
      : `overall(y.for(${first}, ${n - 6}, ${step}), j => { ${body} });`;
  return `probe("${seed}", () => {
  const x = new hp.ExtBlockRange(7, p.dim(0)), y = ${form === "count" ? n : `new hp.ExtBlockRange(${n}, p.dim(1), 5)`};
  const u = seeded(hp.zeros([x, y]), ${seed}), v = seeded(hp.zeros([x, y]), ${seed + 1}, 0.01);
  let total = 0;
  const sweep = (half) => overall(x.for(1, 5), i => { ${inner} });
  return [() => { sweep(0); sweep(1); }, () => [u, v, total]];
});`;
}

withWidestVectors("stencils in 512-bit vectors", () => {
  let dir: string;
  beforeAll(() => {
    dir = buildSeeded(CASES, randomCase);
  });

  test.each([1, 4])("on %d processes give library mode's bits in each tier", processes => {
    const expected = probeAll(dir, processes, { HPTS_TIER: "library" });
    const [native, simd] = ["native", "simd"].map(HPTS_TIER => [...probeAll(dir, processes, { HPTS_TIER })]);
    expect(native).toHaveLength(CASES);
    for (const [name, probed] of [...native, ...simd]) {
      expect(probed[0].error).toBe("");
      expect([name, outcomeOf(probed)]).toEqual([name, outcomeOf(expected.get(name)!)]);
    }
    const ran = native.map(([, [first]]) => first).filter(({ tiers }) => tiers.includes("native"));
    const shareWith = (...names: string[]) =>
      ran.filter(({ applied }) => names.every(name => applied.includes(name))).length / CASES;
    expect(shareWith("windows")).toBeGreaterThanOrEqual(0.5);
    expect(shareWith("windows", "idle lanes")).toBeGreaterThanOrEqual(0.2);
  });
});
