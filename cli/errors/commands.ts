import { catalogue } from "../../runtime/errors/catalogue";

/** Errors of the command line and of compiling a program. */
export const commandErrors = catalogue({
  BAD_COMMAND: ["{problem}.", "See hpts --help."],
  NO_SOURCE: ["There is no TypeScript file {file}.", "Name a .ts, .mts, .cts or .tsx file."],
  NO_PROJECT: ["There is no {config}.", "Name a project with -p, or make one with hpts init."],
  CIRCULAR_PROJECTS: ["The project {config} refers to itself.", "Remove the cycle from the references."],
  NO_CACHE: [
    "Compiled programs cannot be written to {directory}: {problem}.",
    "Set HPTS_CACHE_DIR to a folder that you can write.",
  ],
  UNSUPPORTED_RUNTIME: [
    "The hpts command does not support Bun, whose threads and engine differ from Node's.",
    "Run it on Node 20.19 or later: `npx hpts`, or `bunx hpts` without --bun.",
  ],
  COMPILER_DIED: ["The compiler stopped: {problem}.", "Check that the machine has memory to spare, and try again."],
});
