import type * as childProcess from "node:child_process";
import { join } from "node:path";
import { commandErrors } from "./errors/commands";

const COMPILER = join(__dirname, "compiler.js");
/** Nearly all that a compiler makes stays alive, so collecting it is wasted time. */
const FLAGS = ["--min-semi-space-size=128", "--max-semi-space-size=128"];

/** Node's arguments and environment for a command of the compiler's bundle. */
export const compilerCommand = (args: readonly string[]): { words: string[]; env: NodeJS.ProcessEnv } => ({
  words: [...FLAGS, COMPILER, ...args],
  // Node reads these certificates as it starts, and the compiler has no use for them.
  env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
});

/**
 * Runs a command of the compiler's bundle and returns what it printed, or exits as it did if it failed.
 * It has a process of its own, so that a program never carries the compiler's heap.
 */
export function callCompiler(args: readonly string[], stdout: "inherit" | "pipe"): string {
  const { spawnSync } = process.getBuiltinModule("node:child_process") as typeof childProcess;
  const { words, env } = compilerCommand(args);
  const result = spawnSync(process.execPath, words, {
    env,
    stdio: ["ignore", stdout, "inherit"],
    encoding: "utf8",
  });
  if (result.status === null) throw commandErrors.COMPILER_DIED({ problem: result.error?.message ?? result.signal });
  if (result.status !== 0) process.exit(result.status);
  return result.stdout;
}
