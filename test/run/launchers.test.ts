// Telling what started a process, and which library belongs to it.
import { spawn, spawnSync } from "node:child_process";
import path from "node:path";
import { findLauncher } from "../../runtime/node/launcher";
import { librariesFor } from "../../runtime/node/mpi-libraries";
import { MPIS, mpich, openMpi } from "../support/launchers";
import { CLI, outputOf, project, run, testWith } from "../support/programs";
import { programs } from "./support";

const cwd = programs({
  "count.js": `import { allReduce, print } from "hpts"; print(allReduce(1, "sum"));`,
  // Starts a command as npx does.
  "runner.cjs": `process.exitCode = require("node:child_process").spawnSync(process.execPath, process.argv.slice(2), { stdio: "inherit" }).status;`,
  "trap.js": `import { allReduce, print } from "hpts";
    // (module (memory 1) (func (export "f") (result i32) (i32.load (i32.const -1))))
    const bytes = Buffer.from("0061736d010000000105016000017f030201000503010001070501016600000a09010700417f2802000b", "hex");
    try { new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.f(); }
    catch (error) { print(error.name, allReduce(1, "sum")); }`,
});
const ONE_TASK_STEP = { SLURM_STEP_NUM_TASKS: "1", SLURM_PROCID: "0" };
const SHELL = { SLURM_STEP_NUM_TASKS: "2", SLURM_PROCID: "0", SLURM_PTY_PORT: "40001" };
const PMI2 = (size: string) => ({ PMI_FD: "99", PMI_RANK: "0", PMI_SIZE: size });

function withPmiPort(env: Record<string, string>) {
  const [mpirun, args] = mpich.command(2, ["count.js"]);
  return run(mpirun, ["-pmi-port", ...args], { cwd, env, seconds: 60 });
}

describe("MPICH", () => {
  const { test } = mpich;

  test("a runner that closes the launcher's descriptor is named", () => {
    const { status, stdout, stderr } = mpich.run(2, ["runner.cjs", CLI, "run", "count.js"], { cwd });
    expect(stderr).toMatch(/^hpts: .*PMI_FD=\d+.*npx.*node_modules\/\.bin\/hpts run/m);
    expect(stdout).not.toMatch(/^[12]$/m);
    expect(status).not.toBe(0);
  });

  test.each([ONE_TASK_STEP, { ...ONE_TASK_STEP, ...PMI2("1") }, { ...SHELL, SLURM_STEP_NUM_TASKS: "3" }])(
    "-pmi-port makes one job within the Slurm step %j",
    env => expect(outputOf(withPmiPort(env))).toBe("2\n"),
  );

  test("mpirun makes a job from a Slurm shell", () =>
    expect(outputOf(mpich.run(2, ["count.js"], { cwd, env: SHELL }))).toBe("2\n"));

  (openMpi.test === globalThis.test ? test : globalThis.test.skip)(
    "-pmi-port with the wrong library is an error",
    () => {
      const { status, stdout, stderr } = withPmiPort({ HPTS_MPI_LIBRARY: "libmpi.so.40" });
      expect(stderr).toMatch(/started at least 2 processes, but libmpi.so.40 sees 1.*HPTS_MPI=off/);
      expect(stdout).not.toMatch(/^1$/m);
      expect(status).not.toBe(0);
    },
  );
});

for (const mpi of MPIS) {
  mpi.test(`a WebAssembly trap stays an exception under ${mpi.name}`, () =>
    expect(outputOf(mpi.run(2, ["trap.js"], { cwd }))).toBe("RuntimeError 2\n"),
  );
}

describe("a shell from srun --pty", () => {
  test.each([SHELL, { ...SHELL, ...PMI2("2") }, { ...SHELL, PMIX_RANK: "0" }])("%j runs threads", env =>
    expect(outputOf(run(process.execPath, [CLI, "run", "-n", "3", "count.js"], { cwd, env }))).toBe("3\n"),
  );

  test("may start a step, which is a job", () =>
    expect(findLauncher({ ...SHELL, SLURM_TASK_PID: String(process.pid) })).toMatchObject({ size: 2 }));

  (process.platform === "linux" ? test : test.skip)("may start a step whose task is a script", async () => {
    // The task reads from a pipe, until this test closes it.
    const script = spawn("sh", ["-c", `cat | sh -c 'echo $$; exec cat'`]);
    const pid = await new Promise(resolve => script.stdout.once("data", resolve));
    const launcher = findLauncher({ ...SHELL, SLURM_TASK_PID: String(pid).trim() });
    script.stdin.end();
    expect(launcher).toMatchObject({ size: 2 });
  });
});

