import { catalogue } from "./catalogue";

/** Errors of `hpts/team`. */
export const teamErrors = catalogue({
  NO_TEAM_MODULE: [
    "There is no file {file}.",
    'Name the compiled module, as in new URL("./solver.js", import.meta.url).',
  ],
  NO_SUCH_FUNCTION: [
    "{module} exports no function named {name}.",
    "Export it, or call one of those that it has: {names}.",
  ],
  TEAM_CLOSED: ["{name} was called on a team that is closed.", "Close the team after its last call, or start another."],
  NOT_CLONEABLE: [
    "{what} cannot pass between threads: {problem}.",
    "Pass plain data and typed arrays; collect(a) gives the elements of a distributed array.",
  ],
  CALL_ABANDONED: [
    "The team's call was cancelled, or failed on another process.",
    "Let this error pass, so that the team can go on with its state.",
  ],
  TEAM_PROCESS_ENDED: [
    "Process {process} of the team ended with status {status}.",
    "Return or throw instead of calling process.exit; the next call starts the processes afresh.",
  ],
});
