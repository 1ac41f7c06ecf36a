// Runs a program as this process's whole job: shows how it failed, and exits with its status.
import { formatFailure } from "./failure";
import { STDERR, writeFully } from "./output";
import { Pool } from "./pool";

export interface Launch {
  /** The absolute path of a JavaScript file. */
  readonly program: string;
  readonly args: readonly string[];
  readonly count: number | undefined;
}

const INTERRUPTED = 130;
const GRACE_MS = 750;
/** How long a thread has to stop. One that is blocked in a system call never does. */
const STOP_MS = 400;

export async function launch({ program, args, count }: Launch): Promise<never> {
  const pool = new Pool({ program, args, count, graceMs: GRACE_MS });
  process.once("SIGINT", () => void exit(pool, INTERRUPTED, "SIGINT"));
  const { failure, status } = await pool.outcome;
  await pool.closeOutput();
  if (failure !== undefined) writeFully(STDERR, Buffer.from(formatFailure(failure)));
  return exit(pool, status, "SIGKILL");
}

let exiting: Promise<never> | undefined;

/** `process.exit` waits for every thread, so a signal ends the process when one does not stop. */
function exit(pool: Pool, status: number, signal: NodeJS.Signals): Promise<never> {
  setTimeout(() => process.kill(process.pid, signal), STOP_MS);
  return (exiting ??= pool.stop().then(() => process.exit(status)));
}
