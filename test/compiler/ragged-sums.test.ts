// Random sums over rows of unequal lengths, some of which leave their arrays. HPTS_FUZZ tries more of them.
import { withCompiler } from "../support/native";
import { buildSeeded, comparedWithLibrary } from "./support/seeded-cases";
import { Choices } from "./support/seeded-choices";

const CASES = Number(process.env.HPTS_FUZZ ?? 40);

function randomCase(seed: number): string {
  const { pick, chance, below } = new Choices(seed);
  const [rows, n] = [1 + below(23), 30 + below(30)];
  const [first, limit] = pick([
    ["starts[i.index]", "starts[i.index + 1]"],
    ["starts[i.index]", "starts[i.index + 1]"],
    ["0", "2 * i.index"],
    ["i.index + 1", `${n}`],
    ["starts[i.index + 1]", "starts[i.index] + 3"],
  ]);
  const term = () => pick(["values[k]", "table[columns[k]]", "v.at(columns[k])", "a.at(i, k)", "k", "v.at(k)"]);
  const sum = (into: string) =>
    `for (let k = ${first}; k < ${limit}; k++) ${into.replace("@", `${term()} * ${term()}`)};`;
  const body = pick([
    () => `let s = 0; ${sum("s += @")} y.set(i, s);`,
    () => `let s = y.at(i); ${sum("s -= @")} y.set(i, s / 3);`,
    () => `y.set(i, 0); ${sum("y.set(i, y.at(i) + @)")}`,
    () => `let s = 0; ${sum("s += @")} ${pick(["v.set(i.index, s);", "total += s;", "a.set(i, 0, s);"])}`,
  ])();
  return `probe("${seed}", () => {
  const x = new hp.${pick(["BlockRange", "CyclicRange"])}(${rows}, p.dim(0));
  const [a, v, y] = [[x, ${n}], [${n}], [x]].map((dims, k) => seeded(hp.zeros(dims, { on: p }), ${seed} + k));
  const starts = Int32Array.from({ length: ${rows + 1} }, (_, r) => Math.floor((r ** 1.5 * ${n + (chance(0.2) ? 9 : 0)}) / ${rows} ** 1.5));
  const columns = Int32Array.from({ length: ${n} }, (_, k) => (k * 7) % ${n + (chance(0.2) ? 2 : 0)});
  const [values, table] = [3, 7].map(by => Float64Array.from({ length: ${n} }, (_, k) => Math.sin(k / by)));
  let total = 0;
  return [() => overall(x, i => { ${body} }), () => [a, v, y, total]];
});`;
}

withCompiler("sums over rows of unequal lengths", () => {
  let dir: string;
  beforeAll(() => {
    dir = buildSeeded(CASES, randomCase);
  });

  // With no tier set, the same loops run as WebAssembly until the C compiler succeeds, which this one never does.
  test.each([
    [1, "native", { HPTS_TIER: "native" }],
    [4, "wasm", { HPTS_TIER: "", HPTS_CC: "false" }],
  ])("on %d processes, two at a time on %s, give library mode's bits and errors", (processes, tier, env) => {
    const jammed = comparedWithLibrary(dir, CASES, processes, env).filter(
      ({ tiers, applied }) => tiers.includes(tier) && applied.includes("jamRagged"),
    );
    expect(jammed.length).toBeGreaterThanOrEqual(0.3 * CASES);
    expect(jammed.filter(({ error }) => error !== "")).not.toEqual([]);
  });
});
