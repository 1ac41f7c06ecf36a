import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { cpuQuota } from "../../runtime/node/cores";
import { CLI, ROOT, outputOf, project, run, testWith } from "../support/programs";

const CONTAINER = ["--pid", "--fork", "--kill-child", "--mount-proc"];
const inContainer = testWith(
  "the right to make process namespaces",
  spawnSync("unshare", [...CONTAINER, "true"]).status === 0,
);
const blocked = (action: string) => `import fs from "node:fs"; import { barrier, processId } from "hpts";
  barrier(); if (processId() === 0) fs.readFileSync("fifo"); else ${action};`;
const cwd = project({
  "fails.js": blocked(`throw new Error("in process " + process.pid)`),
  "signals.js": blocked(`setTimeout(() => process.kill(1, process.argv[2]), 100)`),
  "count.js": `import { print, processCount } from "hpts"; print(processCount());`,
});
execFileSync("mkfifo", ["fifo"], { cwd });

describe("as process 1, beside a thread that is stuck in a system call", () => {
  const asFirst = (cli: string, ...args: string[]) =>
    run("unshare", [...CONTAINER, process.execPath, cli, "run", "-n", "2", ...args], { cwd, seconds: 30 });

  inContainer("a failure ends the run", () =>
    expect(asFirst(CLI, "fails.js")).toMatchObject({ status: 1, stderr: expect.stringContaining("in process 1") }),
  );

  inContainer("a failure ends the run without koffi too", () => {
    const copy = project();
    for (const file of ["package.json", "dist"])
      fs.cpSync(path.join(ROOT, file), path.join(copy, file), { recursive: true });
    const { status, stderr } = asFirst(path.join(copy, "dist/cli.js"), "fails.js");
    expect(stderr).toContain("in process 1");
    expect(status).not.toBe(0);
  });

  inContainer.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s ends the run", (signal, status) => expect(asFirst(CLI, "signals.js", signal).status).toBe(status));
});

describe("a CPU quota", () => {
  const V2 = "30 25 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";
  const V1 = `31 25 0:27 /box/7 /cg/cpuset rw - cgroup cgroup rw,cpuset
32 25 0:28 /box/7 /cg/cpu\\040time rw - cgroup cgroup rw,cpu,cpuacct\n`;
  const v1 = (quota: number) => ({
    "/cg/cpu time/cpu.cfs_quota_us": `${quota}\n`,
    "/cg/cpu time/cpu.cfs_period_us": "100000\n",
  });

  test.each([
    ["of a container", "0::/\n", V2, { "/cg/cpu.max": "250000 100000\n" }, 2.5],
    ["of a parent", "0::/a/b\n", V2, { "/cg/a/cpu.max": "50000 50000\n", "/cg/a/b/cpu.max": "300000 100000\n" }, 1],
    ["that is not set", "0::/a\n", V2, { "/cg/a/cpu.max": "max 100000\n", "/cg/b/cpu.max": "1000 1000\n" }, Infinity],
    ["in version 1", "3:cpuset:/x\n2:cpu,cpuacct:/box/7\n0::/\n", V2 + V1, v1(400000), 4],
    ["that is not set in version 1", "2:cpu,cpuacct:/box/7\n", V1, v1(-1), Infinity],
    ["without /proc", "", "", {}, Infinity],
  ])("%s", (_, cgroup, mountinfo, files, quota) => {
    const tree = { "/proc/self/cgroup": cgroup, "/proc/self/mountinfo": mountinfo, ...files };
    expect(cpuQuota(file => tree[file] ?? "")).toBe(quota);
  });

  inContainer("sets the default number of processes", () => {
    const script = `mount -t tmpfs none /proc && mkdir /proc/self /proc/cg && echo 0::/ > /proc/self/cgroup &&
      echo "1 1 0:1 / /proc/cg rw - cgroup2 none rw" > /proc/self/mountinfo &&
      echo "150000 100000" > /proc/cg/cpu.max && exec "$@"`;
    const args = ["--mount", "sh", "-c", script, "-", process.execPath, CLI, "run", "count.js"];
    expect(outputOf(run("unshare", args, { cwd }))).toBe("1\n");
  });
});
