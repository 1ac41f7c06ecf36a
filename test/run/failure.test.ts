import { execFileSync } from "node:child_process";
import path from "node:path";
import { buildSync } from "esbuild";
import { LAUNCHERS, threads } from "../support/launchers";
import { occurrences, placeOf, programs, survivors } from "./support";

const cwd = programs({
  "typed.ts": `import { barrier, processId } from "hpts";
interface Unused {
  lines: number;
}
function solve(limit: number): void {
  if (processId() === limit) throw new RangeError("mapped");
}
solve(1);
barrier();`,
  "usage.js": `import { barrier, print } from "hpts"; barrier(); print("usage"); process.exit(Number(process.argv[2]));`,
  "slow.js": `import { allReduce, print, processId } from "hpts";
    const rest = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, processId() === 1 ? 1200 : 0);
    rest(); print(allReduce(1, "sum")); rest();`,
  "broken.cjs": `const a = ;`,
  "broken.mjs": `import "hpts";\nconst a = ;`,
  "dist/cli.js": `import { CollapsedRange, overall, zeros } from "hpts";
    const x = new CollapsedRange(2), a = zeros([2]), read = () => a.at(5);
    overall(x, x, x, x, read);`,
  "string.js": `throw "just a string";`,
  "handled.js": `process.on("uncaughtException", error => console.log("handled", error.message)); throw new Error("it");`,
  "blocked.js": `import fs from "node:fs"; import { barrier, processId } from "hpts";
    barrier(); if (processId() === 0) fs.readFileSync("fifo"); else throw new Error("beside a system call");`,
});
const compile = (outfile: string, sourcemap: "inline" | "linked", format: "esm" | "cjs") =>
  buildSync({ absWorkingDir: cwd, entryPoints: ["typed.ts"], outfile, sourcemap, format, minify: true });

describe.each(LAUNCHERS)("a failure on $name", launcher => {
  const { test } = launcher;

  test.each([
    ["throws", 1, ["SolverError: the solver diverged", "E_DIVERGED", placeOf("failing.js", "the solver diverged")]],
    ["rejects", 1, ["SolverError: the promise broke", "E_DIVERGED"]],
    ["exits", 3, ["process.exit(3) was called", "HPTS_EXITED", placeOf("failing.js", "process.exit")]],
    ["quits", 1, ["process.exit(0) was called", "HPTS_EXITED"]],
    ["imports", 1, ["Cannot find module", "code: 'ERR_MODULE_NOT_FOUND'"]],
  ])("one process %s while the others wait and compute", async (way, status, parts) => {
    const result = launcher.run(3, ["failing.js", way], { cwd });
    expect(result.stderr).toContain("hpts: process 1 failed");
    for (const part of parts) expect(occurrences(result.stderr, part)).toBe(1);
    expect(result.status).toBe(status);
    expect(await survivors(result.stdout)).toEqual([]);
  });

  test("one process runs out of memory", async () => {
    const result = launcher.run(3, ["failing.js", "exhausts"], {
      cwd,
      env: { NODE_OPTIONS: "--max-old-space-size=64" },
    });
    expect(result.stderr).toMatch(
      launcher === threads ? /process 1 failed:\n.*ERR_WORKER_OUT_OF_MEMORY/ : /heap out of memory/,
    );
    expect(result.status).not.toBe(0);
    expect(await survivors(result.stdout)).toEqual([]);
  });

  test("an error on every process is shown once", () => {
    const result = launcher.run(3, ["failing.js", "all"], { cwd });
    expect(occurrences(result.stderr, "the same everywhere")).toBe(1);
    expect(result.status).toBe(1);
  });

  test("the stack is source-mapped", () => {
    compile("out/linked.js", "linked", "esm");
    const { stderr } = launcher.run(2, ["out/linked.js"], { cwd });
    expect(stderr).toContain(`${path.join(cwd, "typed.ts")}:6:`);
    expect(stderr).toContain(`${path.join(cwd, "typed.ts")}:8:`);
  });

  test("a slow process is not killed", () => {
    expect(launcher.run(3, ["slow.js"], { cwd })).toEqual({ status: 0, stdout: "3\n", stderr: "" });
  });

  test.each([0, 2])("process.exit(%d) on every process keeps its status and the output", status => {
    expect(launcher.run(2, ["usage.js", `${status}`], { cwd })).toMatchObject({ status, stdout: "usage\n" });
  });
});

describe("on threads", () => {
  test("an inline source map serves too, in CommonJS", () => {
    compile("out/inline.cjs", "inline", "cjs");
    expect(threads.run(2, ["out/inline.cjs"], { cwd }).stderr).toContain(`${path.join(cwd, "typed.ts")}:6:`);
  });

  test.each([
    ["broken.cjs", 1],
    ["broken.mjs", 2],
  ])("the syntax error of %s is shown once, with its place", (file, line) => {
    const { status, stderr } = threads.run(3, [file], { cwd });
    expect(occurrences(stderr, "SyntaxError")).toBe(1);
    expect(stderr).toContain(`${file}:${line}`);
    expect(status).toBe(1);
  });

  test("an error deep inside hpts shows the program's line, and none of hpts's", () => {
    const { stderr } = threads.run(2, ["dist/cli.js"], { cwd });
    expect(stderr.match(/^ +at .*/gm)).toEqual(
      [2, 3].map(line => expect.stringContaining(`${path.join(cwd, "dist/cli.js")}:${line}:`)),
    );
    expect(stderr).toMatch(/code: 'HPTS_/);
  });

  test("a thrown value need not be an error", () => {
    expect(threads.run(1, ["string.js"], { cwd })).toMatchObject({
      status: 1,
      stderr: "hpts: process 0 failed:\n'just a string'\n",
    });
  });

  test("the program's own handler comes first", () => {
    expect(threads.run(1, ["handled.js"], { cwd })).toEqual({ status: 0, stdout: "handled it\n", stderr: "" });
  });

  test("a thread that is stuck in a system call does not hold the run", () => {
    execFileSync("mkfifo", ["fifo"], { cwd });
    const { status, stderr } = threads.run(2, ["blocked.js"], { cwd });
    expect(stderr).toContain("beside a system call");
    expect(status).not.toBe(0);
  });
});
