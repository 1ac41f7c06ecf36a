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
  expect(JSON.parse(outputOf(hpts(["explain", "--json", "app.ts"], { cwd })))).toEqual([
    { file: "app.ts", line: 2, tier: "js", reason: expect.stringContaining("Date.now") },
    { file: "lib/fill.ts", line: 3, tier: "simd", reason: "" },
  ]);
  expect(outputOf(hpts(["explain", "app.ts"], { cwd }))).toMatch(
    /^app\.ts:2 +js +.*Date\.now.*\nlib\/fill\.ts:3 +simd\n$/,
  );
});
