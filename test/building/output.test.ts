// What the packed transformer emits, and the other tools that take it or stand in for it.
import path from "node:path";
import { installed, write } from "../support/packed";
import { ROOT, outputOf, run } from "../support/programs";
import { MISALIGNED, PROGRAM, PROGRAM_OUTPUT, errorsIn, isRewritten, node, read, tsconfig } from "./support";

let tools;
beforeAll(() => (tools = installed()));

const ownTool = (name, args, cwd) => run(path.join(ROOT, "node_modules/.bin", name), args, { cwd });

function built(files, options = {}) {
  const cwd = tools.project({ ...files, "tsconfig.json": tsconfig(options) });
  outputOf(tools.run("tspc", [], { cwd }));
  return cwd;
}

describe("ES modules with verbatimModuleSyntax and declarations", () => {
  let cwd;
  beforeAll(() => (cwd = built(PROGRAM, { verbatimModuleSyntax: true, declaration: true })));

  test("run on one process and on three", () => {
    expect(isRewritten(read(cwd, "app.js"))).toBe(true);
    expect(node(cwd, "app.js")).toBe(PROGRAM_OUTPUT);
    expect(outputOf(tools.run("hpts", ["run", "-n", "3", "app.js"], { cwd }))).toBe(PROGRAM_OUTPUT);
  });

  test("declare the program's own exports, readably", () => {
    expect(read(cwd, "app.d.ts")).toContain('a: hp.DistArray<[hp.ExtBlockRange<0>], "float64">');
    expect(isRewritten(read(cwd, "app.d.ts"))).toBe(false);
  });

  test("compile the loops of renamed, namespace and re-exported imports, and no look-alike", () => {
    const nests = JSON.parse(outputOf(tools.run("hpts", ["explain", "--json", "app.ts"], { cwd })));
    expect(nests.map(({ file, line, tier }) => [file, line, /simd|wasm/.test(tier)])).toEqual(
      [9, 10, 12].map(line => ["app.ts", line, true]),
    );
  });

  test("survive esbuild's minifier", () => {
    outputOf(
      ownTool(
        "esbuild",
        [
          "app.js",
          "--bundle",
          "--minify",
          "--format=esm",
          "--platform=node",
          "--packages=external",
          "--outfile=small.js",
        ],
        cwd,
      ),
    );
    expect(outputOf(tools.run("hpts", ["run", "-n", "2", "small.js"], { cwd }))).toBe(PROGRAM_OUTPUT);
  });

  test("run in library mode under tsx", () => {
    expect(outputOf(ownTool("tsx", ["app.ts"], cwd))).toBe(PROGRAM_OUTPUT);
  });
});

test("CommonJS output runs", () => {
  const cwd = built({ ...PROGRAM, "package.json": { type: "commonjs" } });
  expect(read(cwd, "app.js")).toContain('require("hpts/compiled")');
  expect(outputOf(tools.run("hpts", ["run", "-n", "2", "app.js"], { cwd }))).toBe(PROGRAM_OUTPUT);
});

