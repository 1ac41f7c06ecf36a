// dist/thread.js: what the threads of `hpts run` start with. It loads the runtime, which joins the run, from cached bytecode.
import { Module } from "node:module";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { compileWithBytecode, requireWithBytecode, saveBytecode } from "./cache/bytecode";

const file = join(__dirname, "runtime.js");
const runNative = compileWithBytecode(join(__dirname, "native.js"));
const runtime = requireWithBytecode(file, {
  get "./native.js"(): unknown {
    return runNative();
  },
});
require.cache[file] = Object.assign(new Module(file), { filename: file, exports: runtime, loaded: true });
// Only if the launcher's was damaged or refused, and before the program runs: its kernels change V8's flags, which bytecode must match.
if (threadId === 1) saveBytecode();
