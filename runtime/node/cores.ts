// How many processes can run at once. Before libuv 1.49 Node does not look at a cgroup's CPU quota at all.

/** The cores that this process may use, or as many whole ones as its quota pays for. */
export function availableCores(): number {
  const cores = process.getBuiltinModule("node:os").availableParallelism();
  return process.platform === "linux" ? Math.max(1, Math.min(cores, Math.floor(cpuQuota(readOrEmpty)))) : cores;
}

export type Read = (file: string) => string;

/** In cores: the least quota of this process's cgroup and those above it, in either version of cgroups. */
export function cpuQuota(read: Read): number {
  const memberships = [...read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm)];
  const mounts = read("/proc/self/mountinfo").matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm);
  let quota = Infinity;
  for (const [, root, mountPoint, type, options] of mounts) {
    const unified = type === "cgroup2";
    if (!unified && !listsCpu(options)) continue;
    const group = memberships.find(([, controllers]) => (unified ? controllers === "" : listsCpu(controllers)))?.[2];
    if (group === undefined) continue;
    for (const folder of foldersAbove(group, unescaped(root), unescaped(mountPoint))) {
      const [time, period] = unified
        ? read(`${folder}/cpu.max`).split(" ")
        : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      // "max" and -1 stand for no limit.
      if (Number(time) > 0 && Number(period) > 0) quota = Math.min(quota, Number(time) / Number(period));
    }
  }
  return quota;
}

const listsCpu = (list: string): boolean => list.split(",").includes("cpu");

/** mountinfo writes a space as \040. */
const unescaped = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));

/** The group's folder and those above it, in a mount that shows the hierarchy from `root` down. */
function foldersAbove(group: string, root: string, mountPoint: string): string[] {
  const below = process.getBuiltinModule("node:path").posix.relative(root, group).split("/");
  const names = below[0] === ".." || below[0] === "" ? [] : below;
  return [mountPoint, ...names.map((_, k) => [mountPoint, ...names.slice(0, k + 1)].join("/"))];
}

export function readOrEmpty(file: string): string {
  try {
    return process.getBuiltinModule("node:fs").readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
