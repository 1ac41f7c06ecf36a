// `hpts run app.ts`: how the program sees the world, and the cache.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { write } from "../support/packed";
import { CLI, ROOT, hpts, outputOf, project, run } from "../support/programs";

/** Without the DOM's and Node's declarations a build takes half the time. */
const quick = (options = {}) =>
  JSON.stringify({ compilerOptions: { module: "nodenext", lib: ["es2022"], types: [], ...options } });
const runIn = (cwd, ...args) =>
  hpts(["run", "-n", "1", ...args], { cwd, env: { HPTS_CACHE_DIR: path.join(cwd, "cache") } });
const buildsIn = cwd =>
  fs
    .readdirSync(path.join(cwd, "cache/programs"))
    .flatMap(slot => fs.readdirSync(path.join(cwd, "cache/programs", slot)))
    .filter(name => name.startsWith("build-"));

test("with no tsconfig, no package.json and nothing installed, a program behaves as if it ran from its source", () => {
  const cwd = project({
    "my app/app.ts": `#!/usr/bin/env node
      import { readFileSync } from "node:fs";
      import { print } from "hpts";
      import { one } from "./one";
      import { three } from "./three.js"; import four from "./four.json";
      import packaged from "packaged";
      const { two } = await import("../two.ts");
      print(one, two, three, packaged, readFileSync(new URL("./data.txt", import.meta.url), "utf8"), four, require("./four.json"));
      print(import.meta.url, __dirname, ...process.argv.slice(1));
      print((await import(new URL("./one.js", import.meta.url).href)).one);
      throw new Error("the end");
      export type { One } from "./one.js";`,
    "my app/one.ts": "export const one = 1;\nexport type One = 1;",
    "two.ts": "export const two = 2;",
    "my app/three.js": "exports.three = 3;",
    "my app/four.json": "4",
    "my app/data.txt": "data",
    "my app/node_modules/packaged/package.json": '{ "type": "module", "exports": { "import": "./index.js" } }',
    "my app/node_modules/packaged/index.js": 'export default "packaged";',
    "my app/node_modules/packaged/index.d.ts": 'export default "";',
  });
  for (const name of ["package.json", "node_modules"]) fs.rmSync(path.join(cwd, name), { recursive: true });
  const source = path.join(cwd, "my app/app.ts"),
    { stdout, stderr, status } = runIn(cwd, "my app/app.ts", "--help");
  expect(stderr).toContain(`Error: the end\n    at ${source}:11:13`);
  expect(stdout).toBe(
    `1 2 3 packaged data 4 4\n${pathToFileURL(source)} ${path.dirname(source)} ${source} --help\n1\n`,
  );
  expect(status).toBe(1);
});

test("a tsconfig gives the module format, the paths, the strictness and the ambient declarations", () => {
  const cwd = project({
    "package.json": "{}",
    "tsconfig.json": quick({ strict: false, noEmit: true, target: "esnext", paths: { "@/*": ["./src/*"] } }),
    "globals.d.ts": "declare const __filename: string, require: any, module: any;",
    "src/loose.ts": "export const same = value => value;",
    "src/app.ts": `import { print, zeros } from "hpts";
      import { same } from "@/loose";
      using a = zeros([2]);
      print(same(__filename), require.main === module, a.at(1));`,
    "src/unrelated.ts": 'export const broken: number = "";',
  });
  expect(outputOf(runIn(cwd, "src/app.ts"))).toBe(`${path.join(cwd, "src/app.ts")} true 0\n`);
});

test("a program with errors is refused; --no-transform leaves the plugin's to the run time", () => {
  const cwd = project({
    "tsconfig.json": quick(),
    "app.ts": 'import { print, zeros } from "hpts";\nprint("started");\nzeros([2]).at(2);',
  });
  expect(runIn(cwd, "app.ts")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^app\.ts\(3,15\): error TS990006: .*\n$/),
  });
  expect(runIn(cwd, "--no-transform", "app.ts")).toMatchObject({
    status: 1,
    stdout: "started\n",
    stderr: expect.stringContaining("HPTS_INDEX_OUT_OF_RANGE"),
  });
});

describe("Node's declarations", () => {
  const wereRead = cwd =>
    fs
      .readdirSync(path.join(cwd, "cache/programs"), { recursive: true, withFileTypes: true })
      .some(
        file =>
          file.isFile() && fs.readFileSync(path.join(file.parentPath, file.name), "utf8").includes("node/globals.d.ts"),
      );

  test.each([
    [
      "prints",
      'import { print } from "hpts"; print(process.argv.length, performance.now() > 0); console.log(1);',
      false,
    ],
    ["needs more", "console.log(2, process.pid > 0); setTimeout(() => console.log(1));", true],
  ])("are read only where needed: a program that %s", (_, source, areNeeded) => {
    const cwd = project({ "app.ts": source });
    expect([outputOf(runIn(cwd, "app.ts")), wereRead(cwd)]).toEqual(["2 true\n1\n", areNeeded]);
  });

  test.each([
    ["its own code", "const count: number = process.argv[2];"],
    ["a package's declarations", 'import type { Bytes } from "bytes"; export const bytes: Bytes = 1;'],
    ["a line that it exempts", "// @ts-ignore\nconst bytes = Buffer.alloc(1);\nconst count: number = bytes;"],
  ])("still find a mistake by way of %s", (_, source) => {
    const cwd = project({ "app.ts": source, "node_modules/bytes/index.d.ts": "export type Bytes = Buffer;" });
    expect(runIn(cwd, "app.ts")).toMatchObject({ status: 1, stderr: expect.stringContaining("error TS2322") });
  });
});

