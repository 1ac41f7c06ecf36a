import { catalogue } from "./catalogue";

/** Errors of `hpts/team`. */
export const teamErrors = catalogue({
  NO_TEAM_MODULE: [
    "There is no file {file}.",
    'Name the module as in new URL("./solver.js", import.meta.url). If the application is bundled, add hpts\'s plugin to the bundler, which then bundles that module too.',
  ],
  TEAM_NOT_BUNDLED: [
    "The module of Team.start(), {module}, was not bundled for workers.",
    'Add hpts\'s plugin to the bundler, and write Team.start(new URL("./solver.js", import.meta.url)) with a literal name.',
  ],
  TEAM_NOT_COMPILED: ["{file} could not be compiled:\n{problem}\n", "Mend that, or name a JavaScript module."],
  WORKER_NOT_LOADED: [
    "The browser did not load the team's script, {url}.",
    "Serve it from the page's origin, with the page's Cross-Origin-Embedder-Policy header. A Content-Security-Policy must allow it in worker-src.",
  ],
  WASM_FORBIDDEN: [
    "WebAssembly cannot be compiled here ({problem}).",
    "Add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy.",
  ],
  NO_FILES: [
    "{name}() from hpts/io needs Node.",
    "In a browser, pass data to the call and use fromArray; return collect(a), or show it with draw(a).",
  ],
  NOT_DRAWABLE: [
    "draw() cannot show a {array}.",
    "Pass numbers of rank 2, or a uint8 picture of rank 3 with 1, 3 or 4 channels and no options, of 1 to {limit} pixels.",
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
