// dist/thread.js: what the threads of `hpts run` start with.
import { threadId } from "node:worker_threads";
import { saveBytecode } from "./cache/bytecode";
import { loadRuntime } from "./cache/runtime";

loadRuntime();
// Only if the launcher's was damaged or refused, and before the program runs: its kernels change V8's flags, which bytecode must match.
if (threadId === 1) saveBytecode();
