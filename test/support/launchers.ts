// The ways to start a program on several processes.
import { spawnSync } from "node:child_process";
import { CLI, run, testWith } from "./programs";
import type { RunOptions } from "./programs";

export interface Launcher {
  name: string;
  /** `test`, or a skip where this MPI is not installed. */
  test: jest.It;
  /** The command that runs `node …args` on `count` processes. */
  command(count: number, args: string[]): [string, string[]];
  run(count: number, args: string[], options?: RunOptions): ReturnType<typeof run>;
}

/** Lets Open MPI run in a container, and with more processes than cores. */
export const MPI_ENV = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
  OMPI_MCA_hwloc_base_binding_policy: "none",
};

function launcher(name: string, test: jest.It, command: Launcher["command"]): Launcher {
  return {
    name,
    test,
    command,
    run: (count, args, options) =>
      run(...command(count, args), { seconds: 60, ...options, env: { ...MPI_ENV, ...options?.env } }),
  };
}

function mpi(name: string, candidates: string[], version: RegExp): Launcher {
  const mpirun = candidates.find(candidate =>
    version.test(spawnSync(candidate, ["--version"], { encoding: "utf8" }).stdout ?? ""),
  );
  return launcher(name, testWith(name, mpirun !== undefined), (count, args) => [
    mpirun!,
    ["-n", String(count), process.execPath, ...args],
  ]);
}

export const threads = launcher("threads", test, (count, args) => [
  process.execPath,
  [CLI, "run", "-n", String(count), ...args],
]);
export const openMpi = mpi("Open MPI", ["mpirun.openmpi", "mpirun"], /Open ?(MPI|RTE)/);
export const mpich = mpi("MPICH", ["mpirun.mpich", "mpirun"], /HYDRA/);
export const MPIS = [openMpi, mpich];
export const LAUNCHERS = [threads, ...MPIS];
