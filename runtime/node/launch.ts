// Runs a program as this process's whole job: shows how it failed, and exits with its status.
import { runErrors } from "../errors/run";
import { formatFailure } from "./failure";
import { forceExit } from "./force-exit";
import { checkConnection, findLauncher } from "./launcher";
import type { Launcher } from "./launcher";
import { runAsMain } from "./main-module";
import { STDERR, writeFully } from "./output";
import { Pool } from "./pool";

export interface Launch {
  /** The absolute path of a JavaScript file. */
  readonly program: string;
  readonly args: readonly string[];
  readonly count: number | undefined;
  readonly profile: boolean;
}

const INTERRUPTED = 130;
const TERMINATED = 143;
const GRACE_MS = 1000;
/** How long a thread has to stop. One that is blocked in a system call never does. */
const STOP_MS = 400;

/** On threads; or, under an MPI launcher, as one process of its job. */
export async function launch(job: Launch): Promise<void> {
  if (job.profile) process.env.HPTS_PROFILE = "1";
  const launcher = findLauncher();
  if (launcher === undefined) await launchThreads(job);
  else launchRank(job, launcher);
}

function launchRank({ program, args, count }: Launch, launcher: Launcher): void {
  const { size } = launcher;
  checkConnection(launcher);
  if (count !== undefined && size !== undefined && count !== size) throw runErrors.MPI_PROCESS_COUNT({ count, size });
  process.argv.splice(2, Infinity, ...args);
  // Joining first makes a program that fails at import, or never imports hpts, part of the job too.
  process.getBuiltinModule("node:module").createRequire(__filename)("./worker.js");
  setImmediate(runAsMain, program);
}

async function launchThreads({ program, args, count }: Launch): Promise<never> {
  const pool = new Pool({ entry: `${__dirname}/thread.js`, program, args, count, graceMs: GRACE_MS });
  process.once("SIGINT", () => void exit(pool, INTERRUPTED, "SIGINT"));
  // A container's first process is sent only the signals that it handles.
  if (process.pid === 1) process.once("SIGTERM", () => void exit(pool, TERMINATED, "SIGTERM"));
  const { failure, status } = await pool.outcome;
  await pool.closeOutput();
  if (failure !== undefined) writeFully(STDERR, Buffer.from(formatFailure(failure)));
  return exit(pool, status, "SIGKILL");
}

let exiting: Promise<never> | undefined;

/** `process.exit` waits for every thread, so the process is ended by force when one does not stop. */
function exit(pool: Pool, status: number, signal: NodeJS.Signals): Promise<never> {
  setTimeout(() => forceExit(signal, status), STOP_MS);
  return (exiting ??= pool.stop().then(() => process.exit(status)));
}
