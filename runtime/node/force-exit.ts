import { loadKoffi } from "../koffi";

/** Ends this process at once, whatever its threads are doing: by the signal if it can, and else with the status. */
export function forceExit(signal: NodeJS.Signals, status: number): void {
  if (process.pid !== 1) {
    process.kill(process.pid, signal);
    return;
  }
  // Linux shields a container's first process from every signal that it does not handle, even its own SIGKILL.
  try {
    const koffi = loadKoffi();
    if (!(koffi instanceof Error)) koffi.load(null).func("_exit", "void", ["int"])(status);
  } finally {
    // When SIGABRT is ignored too, the C library goes on to an instruction that faults.
    process.abort();
  }
}
