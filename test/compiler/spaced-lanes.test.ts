// Random loops whose lanes are not adjacent in rising order, many of which carry a dependence. HPTS_FUZZ tries more of them.
import { withWideVectors } from "../support/native";
import { buildSeeded, comparedWithLibrary } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";

const CASES = Number(process.env.HPTS_FUZZ ?? 40);

function everySecond(seed: number): string {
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

const DTYPES = ["float64", "float64", "float32", "int32", "int16", "uint8", "uint8"];

/** Stores of what `term` gives to some of the places. With `isWhole`, integer arrays get integer lanes. */
function storesTo({ pick, chance }: Choices, places: string[], term: () => string, isWhole: boolean): string {
  const value = () =>
    isWhole
      ? pick([`(3 * ${term()} + ${term()}) >> 1`, `Math.max(${term()}, ${term()}) ^ ((${term()} & 255) % 3)`])
      : `0.3 * ${term()} - 0.7 * ${term()}`;
  const kept = places.filter((_, k) => k === 0 || chance(0.85));
  const stores = (chance(0.3) ? kept.reverse() : kept).map(place => `u.set(${place}, ${value()});`).join(" ");
  return pick([stores, stores, stores, `if (${term()} > 0) { ${stores} }`, `total += ${term()} / 3; ${stores}`]);
}

function caseOf(seed: number, arrays: string, loop: string): string {
  return `probe("${seed}", () => {
  const x = new hp.BlockRange(3, p.dim(0)), ${arrays};
  [u, v].forEach((array, k) => seeded(array, ${seed} + k));
  let total = 0;
  return [() => [0, 5].forEach(far => overall(x, i => { ${loop} })), () => [u, v, total]];
});`;
}

function mixedComponents(seed: number): string {
  const choices = new Choices(seed);
  const { pick, chance, below } = choices;
  const [n, dtype, length, own] = [1 + below(200), pick(DTYPES), 2 + below(3), 1 + below(4)];
  const isLocation = chance(0.6);
  const y = isLocation ? `new hp.${pick(["BlockRange", "CyclicRange"])}(${n}, p.dim(1))` : `${n}`;
  const places = own === 1 ? ["i, j"] : Array.from({ length: own }, (_, c) => `i, j, ${c}`);
  const term = () =>
    chance(0.8) ? `v.at(i, j, ${below(length)})` : pick([`u.at(${pick(places)})`, isLocation ? "j.index" : "j"]);
  const body = storesTo(choices, places, term, !dtype.startsWith("float") && chance(0.8));
  const header = isLocation
    ? pick(["y", "y", `y.for(far, ${n - 1})`])
    : pick([`let j = 0; j < ${n}; j++`, `let j = ${n - 1}; j >= far; j--`]);
  const make = (dims: string) => `hp.zeros([x, y${dims}], { dtype: "${dtype}" })`;
  return caseOf(
    seed,
    `y = ${y}, u = ${make(own === 1 ? "" : `, ${own}`)}, v = ${make(`, ${length}`)}`,
    isLocation ? `overall(${header}, j => { ${body} });` : `for (${header}) { ${body} }`,
  );
}

function countedSteps(seed: number): string {
  const choices = new Choices(seed);
  const { pick, chance, below } = choices;
  const [n, dtype, step] = [9 + below(200), pick(DTYPES), pick([1, 1, -1, -1, 2, -2, 3])];
  const times = Math.abs(step) > 1 ? 1 : pick([1, 1, 2, 3, 4]);
  const column = (factor: number, shift: number | string) =>
    `i, ${factor < 0 ? `${4 * n} - ${-factor}` : factor} * j + ${shift}`;
  const places = Array.from({ length: pick([1, times * Math.abs(step)]) }, (_, shift) => column(times, shift + 1));
  const term = () =>
    chance(0.75)
      ? `v.at(${column(Math.abs(step) > 1 ? 1 : pick([times, times, 1, -1, 2, -3]), below(5))})`
      : `u.at(${column(times, pick([0, 1, 2, "far"]))})`;
  const body = storesTo(choices, places, term, !dtype.startsWith("float") && chance(0.8));
  const header = step > 0 ? `let j = 0; j < ${n}; j += ${step}` : `let j = ${n - 1}; j >= 0; j -= ${-step}`;
  const arrays = `u = hp.zeros([x, ${4 * n + 6}], { dtype: "${dtype}" }), v = hp.zerosLike(u)`;
  return caseOf(seed, arrays, `for (${header}) { ${body} }`);
}

function ownPaces(seed: number): string {
  const choices = new Choices(seed);
  const { pick, chance, below } = choices;
  const [n, dtype, step] = [12 * (1 + below(25)), pick(DTYPES), pick([2, 2, 3, 4])];
  const header = pick([
    `y.for(0, ${n}, ${step})`,
    "coarse",
    `y.for(${n}, 0, -${step})`,
    `coarse.for(i.index, ${n / step})`,
  ]);
  const [u, v] = pick([
    ["coarse", "y"],
    ["coarse", "y"],
    ["y", "coarse"],
  ]);
  const element = (name: string, range: string) => `${name}.at(i, ${range === "y" ? `j.plus(${below(3) - 1})` : "j"})`;
  const term = () => (chance(0.8) ? element("v", v) : pick([element("u", u), "j.index"]));
  const make = (range: string) => `hp.zeros([x, ${range}], { dtype: "${dtype}" })`;
  return caseOf(
    seed,
    `y = new hp.ExtBlockRange(${n + 1}, p.dim(1)), coarse = y.sub(0, ${n}, ${step}), u = ${make(u)}, v = ${make(v)}`,
    `overall(${header}, j => { ${storesTo(choices, ["i, j"], term, !dtype.startsWith("float") && chance(0.5))} });`,
  );
}

withWideVectors.each([
  ["over every second element", everySecond, { "spaced lanes": 0.4 }],
  ["that mix the components of cells", mixedComponents, { "spaced lanes": 0.5, "i16 lanes": 0.05 }],
  ["that count in steps, or downwards", countedSteps, { "spaced lanes": 0.25, "falling lanes": 0.1 }],
  ["through arrays at different paces", ownPaces, { "spaced lanes": 0.4 }],
])("loops %s", (_, randomCase, shares) => {
  let dir: string;
  beforeAll(() => {
    dir = buildSeeded(CASES, randomCase);
  });

  function compared(processes: number, env: Record<string, string>) {
    const probed = comparedWithLibrary(dir, CASES, processes, env);
    expect(probed.filter(({ error }) => error !== "")).toEqual([]);
    return probed;
  }

  // With no tier set, the same lanes run as WebAssembly until the C compiler succeeds, which this one never does.
  test.each([
    [1, "native", { HPTS_TIER: "native" }],
    [4, "native", { HPTS_TIER: "native" }],
    [1, "simd", { HPTS_TIER: "", HPTS_CC: "false" }],
  ])("on %d processes give library mode's bits in %s lanes", (processes, tier, env) => {
    const onTier = compared(processes, env).filter(({ tiers }) => tiers.includes(tier));
    for (const [feature, share] of Object.entries(shares)) {
      const cases = onTier.filter(({ applied }) => applied.includes(feature));
      expect([feature, Math.min(share, cases.length / CASES)]).toEqual([feature, share]);
    }
  });

  test("sort no doubles where WebAssembly is all there will be", () => {
    const probed = compared(1, { HPTS_TIER: "simd" });
    expect(probed.filter(({ tiers }) => tiers.every(tier => tier === "wasm" || tier === "simd"))).toHaveLength(CASES);
    expect(probed.filter(({ applied }) => applied.includes("spaced lanes") && applied.includes("f64 lanes"))).toEqual(
      [],
    );
  });
});