(process.platform === "linux" ? describe : describe.skip)("the library", () => {
  const files = ["module/libmpi.so.12", "module/libmpi_abi.so.1", "system/libmpich.so.12", "open/libmpi.so.40"];
  files.push("cray/libmpi_gnu_123.so.12", "cray/libmpi_gtl_cuda.so.0", "standard/libmpi_abi.so.1");
  const dir = project(Object.fromEntries(files.map(name => [name, ""])));
  const list = (names: string) => names.replace(/\w+/g, name => path.join(dir, name));

  test.each([
    [["MPICH"], { LD_LIBRARY_PATH: "absent:open:module:system" }, "module/libmpi.so.12"],
    [["MPICH"], { LD_LIBRARY_PATH: "cray:system" }, "cray/libmpi_gnu_123.so.12"],
    [["MPICH", "Open MPI"], { CRAY_LD_LIBRARY_PATH: "cray" }, "cray/libmpi_gnu_123.so.12"],
    [["Open MPI", "MPICH"], { LD_LIBRARY_PATH: "module" }, "module/libmpi.so.12"],
    [["Open MPI"], { LD_LIBRARY_PATH: "standard" }, "standard/libmpi_abi.so.1"],
    [["Open MPI"], { LD_LIBRARY_PATH: "module" }, "libmpi.so.40"],
  ])("of %j with %j is %s", (families, folders, first) => {
    const env = Object.fromEntries(Object.entries(folders).map(([name, names]) => [name, list(names)]));
    expect(librariesFor(families, env)[0].replace(`${dir}/`, "")).toBe(first);
  });
});

describe("the standard ABI", () => {
  const withCompiler = testWith("a C compiler", spawnSync("cc", ["--version"]).status === 0);
  const test = mpich.test === globalThis.test ? withCompiler : mpich.test;
  function build(version: number, name: string) {
    const library = path.join(project(), name);
    outputOf(run("cc", ["-shared", "-fPIC", `-DVERSION=${version}`, "-o", library, "standard-abi.c", "-ldl"], { cwd }));
    return library;
  }

  test("is found on the library path, and gives the bits of a serial run", () => {
    const env = { LD_LIBRARY_PATH: path.dirname(build(1, "libmpi_abi.so.1")) };
    const result = mpich.run(2, ["traffic.js"], { cwd, env });
    expect(outputOf(result)).toBe(outputOf(run(process.execPath, ["traffic.js"], { cwd })));
    expect(result.stderr).toBe("standard ABI\n".repeat(2));
  });

  test("is recognised under any name, and carries a failure", () => {
    const env = { HPTS_MPI_LIBRARY: build(1, "libsite.so") };
    const { status, stderr } = mpich.run(3, ["failing.js", "all"], { cwd, env });
    expect(stderr.match(/the same everywhere/g)).toHaveLength(1);
    expect(status).toBe(1);
  });

  test("still ends a job that fails where MPI_Abort returns", () => {
    const env = { HPTS_MPI_LIBRARY: build(1, "libsite.so"), ABORT_RETURNS: "1" };
    const { status, stdout, stderr } = mpich.run(2, ["failing.js", "all"], { cwd, env });
    expect(stderr).toContain("the same everywhere");
    expect(stdout + stderr).toMatch(/signal 9/);
    expect(status).toBeGreaterThan(0);
  });

  test.each([
    [2, "version 2 of the standard ABI"],
    [-1, "a draft of the standard ABI"],
  ])("of version %i is refused", (version, text) => {
    const env = { HPTS_MPI_LIBRARY: build(version, "libmpi_abi.so") };
    expect(mpich.run(1, ["count.js"], { cwd, env }).stderr).toContain(text);
  });
});
