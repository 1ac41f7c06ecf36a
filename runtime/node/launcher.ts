/** The MPI launcher that started this process, as its environment shows. */
export interface Launcher {
  /** How many processes it started, where it says. */
  readonly size: number | undefined;
  /** The libraries that may belong to it, likeliest first. */
  readonly libraries: readonly string[];
}

const OPEN_MPI =
  process.platform === "darwin" ? ["libmpi.40.dylib", "/opt/homebrew/lib/libmpi.40.dylib"] : ["libmpi.so.40"];
const MPICH =
  process.platform === "darwin"
    ? ["libmpi.12.dylib", "/opt/homebrew/lib/libmpi.12.dylib"]
    : ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12"];

export function findLauncher(): Launcher | undefined {
  const { env } = process;
  if (env.HPTS_MPI === "off" || !process.getBuiltinModule("node:worker_threads").isMainThread) return undefined;
  const launcher = (size: string | undefined, libraries: string[]): Launcher => ({
    size: size === undefined ? undefined : Number(size),
    libraries: env.HPTS_MPI_LIBRARY ? [env.HPTS_MPI_LIBRARY] : libraries,
  });
  if (env.OMPI_COMM_WORLD_SIZE) return launcher(env.OMPI_COMM_WORLD_SIZE, OPEN_MPI);
  const size = env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS;
  // A Slurm step of one task is a shell, or a program that means to use threads.
  if (size === "1" && env.SLURM_STEP_NUM_TASKS !== undefined) return undefined;
  if (env.PMIX_RANK) return launcher(size, [...OPEN_MPI, ...MPICH]);
  return size || env.PMI_RANK || env.PMI_PORT ? launcher(size, [...MPICH, ...OPEN_MPI]) : undefined;
}
