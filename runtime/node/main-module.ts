/** Runs a program, ES module or CommonJS, as `node program` would. */
export function runAsMain(program: string): void {
  process.argv[1] = program;
  process.getBuiltinModule("node:module").runMain(program);
}
