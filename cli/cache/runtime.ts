// Loads the runtime from cached bytecode, in the place of the file that the package's entries require.
import { Module } from "node:module";
import { join } from "node:path";
import { compileWithBytecode, prepareWholeBytecode, requireWithBytecode } from "./bytecode";

const RUNTIME = join(__dirname, "runtime.js");
const NATIVE = join(__dirname, "native.js");

export const prepareRuntimeBytecode = (): void => [RUNTIME, NATIVE].forEach(prepareWholeBytecode);

export const isRuntimeLoaded = (): boolean => RUNTIME in require.cache;

/** The runtime joins the run as it loads. */
export function loadRuntime(): void {
  const runNative = compileWithBytecode(NATIVE);
  const exports = requireWithBytecode(RUNTIME, {
    get "./native.js"(): unknown {
      return runNative();
    },
  });
  require.cache[RUNTIME] = Object.assign(new Module(RUNTIME), { filename: RUNTIME, exports, loaded: true });
}
