// How each peer's kernels are built and started.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import type { Peer, Size } from "./rows";

export const ROOT = path.join(__dirname, "../..");
export const BUILD = path.join(ROOT, "build/bench");
export const PACKAGES = "gcc openmpi-bin libopenmpi-dev libopenblas-dev python3-numba";
export const CLI = path.join(ROOT, "dist/cli.js");

/** A problem that the person running the benchmark can mend; shown without a stack. */
export class BenchError extends Error {}

const ENVIRONMENT = {
  HPTS_TIER: undefined,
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

export const builtProgram = (kernel: string): string => path.join(BUILD, `bench/hpts/${kernel}.js`);

export function buildWithTspc(kernels: string[]): void {
  const config = path.join(ROOT, "build/tsconfig.bench.json");
  fs.writeFileSync(
    config,
    JSON.stringify({ extends: "../bench/tsconfig.json", include: kernels.map(kernel => `../bench/hpts/${kernel}.ts`) }),
  );
  execute([process.execPath, path.join(ROOT, "node_modules/ts-patch/bin/tspc.js"), "-p", config]);
}

export function buildWithGcc(peer: "c" | "openblas", kernel: string): void {
  const extra = peer === "openblas" ? ["-DOPENBLAS", "-lopenblas"] : [];
  execute([
    openMpi("mpicc"),
    "-O3",
    "-march=native",
    `bench/c/${kernel}.c`,
    "bench/c/harness.c",
    "-lm",
    ...extra,
    "-o",
    path.join(BUILD, `${kernel}-${peer}`),
  ]);
}

/** What every kernel prints. */
export interface Outcome {
  readonly seconds: number;
  readonly checksum: number;
  readonly processes: number;
}

export function runKernel(peer: Peer, kernel: string, processes: number, { n, steps }: Size): Outcome {
  const node = process.execPath,
    count = String(processes),
    mpirun = [openMpi("mpirun"), "-n", count];
  const start = (command: string[], env?: Record<string, string>): Outcome =>
    JSON.parse(execute([...command, String(n), String(steps)], env));
  const onThreads = [node, CLI, "run", "-n", count, builtProgram(kernel)];
  switch (peer) {
    case "c":
    case "openblas":
      return start([...mpirun, path.join(BUILD, `${kernel}-${peer}`)]);
    case "hpts":
      return start(onThreads);
    case "hpts-mpi":
      return start([...mpirun, node, builtProgram(kernel)]);
    case "hpts-js":
      return start(onThreads, { HPTS_TIER: "js" });
    case "hpts-library":
      return start(onThreads, { HPTS_TIER: "library" });
    case "js":
      return start([node, "bench/js/harness.mjs", kernel, count]);
    case "numba":
      return start([findPython(), "bench/numba/main.py", kernel], { NUMBA_NUM_THREADS: count });
  }
}