describe("the cache", () => {
  const files = {
    "tsconfig.json": quick({ module: "esnext", moduleResolution: "bundler" }),
    "app.ts": 'import { print } from "hpts";\nimport { value } from "./value";\nprint(value);',
    "value/index.ts": "export const value = 1;",
  };

  test("serves an unchanged program, and never a changed one", () => {
    const cwd = project(files),
      file = path.join(cwd, "value/index.ts");
    expect([runIn(cwd, "app.ts"), runIn(cwd, "app.ts")].map(outputOf)).toEqual(["1\n", "1\n"]);
    expect(buildsIn(cwd)).toHaveLength(1);

    const { atime, mtime } = fs.statSync(file);
    write(cwd, { "value/index.ts": "export const value = 2;" });
    fs.utimesSync(file, atime, mtime);
    expect(outputOf(runIn(cwd, "app.ts"))).toBe("2\n");

    // A new file that the import prefers, and then a nearer rule.
    write(cwd, { "value.ts": "export const value = 3;\nconst unused = 0;" });
    expect(outputOf(runIn(cwd, "app.ts"))).toBe("3\n");
    write(cwd, { "tsconfig.json": quick({ module: "esnext", moduleResolution: "bundler", noUnusedLocals: true }) });
    expect(runIn(cwd, "app.ts").stderr).toContain("TS6133");
  });

  test("needs no compiler for a hit, and compiles again when hpts changes or a build is lost", () => {
    const cwd = project(files),
      copy = path.join(cwd, "copy"),
      compiler = path.join(copy, "dist/compiler.js"),
      calls = path.join(cwd, "calls");
    for (const name of ["dist", "types", "package.json"])
      fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
    fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(copy, "node_modules"));
    fs.appendFileSync(compiler, `require("fs").appendFileSync(${JSON.stringify(calls)}, "+");`);
    const callsAfterRun = () => {
      expect(
        outputOf(
          run(process.execPath, [path.join(copy, "dist/cli.js"), "run", "-n", "1", "app.ts"], {
            cwd,
            env: { HPTS_CACHE_DIR: "cache" },
          }),
        ),
      ).toBe("1\n");
      return fs.readFileSync(calls, "utf8").length;
    };
    expect([callsAfterRun(), callsAfterRun()]).toEqual([1, 1]);
    fs.appendFileSync(compiler, "\n");
    expect(callsAfterRun()).toBe(2);
    const [slot] = fs.readdirSync(path.join(cwd, "cache/programs"));
    for (const build of buildsIn(cwd)) fs.rmSync(path.join(cwd, "cache/programs", slot, build), { recursive: true });
    expect(callsAfterRun()).toBe(3);
  });

  test.each(["runtime.js", "native.js"])("has bytecode for all of %s, which later runs accept", bundle => {
    const cwd = project({ "app.js": "console.log(1);" }),
      folder = path.join(cwd, "cache/bytecode");
    const statusAfterRun = () => {
      expect(outputOf(runIn(cwd, "app.js"))).toBe("1\n");
      const { size, ino } = fs.statSync(
        path.join(
          folder,
          fs.readdirSync(folder).find(name => name.startsWith(bundle))!,
        ),
      );
      return { size, ino };
    };
    const first = statusAfterRun();
    // What loading alone compiles is smaller than the source.
    expect(first.size).toBeGreaterThan(1.5 * fs.statSync(path.join(path.dirname(CLI), bundle)).size);
    expect(statusAfterRun()).toEqual(first);
  });

  test("replaces damaged bytecode", () => {
    const cwd = project(files),
      folder = path.join(cwd, "cache/bytecode");
    outputOf(runIn(cwd, "app.ts"));
    const saved = fs.readdirSync(folder).map(name => path.join(folder, name));
    expect(saved).toHaveLength(4);
    for (const file of saved) fs.writeFileSync(file, fs.readFileSync(file).fill("damage", 1000));
    write(cwd, { "value/index.ts": "export const value = 2;" });
    expect(outputOf(runIn(cwd, "app.ts"))).toBe("2\n");
    expect(saved.filter(file => fs.readFileSync(file).includes("damagedamage"))).toEqual([]);
  });

  test("is filled once by processes that start together", async () => {
    const cwd = project(files),
      env = { ...process.env, HPTS_CACHE_DIR: "cache" };
    const results = await Promise.all(
      Array.from({ length: 6 }, () =>
        promisify(execFile)(process.execPath, [CLI, "run", "-n", "1", "app.ts"], { cwd, env }),
      ),
    );
    expect(results.map(result => result.stdout)).toEqual(Array(6).fill("1\n"));
    expect(buildsIn(cwd)).toHaveLength(1);
  });

  test("says so when it cannot be written", () => {
    expect(runIn(project({ ...files, cache: "a file" }), "app.ts")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^hpts: .*Set HPTS_CACHE_DIR.*\n$/),
    });
  });
});
