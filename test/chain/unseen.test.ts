import fs from "node:fs";
import path from "node:path";
import { withWideVectors } from "../support/native";
import { hpts, outputOf, run } from "../support/programs";
import { built } from "./support";

const TEAM = `
import { Team } from "hpts/team";
for (const processes of [1, 2]) {
  const team = await Team.start("solver.js", { processes, graceMs: Infinity });
  await team.call("solve", 40, 1);
  const name = await team.with({ signal: AbortSignal.timeout(100) }).call("forever").catch(error => error.name);
  const [steps, reached] = await team.call("state");
  const isExact = processes > 1 || reached === (await team.call("solve", 40, steps));
  console.log(name, steps > 1, isExact, await team.call("solve", 40, 24));
  await team.close();
}`;
const PLAIN = `import { processId } from "hpts";
export const total = (values: number[]) => { let sum = 0; for (const value of values) sum += Math.abs(value) + processId(); return sum; };`;

let cwd: string;
beforeAll(() => {
  cwd = built(["plate.ts", "unseen.ts", "solver.ts", "outsider.js", "outsider.d.ts"], {
    "team.mjs": TEAM,
    "plain.ts": PLAIN,
  });
});
const start = (processes: number, tiling: string | undefined, ...args: string[]) =>
  hpts(["run", "-n", `${processes}`, ...args], { cwd, env: { HPTS_TILING: tiling } });

const END = "the end of the time loop";
const twice = (chain: unknown) => [chain, chain];
const at = (entries: number, what: string) => expect.stringMatching(`^${entries}: the ${what} at unseen.ts:\\d+$`);

describe.each([1, 2])("on %d processes, nothing tells a chain from", processes => {
  const runs = {};
  beforeAll(() => {
    for (const tiling of ["off", "4x4"]) {
      const lines = outputOf(start(processes, tiling, "unseen.js"))
        .trimEnd()
        .split("\n");
      runs[tiling] = lines.map(line => JSON.parse(line)).sort((a, b) => a.process - b.process);
    }
  });

  test.each([
    ["methods in another file", ["31: its full depth", `7: ${END}`]],
    ["a callback", [`9: ${END}`]],
    ["labels", [`5: ${END}`]],
    ["a point source", [`${6 + 1 + 4}: ${END}`]],
    ["fill and copy", [expect.stringMatching(`^1[14]: ${END}`)]],
    ["a reduction", twice(expect.stringMatching(/^5: .*maxval/))],
    ["a probe", twice(at(5, "loop"))],
    ["an unknown call", twice(at(5, "call"))],
    ["an unknown call on one process", undefined],
    ["an unknown call within a step, a getter and a callback", [at(3, "call"), at(1, "call"), at(1, "call")]],
    ["a view from before", []],
    ["a view from within", ["7: local()"]],
    ["a changing table", [`5: ${END}`]],
    ["a disposed array", [at(8, "call"), at(1, "loop")]],
    ["an exception", [`9: ${END}`]],
    ["a shift that grows too far", [at(8, "loop")]],
    ["a body that may throw", twice(at(3, "loop"))],
  ])("%s", (name, chains) => {
    const [plain, tiled] = ["off", "4x4"].map(tiling => runs[tiling].filter(outcome => outcome.name === name));
    expect(tiled).toHaveLength(processes);
    expect(tiled.map(({ seen }) => seen)).toEqual(plain.map(({ seen }) => seen));
    expect(plain.flatMap(outcome => outcome.chains)).toEqual([]);
    if (chains !== undefined) expect(tiled.at(-1).chains).toEqual(chains);
  });
});

test("processes that disagree within a chain are named, at the lines of their calls", () => {
  const [plain, tiled] = ["off", "4x4"].map(tiling => start(2, tiling, "solver.js", "disagree"));
  expect(tiled.stderr).toMatch(
    /process 0 called writeHalo.* at .*plate\.ts:10:.*\n.*process 1 called .*solver\.ts:25:/,
  );
  expect([tiled.status, tiled.stderr]).toEqual([plain.status, plain.stderr]);
});

test("a cancelled call leaves a working team, and on one process the state of a whole step", () => {
  const solution = outputOf(start(1, "off", "solver.js", "solve", "40")).trim();
  expect(outputOf(run(process.execPath, ["team.mjs"], { cwd, env: { HPTS_TILING: "4x4" } }))).toBe(
    `TimeoutError true true ${solution}\n`.repeat(2),
  );
});

test("arrays too large for a cache are tiled unasked, and the profile says how", () => {
  const [plain, tiled] = ["off", undefined].map(tiling => start(2, tiling, "--profile", "solver.js", "solve", "3000"));
  expect(outputOf(tiled)).toBe(outputOf(plain));
  expect(plain.stderr).not.toContain("chain");
  expect(tiled.stderr).toContain("Chained: loop at plate.ts:11, writeHalo at plate.ts:10.");
  expect(tiled.stderr).toMatch(/Once: 16 loops deep, in tiles of \d+ × \d+, ended by its full depth\./);
  expect(tiled.stderr).toMatch(/Once: 4 loops deep, in tiles of \d+ × \d+, ended by dotProduct\(\)\./);
  const haloBytes = ({ stderr }) => /writeHalo +24 +\S+ +\S+ +(\d+)/.exec(stderr)![1];
  expect(haloBytes(tiled)).toBe(haloBytes(plain));
});

test.each(["100", "400"])("arrays of %s², which fit a cache, are not put off", size => {
  expect(start(1, undefined, "--profile", "solver.js", "solve", size).stderr).not.toContain("chain");
});

test("the profile says why a loop cannot be chained", () => {
  const { stderr } = start(1, "4x4", "--profile", "unseen.js");
  expect(stderr).toMatch(/not chained with other loops: it may throw at unseen\.ts:\d+\./);
  expect(stderr).toContain("not chained with other loops: local() has been called on");
});

test("a loop with no nest in it is emitted as it was", () => {
  expect(fs.readFileSync(path.join(cwd, "plain.js"), "utf8")).not.toMatch(/Chain|compiled/);
});

test("a bad HPTS_TILING is explained", () => {
  expect(start(1, "no", "solver.js", "solve", "40").stderr).toContain('HPTS_TILING is "no". Set it to off');
});

withWideVectors("a light native stencil", () => {
  test("is tiled although its arrays fit the last cache", () => {
    const args = ["run", "-n", "1", "--profile", "solver.js", "solve", "1000"];
    expect(hpts(args, { cwd, env: { HPTS_TIER: "native" } }).stderr).toMatch(/loops deep, in tiles of/);
  });

  test("takes long rows one at a time, with the same bits", () => {
    const solve = (env: Record<string, string>) =>
      hpts(["run", "-n", "1", "--profile", "solver.js", "solve", "3200"], { cwd, env });
    const [native, simd] = ["native", "simd"].map(HPTS_TIER => solve({ HPTS_TIER }));
    expect(native.stderr).toMatch(/in tiles of 1 × 3\d{3}/);
    expect(simd.stderr).toMatch(/in tiles of (?!1 )/);
    expect(native.stdout).toBe(simd.stdout);
  });
});
