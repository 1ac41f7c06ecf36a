import type * as modules from "node:module";

/** Runs a program, ES module or CommonJS, as `node program` would. */
export function runAsMain(program: string): void {
  process.argv[1] = program;
  (process.getBuiltinModule("node:module") as typeof modules).runMain(program);
}
