import { version } from "../../package.json";
import { hpts, outputOf, project } from "../support/programs";

test("--version and --help", () => {
  expect(outputOf(hpts(["--version"]))).toBe(`${version}\n`);
  for (const args of [[], ["--help"], ["run", "-h"], ["explain", "app.ts", "--help"]])
    expect(outputOf(hpts(args))).toMatch(/hpts run .*hpts check .*hpts build .*hpts explain /s);
});

test.each([
  ["chek", "There is no command chek"],
  ["--verbose", "There is no option --verbose"],
  ["check --json", "hpts check has no option --json"],
  ["check -p", "-p takes a tsconfig.json"],
  ["check", "There is no tsconfig.json"],
  ["build -p absent.json", "There is no absent.json"],
  ["build app.ts", "hpts build takes a project"],
  ["explain", "hpts explain needs a file"],
  ["explain absent.ts", "There is no TypeScript file absent.ts"],
  ["run absent.ts", "There is no file absent.ts"],
])("hpts %s gets one line", (words, message) => {
  const { status, stdout, stderr } = hpts(words.split(" "), { cwd: project() });
  expect(stderr).toMatch(/^hpts: [^\n]+\n$/);
  expect(stderr).toContain(message);
  expect([status, stdout]).toEqual([2, ""]);
});

test("explain lists the nests of a file and of those it imports", () => {
  const cwd = project({
    "lib/fill.ts": `import { BlockRange, Procs1, overall, zeros } from "hpts";
      export const x = new BlockRange(4, new Procs1().dim(0)), a = zeros([x]);
      overall(x, i => a.set(i, 2 * a.at(i)));`,
    "app.ts": 'import { a, x } from "./lib/fill";\nx.overall(i => a.set(i, Date.now()));',
  });
  const obstacle = { file: "app.ts", line: 2, problem: expect.stringContaining("Date.now"), fix: expect.any(String) };
  expect(JSON.parse(outputOf(hpts(["explain", "--json", "app.ts"], { cwd })))).toMatchObject([
    { file: "app.ts", line: 2, tier: "js", reason: obstacle.problem, obstacles: [obstacle], dependsOn: [] },
    { file: "lib/fill.ts", line: 3, tier: "simd", reason: "", loops: [{ file: "lib/fill.ts", line: 3, lanes: 2 }] },
  ]);
  expect(outputOf(hpts(["explain", "app.ts"], { cwd })).split("\n")).toEqual([
    expect.stringMatching(/^app\.ts:2 +js +.*Date\.now/),
    "  app.ts:2: the loop over i: no SIMD",
    expect.stringMatching(/^ {4}app\.ts:2: .*Date\.now.*\. Call it outside the loop/),
    "lib/fill.ts:3  simd",
    "  lib/fill.ts:3: the loop over i: 2 lanes",
    "",
  ]);
});

test("explain sees through files, classes and callbacks, and says what it had to choose", () => {
  const cwd = project({
    "laws.ts": `export abstract class Law { abstract flux(u: number): number; }
      export class Linear extends Law { #speed = 2; flux(u: number) { return this.#speed * u; } }
      export class Noisy extends Law { flux(u: number) { return u + performance.now(); } }
      export const scaled = (by: number) => (u: number) => by * u;`,
    "app.ts": `import { BlockRange, Procs1, overall, zeros } from "hpts";
      import { Law, Linear, Noisy, scaled } from "./laws";
      const x = new BlockRange(64, new Procs1().dim(0)), a = zeros([x]), triple = scaled(3), noisy = new Noisy();
      function advance(law: Law) { overall(x, i => a.set(i, law.flux(a.at(i)))); }
      export function apply(f: (u: number) => number) { overall(x, i => a.set(i, f(a.at(i)))); }
      overall(x, i => a.set(i, triple(a.at(i))));
      overall(x, i => a.set(i, noisy.flux(a.at(i))));
      advance(new Linear());
      advance(noisy);`,
  });
  expect(JSON.parse(outputOf(hpts(["explain", "--json", "app.ts"], { cwd })))).toMatchObject([
    { line: 4, tier: "simd", dependsOn: ["`law`, taken to be an instance of `Linear`"] },
    { line: 5, tier: "simd", dependsOn: ["`f`, taken to be plain arithmetic"] },
    { line: 6, tier: "simd", dependsOn: [] },
    { line: 7, tier: "js", obstacles: [{ file: "laws.ts", line: 3 }], dependsOn: [] },
  ]);
});

test("-n after the file goes to the program, with a hint", () => {
  const cwd = project({ "app.js": "" });
  expect(hpts(["run", "app.js", "-n", "1"], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("use: hpts run -n 1 app.js"),
  });
  expect(hpts(["run", "-n", "1", "app.js", "-n", "3"], { cwd }).stderr).toBe("");
});

test("under Bun the command says that it is unsupported", () => {
  const cwd = project({ "app.js": "", "bun.cjs": 'process.versions.bun = "1.3.0";' });
  expect(hpts(["run", "app.js"], { cwd, env: { NODE_OPTIONS: "-r ./bun.cjs" } })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/does not support Bun.*Node/),
  });
});
