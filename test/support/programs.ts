// Programs run in child processes: jest's sandbox slows numeric loops, and a run must be free to fail.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const ROOT = path.join(__dirname, "../..");
export const CLI = path.join(ROOT, "dist/cli.js");

const projects: string[] = [];
afterAll(() => projects.forEach(dir => fs.rmSync(dir, { recursive: true, force: true })));

/** A temporary folder with these files, in which "hpts" is this checkout. It is removed after the test file. */
export function project(files: Record<string, string | Uint8Array> = {}): string {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hpts-test-")));
  projects.push(dir);
  fs.mkdirSync(path.join(dir, "node_modules"));
  fs.symlinkSync(ROOT, path.join(dir, "node_modules/hpts"));
  for (const name of ["@types", "fast-check"])
    fs.symlinkSync(path.join(ROOT, "node_modules", name), path.join(dir, "node_modules", name));
  for (const [name, content] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content);
  }
  return dir;
}

export interface RunOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  seconds?: number;
}

export function run(command: string, args: string[], { cwd, env, seconds = 120 }: RunOptions = {}) {
  const result = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: "utf8",
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
    maxBuffer: 1 << 28,
  });
  if (result.error)
    throw new Error(`${command} ${args.join(" ")}: ${result.error.message}\n${result.stdout}${result.stderr}`);
  return { status: result.status, stdout: result.stdout, stderr: result.stderr };
}

export const hpts = (args: string[], options?: RunOptions) => run(process.execPath, [CLI, ...args], options);

/** The standard output of a command that must have succeeded. */
export function outputOf(result: ReturnType<typeof run>): string {
  if (result.status !== 0) throw new Error(`exit status ${result.status}\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

/** `test` where a system tool is present; otherwise a skip that says so, or a failure under HPTS_REQUIRE_TOOLS. */
export function testWith(tool: string, present: boolean): jest.It {
  if (present) return test;
  if (process.env.HPTS_REQUIRE_TOOLS) throw new Error(`${tool} is required but not installed`);
  process.stderr.write(`Skipping the tests that need ${tool}: it is not installed.\n`);
  return test.skip;
}

/** A Python that has NumPy, if there is one. */
export const findPython = () =>
  ["/usr/bin/python3", "python3"].find(python => spawnSync(python, ["-c", "import numpy"]).status === 0);
