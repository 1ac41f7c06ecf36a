// Random loops over every second element, many of which carry a dependence. HPTS_FUZZ tries more of them.
import { withWideVectors } from "../support/native";
import { buildSeeded } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";
import { outcomeOf, probeAll } from "./support/tiers";

const CASES = Number(process.env.HPTS_FUZZ ?? 40);

function randomCase(seed: number): string {
  const { pick, chance, below } = new Choices(seed);
  const n = 9 + below(150);
  const form = pick(["fixed", "moving", "moving", "count", "doubled"]);
  const isLocation = form === "fixed" || form === "moving";
  const ghosts = isLocation && chance(0.8);
  const columns = ghosts
    ? `new hp.ExtBlockRange(${n}, p.dim(1), 2)`
    : isLocation
      ? pick([`new hp.CyclicRange(${n}, p.dim(1))`, `new hp.BlockCyclicRange(${n}, p.dim(1), 21)`])
      : `${n}`;
  const column = (): string => {
    const shift = isLocation && !ghosts ? 0 : pick([-2, -1, -1, 0, 0, 0, 1, 1, 2]);
    return isLocation ? `j.plus(${shift})` : `${form === "doubled" ? "2 * j" : "j"} + ${shift}`;
  };
  const index = isLocation ? "j.index" : "j";
  const element = (): string => `${pick(["u", "u", "v"])}.at(${pick(["i", "i", "i.minus(1)"])}, ${column()})`;
  const term = (): string => (chance(0.8) ? element() : pick([index, `table[${index}]`]));
  const store = (): string => `u.set(i, ${isLocation ? "j" : column()}, 0.25 * (${term()} + ${term()}) - ${term()});`;
  const body = pick([
    () => store(),
    () => store(),
    () => store() + store(),
    () => `if (${element()} > 0) ${store()}`,
    () => `total += ${element()} * ${term()}; ${store()}`,
  ])();
  const first = form === "fixed" ? `${2 + below(2)}` : "2 + ((i.index + half) % 2)";
  const inner = isLocation
    ? `overall(y.for(${first}, ${n - 3}, 2), j => { ${body} });`
    : form === "count"
      ? `for (let j = ${first}; j < ${n - 2}; j += 2) { ${body} }`
      : `for (let j = 1; j < ${(n >> 1) - 1}; j++) { ${body} }`;
  return `probe("${seed}", () => {
  const x = new hp.ExtBlockRange(7, p.dim(0)), y = ${columns};
  const u = seeded(hp.zeros([x, y]), ${seed}), v = seeded(hp.zeros([x, y]), ${seed + 1});
  const table = Float64Array.from({ length: ${n} }, (_, k) => k / 3);
  let total = 0;
  const sweep = (half) => overall(x.for(1, 5), i => { ${inner} });
  return [() => { sweep(0); sweep(1); }, () => [u, v, total]];
});`;
}

withWideVectors("loops over every second element", () => {
  let dir: string;
  beforeAll(() => {
    dir = buildSeeded(CASES, randomCase);
  });

  // With no tier set, the same lanes run as WebAssembly until the C compiler succeeds, which this one never does.
  test.each([
    [1, "native", "native", 0.4],
    [4, "native", "native", 0.4],
    [1, "", "simd", 0.4],
    [1, "simd", "wasm", 0],
  ])("on %d processes with HPTS_TIER=%s give library mode's bits", (processes, setting, tier, share) => {
    const compiler = setting === "" && { HPTS_CC: "false" };
    const expected = probeAll(dir, processes, { HPTS_TIER: "library" });
    const actual = [...probeAll(dir, processes, { HPTS_TIER: setting, ...compiler })];
    expect(actual).toHaveLength(CASES);
    for (const [name, probed] of actual) {
      expect(probed[0].error).toBe("");
      expect([name, outcomeOf(probed)]).toEqual([name, outcomeOf(expected.get(name)!)]);
    }
    const onTier = actual.map(([, [first]]) => first).filter(({ tiers }) => tiers.includes(tier));
    const withLanes = onTier.filter(({ applied }) => applied.includes("alternate lanes"));
    expect(onTier.length).toBeGreaterThanOrEqual(0.4 * CASES);
    if (share === 0) expect(withLanes).toEqual([]);
    else expect(withLanes.length).toBeGreaterThanOrEqual(share * CASES);
  });
});