test("generated names never capture the program's", () => {
  const program = names => `import { BlockRange, Procs1, collect, overall, print, zeros } from "hpts";
    const x = new BlockRange(3, new Procs1().dim(0)), a = zeros([x]);
    ${names.map(name => `let ${name} = 0; ${name}++;`).join(" ")}
    overall(x, i => a.set(i, ${[...names, "i.index"].join(" + ")}));
    print(collect(a).join());`;
  const cwd = built({ "app.ts": program([]) });
  const declared = read(cwd, "app.js").matchAll(
    /(?:\b(?:const|let|var|as|function) |, )([A-Za-z_$][\w$]*)(?= =| from|\()/g,
  );
  const generated = [...new Set([...declared].map(match => match[1]))].filter(
    name => !new RegExp(`\\b${name.replaceAll("$", "\\$")}\\b`).test(program([])),
  );
  expect(generated.length).toBeGreaterThan(3);
  write(cwd, { "app.ts": program(generated) });
  outputOf(tools.run("tspc", [], { cwd }));
  expect(isRewritten(read(cwd, "app.js"))).toBe(true);
  expect(node(cwd, "app.js")).toBe(`${[0, 1, 2].map(index => generated.length + index)}\n`);
});

test("a throw inside a rewritten loop, on a worker, shows its .ts line", () => {
  const cwd = built(
    {
      "app.ts": `import { BlockRange, Procs1, overall, zeros } from "hpts";
      const x = new BlockRange(4, new Procs1().dim(0)), a = zeros([x]);
      overall(x, i => {
        a.set(i, 1);
        if (i.index === 3) throw new Error("the last");
      });`,
    },
    { sourceMap: true },
  );
  const { status, stderr } = tools.run("hpts", ["run", "-n", "2", "app.js"], { cwd });
  expect(isRewritten(read(cwd, "app.js"))).toBe(true);
  expect(stderr).toMatch(/Error: the last\n +at .*app\.ts:5:/);
  expect(status).not.toBe(0);
});

test("a project's own jest tests get compiled loops and diagnostics through ts-jest", () => {
  const preamble = "declare const test: any, expect: any;";
  const jestConfig = options => ({
    cacheDirectory: "cache",
    moduleNameMapper: { "^(\\./\\w+)\\.js$": ["$1.js", "$1"] },
    transform: {
      "\\.ts$": [
        path.join(ROOT, "node_modules/ts-jest"),
        { compiler: path.join(tools.home, "node_modules/ts-patch/compiler"), ...options },
      ],
    },
  });
  const cwd = tools.project({
    ...PROGRAM,
    ...MISALIGNED,
    "package.json": {},
    "tsconfig.json": tsconfig({ isolatedModules: true }),
    "jest.config.json": jestConfig({ tsconfig: { isolatedModules: false }, diagnostics: { ignoreCodes: [151002] } }),
    "isolated.json": jestConfig({}),
    "long.test.ts": `import { overall } from "hpts"; ${preamble} test("loops", () => overall(500, () => {}));`,
    "loop.ts": 'import { a, x } from "./app.js";\nexport const clear = () => x.overall(i => a.set(i, 0));',
    "good.test.ts": `import { summary } from "./app.js"; import { clear } from "./loop.js"; ${preamble}
      test("runs", () => expect(summary).toBe(${JSON.stringify(PROGRAM_OUTPUT.trim())}));
      test("is rewritten", () => expect(String(clear)).toContain("for ("));`,
    "bad.test.ts": `import "./main.js"; ${preamble} test("never runs", () => undefined);`,
  });
  const { status, stdout, stderr } = ownTool("jest", ["-i", "--outputFile=results.json", "--json"], cwd);
  const { testResults } = JSON.parse(read(cwd, "results.json"));
  const resultOf = name => testResults.find(result => result.name.endsWith(name));
  expect(resultOf("good.test.ts")).toMatchObject({ status: "passed", message: "" });
  expect(resultOf("bad.test.ts").message).toContain("TS990001");
  expect([status, /not compiled/.test(stdout + stderr)]).toEqual([1, false]);

  const isolated = ownTool("jest", ["-i", "-c", "isolated.json", "long"], cwd);
  expect(isolated.stdout + isolated.stderr).toMatch(/not compiled.*isolatedModules: false/);
});

test("a resolver that ignores exports finds the runtime in main", () => {
  const script =
    'const main = require("../node_modules/hpts"); console.log(typeof main, main.sum(main.full([3], 2)), main.zeros === require("hpts").zeros)';
  expect(node(tools.project({}), "--input-type=commonjs", "-e", script)).toBe("function 6 true\n");
});

test("plain tsc ignores the plugin's entry", () => {
  const cwd = tools.project({ ...PROGRAM, "tsconfig.json": tsconfig() });
  expect(errorsIn(outputOf(tools.run("tsc", [], { cwd })))).toEqual([]);
  expect(isRewritten(read(cwd, "app.js"))).toBe(false);
  expect(node(cwd, "app.js")).toBe(PROGRAM_OUTPUT);
});
