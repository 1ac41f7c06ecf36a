// Finds and runs the tools that the benchmark needs.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const ROOT = path.join(__dirname, "../..");
export const BUILD = path.join(ROOT, "build/bench");
export const KERNEL_CACHE = path.join(BUILD, "cache");
export const PACKAGES = "gcc openmpi-bin libopenmpi-dev libopenblas-dev python3-numba";
export const CLI = path.join(ROOT, "dist/cli.js");

/** A problem that the person running the benchmark can mend; shown without a stack. */
export class BenchError extends Error {}

const ENVIRONMENT = {
  HPTS_TIER: undefined,
  HPTS_CACHE_DIR: KERNEL_CACHE,
  // Reading certificates slows every start of Node, which would flatter the start-up ratio.
  NODE_EXTRA_CA_CERTS: undefined,
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  // Shared memory, which Open MPI would choose anyway after probing for networks.
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OPENBLAS_NUM_THREADS: "1",
  NUMBA_CACHE_DIR: path.join(BUILD, "numba"),
  PYTHONDONTWRITEBYTECODE: "1",
};

/** Runs a command to its end, and returns what it printed. */
export function execute([command, ...args]: string[], env: Record<string, string> = {}): string {
  const result = spawnSync(command, args, {
    cwd: ROOT,
    env: { ...process.env, ...ENVIRONMENT, ...env },
    encoding: "utf8",
    timeout: 600_000,
  });
  if (result.status === 0) return result.stdout;
  const missing = (result.error as NodeJS.ErrnoException | undefined)?.code === "ENOENT";
  if (missing)
    throw new BenchError(
      `${command} is not installed. On Debian: apt-get install ${PACKAGES}; or choose other --peers.`,
    );
  throw new BenchError(
    `${[command, ...args].join(" ")} failed: ${result.error?.message ?? ""}\n${result.stdout}${result.stderr}`,
  );
}

/** Debian installs several MPIs side by side under these suffixes. */
export const openMpi = (tool: string): string => (fs.existsSync(`/usr/bin/${tool}.openmpi`) ? `${tool}.openmpi` : tool);

let python: string | undefined;

export function findPython(): string {
  const hasNumba = "import importlib.util as u, sys; sys.exit(u.find_spec('numba') is None)";
  python ??= ["python3", "/usr/bin/python3"].find(candidate => spawnSync(candidate, ["-c", hasNumba]).status === 0);
  if (python === undefined)
    throw new BenchError("No python3 has Numba. On Debian: apt-get install python3-numba; or choose other --peers.");
  return python;
}
