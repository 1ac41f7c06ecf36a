// What hpts needs from V8 that JavaScript does not offer. The modules load on first use, to keep start-up short.
import type * as os from "node:os";
import type * as v8 from "node:v8";
import type * as vm from "node:vm";

const setFlag = (flag: string): void => (process.getBuiltinModule("node:v8") as typeof v8).setFlagsFromString(flag);

let collect: (() => void) | undefined;

export function collectGarbage(): void {
  collect ??= createCollector();
  collect();
}

// A WeakRef holds its target until the current job ends, which in a synchronous program is never. Draining the
// microtask queue of a private context counts as the end of a job, and runs none of the program's own callbacks.
function createCollector(): () => void {
  const { Script, createContext } = process.getBuiltinModule("node:vm") as typeof vm;
  setFlag("--expose-gc");
  const context = createContext({}, { microtaskMode: "afterEvaluate" });
  const endJob = new Script("");
  const gc = new Script("gc").runInContext(context) as () => void;
  return () => {
    endJob.runInContext(context);
    gc();
  };
}

/** In bytes of bytecode run, fifteen times V8's default: a short step is optimised once it has cost about as much as that does. */
const PATIENT_BUDGET = 1_000_000;
/** A rank that is bound to its core cannot compile on that of one that waits for it. */
const CROWDED_BUDGET = 4_000_000;

let tuned = false;

/** Called once a program has shown that its time will go to kernels. */
export function prepareEngine(processes: number): void {
  if (tuned) return;
  tuned = true;
  // V8 never leaves its baseline compiler's code inside a running call, and many kernels are called once.
  setFlag("--no-liftoff");
  // V8 optimises JavaScript on other threads. With no core to spare, that stalls one process and so all that wait for it,
  // and it costs more than the runtime's short functions gain for a long time. Only V8 11 has this flag.
  const cores = (process.getBuiltinModule("node:os") as typeof os).availableParallelism();
  if (processes >= cores && process.versions.v8.startsWith("11."))
    setFlag(`--interrupt-budget=${processes > cores ? CROWDED_BUDGET : PATIENT_BUDGET}`);
}
