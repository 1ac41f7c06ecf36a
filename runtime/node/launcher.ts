import { runErrors } from "../errors/run";
import type { Family } from "./mpi-libraries";
import { kindOfFile } from "./kind-of-file";

/** The MPI launcher that started this process, as its environment shows. */
export interface Launcher {
  /** How many processes it started, where it says. */
  readonly size: number | undefined;
  /** How many it started at least, from this process's rank and the count on this host. */
  readonly leastSize: number;
  /** The MPIs that understand it, likeliest first. */
  readonly families: readonly Family[];
  /** The descriptor through which the library is to reach it. */
  readonly descriptor: number | undefined;
  /** Variables that an outer launcher left, and that the library would obey. */
  readonly stale: readonly string[];
}

const numberOf = (value: string | undefined): number | undefined => (value ? Number(value) : undefined);

/** The innermost launcher counts: mpirun is often started within a Slurm step, whose variables it passes on. */
export function findLauncher(env: NodeJS.ProcessEnv = process.env): Launcher | undefined {
  if (env.HPTS_MPI === "off" || !process.getBuiltinModule("node:worker_threads").isMainThread) return undefined;
  const plain = { leastSize: 1, descriptor: undefined, stale: [] };
  if (env.OMPI_COMM_WORLD_SIZE) return { ...plain, size: Number(env.OMPI_COMM_WORLD_SIZE), families: ["Open MPI"] };

  const onThisHost = numberOf(env.MPI_LOCALNRANKS);
  // With -pmi-port, MPICH's launcher tells the size to the library alone.
  if (env.PMI_PORT && (env.PMI_ID || onThisHost !== undefined)) {
    const leastSize = Math.max(onThisHost ?? 1, (numberOf(env.PMI_ID) ?? 0) + 1);
    return { ...plain, size: undefined, leastSize, families: ["MPICH"], stale: ["PMI_FD", "PMI_RANK", "PMI_SIZE"] };
  }

  const size = numberOf(env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS);
  // A Slurm step of one task is a shell, or a program that means to use threads.
  if (size === 1 && env.SLURM_STEP_NUM_TASKS !== undefined) return undefined;
  const descriptor = numberOf(env.PMI_FD);
  if (onThisHost !== undefined && descriptor !== undefined) return { ...plain, size, descriptor, families: ["MPICH"] };
  if (size === numberOf(env.SLURM_STEP_NUM_TASKS) && isInSlurmShell(env)) return undefined;
  const leastSize = (numberOf(env.PMIX_RANK ?? env.PMI_RANK) ?? 0) + 1;
  if (env.PMIX_RANK) return { ...plain, size, leastSize, families: ["Open MPI", "MPICH"] };
  if (size === undefined && !env.PMI_RANK && !env.PMI_PORT) return undefined;
  return { ...plain, size, leastSize, descriptor, families: ["MPICH", "Open MPI"] };
}

/**
 * Whether this is a command typed into `srun --pty bash`. A step started from that shell inherits SLURM_PTY_PORT, but
 * its task is this very process, or reads from a pipe where the shell has a terminal.
 */
function isInSlurmShell({ SLURM_PTY_PORT, SLURM_TASK_PID }: NodeJS.ProcessEnv): boolean {
  if (!SLURM_PTY_PORT || Number(SLURM_TASK_PID) === process.pid) return false;
  try {
    return !kindOfFile(`/proc/${SLURM_TASK_PID}/fd/0`).isFIFO();
  } catch {
    return true;
  }
}

/** Node passes no descriptor but the standard three to its children, so npx and its kin cut a rank off from its launcher. */
export function checkConnection({ descriptor }: Launcher): void {
  if (descriptor !== undefined && !isSocket(descriptor)) throw runErrors.LAUNCHER_LOST({ descriptor });
}

function isSocket(descriptor: number): boolean {
  try {
    return kindOfFile(descriptor).isSocket();
  } catch {
    return false;
  }
}
