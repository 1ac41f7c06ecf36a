import fs from "node:fs";
import path from "node:path";
import { CLI, hpts, outputOf, run } from "../support/programs";
import { build, outcomeOf, probeAll } from "./support/tiers";

const source = fs.readFileSync(path.join(__dirname, "support/cases.ts"), "utf8");
const names = [...source.matchAll(/^\w+\("((?:simd|wasm|js|library)[ :].*?)", /gm)].map(match => match[1]);
const ORDER = ["library", "js", "wasm", "simd"];
const capped = (tiers: string[], cap: string) => [
  ...new Set(tiers.map(tier => ORDER[Math.min(ORDER.indexOf(tier), ORDER.indexOf(cap))])),
];

let dir: string;
beforeAll(() => void (dir = build(source, { lib: ["es2023", "esnext.disposable"] })));

describe.each([1, 4])("on %d processes", processes => {
  const runs = {};
  beforeAll(() => {
    for (const tier of ORDER) runs[tier] = probeAll(dir, processes, { HPTS_TIER: tier });
    runs["no heap"] = probeAll(dir, processes, { HPTS_HEAP_MIB: "0" });
  });

  test.each(names)("%s", name => {
    const tiers = name.split(":")[0].split(" "),
      expected = outcomeOf(runs["library"].get(name));
    for (const [setting, cap] of [
      ["js", "js"],
      ["wasm", "wasm"],
      ["simd", "simd"],
      ["no heap", "js"],
    ]) {
      const actual = runs[setting].get(name);
      expect(outcomeOf(actual)).toEqual(expected);
      expect([setting, ...new Set(actual[0].tiers)]).toEqual([setting, ...capped(tiers, cap)]);
    }
  });

  test("only the cases that break a rule end in an error", () => {
    const errors = names.flatMap(name => runs["library"].get(name)[0].error.split(":")[0] || []);
    expect(errors).toEqual([
      "HPTS_DISPOSED",
      "HPTS_BAD_ARGUMENT",
      "HPTS_INDEX_OUT_OF_RANGE",
      "HPTS_MISALIGNED_SUBSCRIPT",
      "HPTS_DEAD_LOCATION",
      "HPTS_DISPOSED",
    ]);
  });
});

describe("a small program", () => {
  const program = `import { BlockRange, Procs1, overall, print, sum, zeros } from "hpts";
export const untouched = zeros([Number(process.argv[4] ?? 0)]);
const x = new BlockRange(Number(process.argv[2]), new Procs1().dim(0)), a = zeros([x, 4]), last = Number(process.argv[3]);
overall(x, i => {
  a.set(i, 0, i.index);
  a.set(i, last, 1);
});
print(sum(a));
`;
  let small: string;
  beforeAll(() => void (small = build(program)));

  test.each(ORDER)("shows the line of a failed access on the %s tier", tier => {
    const { status, stderr } = hpts(["run", "-n", "2", "main.js", "8", "4"], { cwd: small, env: { HPTS_TIER: tier } });
    expect(status).toBe(1);
    expect(stderr.match(/main\.ts:(\d+)/)?.[1]).toBe("6");
  });

  test("runs arrays that do not fit the heap on the js tier, and says so", () => {
    const { stdout, stderr } = hpts(["run", "-n", "1", "--profile", "main.js", "100000", "3"], {
      cwd: small,
      env: { HPTS_HEAP_MIB: "1" },
    });
    expect(stdout).toBe("5000050000\n");
    expect(stderr).toContain("outside the WebAssembly heap");
  });

  test("runs where address space is too short for the WebAssembly heap", () => {
    const limited = run(
      "bash",
      [
        "-c",
        'ulimit -v 4194304 && exec "$@"',
        "bash",
        process.execPath,
        CLI,
        "run",
        "-n",
        "1",
        "--profile",
        "main.js",
        "100",
        "3",
      ],
      { cwd: small },
    );
    expect(outputOf(limited)).toBe("5050\n");
    // Node 24 makes do with a smaller memory.
    expect(limited.stderr).toMatch(
      parseInt(process.versions.node) < 24 ? /heap could not be created/ : /loop +(wasm|js)/,
    );
  });

  test("runs kernels on arrays that lie past 2 GiB in the heap", () => {
    const { stdout, stderr } = hpts(["run", "-n", "1", "--profile", "main.js", "100", "3", `${3 * 2 ** 27}`], {
      cwd: small,
    });
    expect(stdout).toBe("5050\n");
    expect(stderr).toMatch(/loop +wasm /);
  });

  test("refuses a misspelt tier", () => {
    expect(hpts(["run", "-n", "1", "main.js", "8", "3"], { cwd: small, env: { HPTS_TIER: "fast" } }).stderr).toContain(
      "HPTS_BAD_TIER",
    );
  });
});
