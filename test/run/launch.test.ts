import fs from "node:fs";
import path from "node:path";
import { threads } from "../support/launchers";
import { CLI, ROOT, hpts, outputOf, project, run } from "../support/programs";
import { programs } from "./support";

const cwd = programs({
  "args.js": `import { print, processCount } from "hpts"; await null; print(processCount(), JSON.stringify(process.argv.slice(1)));`,
  "main.cjs": `const { allReduce, print } = require("hpts"); print(require.main === module, allReduce(1, "sum"));`,
  "plain.js": `console.log("no hpts here"); process.exitCode = 7;`,
  "late.js": `import { allReduce, print } from "hpts"; setTimeout(() => process.on("exit", () => print(allReduce(2, "sum"))), 10);`,
  "input.js": `import { text } from "node:stream/consumers"; import { processId } from "hpts"; if (processId() === 0) console.log(await text(process.stdin));`,
  "nested.js": `import { Worker, workerData } from "node:worker_threads"; import { processCount, processId } from "hpts";
    if (workerData === "inner") console.log(processCount()); else if (processId() === 0) new Worker(new URL(import.meta.url), { workerData: "inner" });`,
});

test("a program gets its arguments, even ones that look like options", () => {
  const args = [path.join(cwd, "args.js"), "-n", "5", "a b"];
  expect(outputOf(threads.run(3, args, { cwd }))).toBe(`3 ${JSON.stringify(args)}\n`);
});

test.each([
  ["a CommonJS program is the main module", "main.cjs", 0, "true 2\n"],
  ["a program need not import hpts, and may set its status", "plain.js", 7, "no hpts here\n".repeat(2)],
  ["collectives work until the very end", "late.js", 0, "4\n"],
  ["a worker that the program starts is a run of its own", "nested.js", 0, "1\n"],
])("%s", (_, file, status, stdout) => {
  expect(threads.run(2, [file], { cwd })).toEqual({ status, stdout, stderr: "" });
});

test("process 0 reads the standard input", () => {
  expect(
    outputOf(run("sh", ["-c", 'printf hello | "$0" "$1" run -n 2 input.js', process.execPath, CLI], { cwd })),
  ).toBe("hello\n");
});

test("messages of every size arrive, on any number of threads", () => {
  const serial = outputOf(run(process.execPath, ["traffic.js"], { cwd }));
  for (const count of [2, 6]) expect(outputOf(threads.run(count, ["traffic.js"], { cwd }))).toBe(serial);
  expect(outputOf(threads.run(64, ["traffic.js", "small"], { cwd, seconds: 150 }))).toBe(serial);
});

test.each([
  [["-n", "0", "args.js"], "from 1 to 512"],
  [["-n", "100000", "args.js"], "from 1 to 512"],
  [["-n", "two", "args.js"], '-n takes a number of processes, not "two"'],
  [["--fast", "args.js"], "--fast"],
  [["missing.js"], "missing.js"],
  [[], "No program"],
])("hpts run %j is refused in one line", (args, cause) => {
  const { status, stdout, stderr } = hpts(["run", ...args], { cwd });
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringContaining(cause)]);
  expect(stdout).toBe("");
  expect(status).not.toBe(0);
});

describe("a program with its own copy of hpts", () => {
  function withCopy(edit: (runtime: string) => string) {
    const dir = project({ "app/main.cjs": fs.readFileSync(path.join(cwd, "main.cjs")) }),
      copy = path.join(dir, "app/node_modules/hpts");
    for (const file of ["package.json", "dist"])
      fs.cpSync(path.join(ROOT, file), path.join(copy, file), { recursive: true });
    const runtime = path.join(copy, "dist/runtime.js");
    fs.writeFileSync(runtime, edit(fs.readFileSync(runtime, "utf8")));
    return threads.run(3, ["app/main.cjs"], { cwd: dir });
  }

  test("joins the run", () => {
    expect(outputOf(withCopy(runtime => runtime))).toBe("true 3\n");
  });

  test("is refused when the copies cannot work together", () => {
    const { status, stdout, stderr } = withCopy(runtime => runtime.replace(/\bPROTOCOL\s*=\s*\d+/, "PROTOCOL=-1"));
    expect(stderr).toContain("HPTS_OTHER_COPY");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  });
});
