// Random loops that act on one colour of a chessboard, by an `if`. HPTS_FUZZ tries more of them.
import { buildSeeded, comparedWithLibrary } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";

const CASES = Number(process.env.HPTS_FUZZ ?? 40);

function randomCase(seed: number): string {
  const { pick, chance, below } = new Choices(seed);
  const n = 6 + below(chance(0.3) ? 6 : 300);
  const form = pick(["whole", "part", "part", "moving", "count", "dealt"]);
  const columns =
    form === "count"
      ? `${n}`
      : form === "dealt"
        ? pick([`new hp.CyclicRange(${n}, p.dim(1))`, `new hp.BlockCyclicRange(${n}, p.dim(1), 21)`])
        : `new hp.ExtBlockRange(${n}, p.dim(1))`;
  const index = form === "count" ? "j" : "j.index";
  const beside = (shift: number): string =>
    `u.at(i, ${form === "count" ? `j + ${shift}` : form === "dealt" ? "j" : `j.plus(${shift})`})`;
  const term = pick([`i.index + ${index}`, `i.index + ${index}`, index, `${index} + half + 3`, `${index} - i.index`]);
  const parity = pick([`(${term}) % 2`, `(${term}) % 2`, `((${term}) & 1)`]);
  const colour = pick(["0", "1", "half", "half % 2", "(i.index & 1)"]);
  const test = pick([`${parity} === ${colour}`, `${colour} === ${parity}`, `${parity} !== ${colour}`, parity]);
  const act = `u.set(i, j, 0.25 * (u.at(i.minus(1), j) + ${beside(-1)} + ${beside(1)}));`;
  const leave = form === "count" ? "continue" : "return";
  const body = pick([
    `if (${test}) ${act}`,
    `if (${test}) ${act}`,
    `if (!(${test})) ${leave}; ${act}`,
    `if (${test}) ${leave}; ${act}`,
    `if (${test} && v.at(i, j) > 0) ${act}`,
    `if (v.at(i, j) > 0) ${leave}; if (${test}) ${act}`,
    `if (${test} || v.at(i, j) > 0) ${act}`,
    `if (${test}) { total += v.at(i, j); ${act} }`,
    `total++; if (${test}) ${act}`,
  ]);
  const header = { part: `y.for(${below(3)}, ${n - 2})`, moving: `y.for(i.index, ${n - 2})` }[form] ?? "y";
  const inner =
    form === "count"
      ? `for (let j = ${pick(["1", "2", "i.index"])}; j < ${n - 1}; j++) { ${body} }`
      : `overall(${header}, j => { ${body} });`;
  return `probe("${seed}", () => {
  const x = new hp.ExtBlockRange(7, p.dim(0)), y = ${columns};
  const u = seeded(hp.zeros([x, y]), ${seed}), v = seeded(hp.zeros([x, y]), ${seed + 1});
  let total = 0;
  const sweep = (half) => overall(x.for(1, 5), i => { ${inner} });
  return [() => [0, 1, 2, -1, 0.5, -0].forEach(sweep), () => [u, v, total]];
});`;
}

let dir: string;
beforeAll(() => {
  dir = buildSeeded(CASES, randomCase);
});

test.each([
  [1, "native", "native"],
  [4, "simd", "wasm"],
  [6, "simd", "wasm"],
])("on %d processes with HPTS_TIER=%s, one colour gives library mode's bits", (processes, setting, tier) => {
  const probed = comparedWithLibrary(dir, CASES, processes, { HPTS_TIER: setting });
  expect(probed.filter(({ error }) => error !== "")).toEqual([]);
  const skipping = probed.filter(({ tiers, applied }) => tiers.includes(tier) && applied.includes("skipOtherColour"));
  expect(skipping.length).toBeGreaterThanOrEqual(0.4 * CASES);
});
