// The two things hpts needs from V8 that JavaScript does not offer. The modules load on first use, to keep start-up short.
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

let optimising = false;

/** V8 never leaves its baseline compiler's code inside a running call, and many kernels are called once. */
export function prepareWasm(): void {
  if (!optimising) setFlag("--no-liftoff");
  optimising = true;
}
