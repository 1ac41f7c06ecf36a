import fs from "node:fs";
import path from "node:path";
import { MPIS, mpich, openMpi } from "../support/launchers";
import { CLI, ROOT, outputOf, project, run } from "../support/programs";
import { programs } from "./support";

const COUNT = `import { allReduce, print } from "hpts"; print(allReduce(1, "sum"), process.argv.slice(2));`;
const cwd = programs({
  "count.js": COUNT,
  "early.cjs": `if ((process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK) === "1") require("absent"); require("hpts").barrier();`,
  "linked.cjs": `require("hpts/compiled"); require("hpts").print(Object.keys(require.cache).filter(file => file.endsWith("runtime.js")).length);`,
  "parent.js": `import { execFileSync } from "node:child_process"; import { print } from "hpts";
    print(execFileSync(process.execPath, ["count.js"], { encoding: "utf8" }).trim());`,
});
let serial: string;
beforeAll(() => void (serial = outputOf(run(process.execPath, ["traffic.js"], { cwd }))));

describe.each(MPIS)("$name", mpi => {
  const { test } = mpi;

  test.each([1, 3])("gives the bits of a serial run on %i processes", count => {
    expect(outputOf(mpi.run(count, ["traffic.js"], { cwd }))).toBe(serial);
  });

  test("loads a linked hpts once", () => {
    expect(outputOf(mpi.run(2, ["linked.cjs"], { cwd }))).toBe("1\n");
  });

  test("starts its ranks from bytecode, which one of them writes and mends", () => {
    const folder = path.join(project({}), "bytecode");
    const savedAfterRun = () => {
      const env = { HPTS_CACHE_DIR: path.dirname(folder) };
      expect(outputOf(mpi.run(2, ["count.js"], { cwd, env }))).toBe("2 []\n");
      const names = fs.readdirSync(folder).sort();
      expect(names).toEqual([expect.stringMatching(/^native/), expect.stringMatching(/^runtime/)]);
      return path.join(folder, names[1]);
    };
    const file = savedAfterRun();
    const { ino, size } = fs.statSync(file);
    expect(size).toBeGreaterThan(1.5 * fs.statSync(path.join(ROOT, "dist/runtime.js")).size);
    expect(fs.statSync(savedAfterRun()).ino).toBe(ino);
    fs.writeFileSync(file, fs.readFileSync(file).fill("damage", 1000));
    expect(fs.readFileSync(savedAfterRun()).includes("damagedamage")).toBe(false);
  });

  test("sends long messages in chunks", () => {
    expect(outputOf(mpi.run(2, ["traffic.js"], { cwd, env: { HPTS_MPI_CHUNK_BYTES: "2999" } }))).toBe(serial);
  });

  test("hpts run joins the job, and ranks compile together", () => {
    const dir = project({ "count.ts": COUNT });
    expect(outputOf(mpi.run(3, [CLI, "run", "count.ts", "x"], { cwd: dir, seconds: 150 }))).toBe("3 [ 'x' ]\n");
  });

  test("under hpts run, a rank that fails before it loads hpts ends the job", () => {
    const { status, stderr } = mpi.run(2, [CLI, "run", "early.cjs"], { cwd });
    expect(stderr).toContain("hpts: process 1 failed:\nError: Cannot find module 'absent'");
    expect(status).toBe(1);
  });

  test("a rank's child process is no part of the job", () => {
    expect(outputOf(mpi.run(2, ["parent.js"], { cwd }))).toBe("1 []\n");
  });

  test("a library that cannot be loaded is an error", () => {
    const { status, stdout, stderr } = mpi.run(2, ["count.js"], {
      cwd,
      env: { HPTS_MPI_LIBRARY: "/nowhere/libmpi.so" },
    });
    expect(stderr).toMatch(/the MPI library cannot be loaded: \/nowhere\/libmpi.so[^]*HPTS_MPI_UNAVAILABLE/);
    expect(stdout).not.toContain("[]");
    expect(status).not.toBe(0);
  });
});

(openMpi.test === test ? mpich.test : test.skip)("the library of another launcher is an error", () => {
  const { status, stdout, stderr } = openMpi.run(2, ["count.js"], { cwd, env: { HPTS_MPI_LIBRARY: "libmpich.so.12" } });
  expect(stderr).toContain("HPTS_MPI_MISMATCH");
  expect(stdout).not.toContain("[]");
  expect(status).not.toBe(0);
});

describe("with a launcher's variables", () => {
  const env = { PMI_SIZE: "2", PMI_RANK: "0" };

  test("a missing koffi is an error", () => {
    const dir = project({ "app/count.js": COUNT });
    for (const file of ["package.json", "dist"])
      fs.cpSync(path.join(ROOT, file), path.join(dir, "app/node_modules/hpts", file), { recursive: true });
    expect(run(process.execPath, ["app/count.js"], { cwd: dir, env }).stderr).toContain(
      "the optional package koffi cannot be loaded",
    );
  });

  test("-n must match the job", () => {
    expect(run(process.execPath, [CLI, "run", "-n", "3", "count.js"], { cwd, env }).stderr).toContain(
      "inside an MPI job of 2 processes",
    );
  });

  test.each([
    { ...env, HPTS_MPI: "off" },
    { SLURM_STEP_NUM_TASKS: "1", PMIX_RANK: "0" },
  ])("%j is not an MPI job", env => {
    expect(outputOf(run(process.execPath, [CLI, "run", "-n", "3", "count.js"], { cwd, env }))).toBe("3 []\n");
  });
});
