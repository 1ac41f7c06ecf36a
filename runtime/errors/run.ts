import { catalogue } from "./catalogue";

/** Errors of starting a run, and of processes that fail or disagree. */
export const runErrors = catalogue({
  BAD_RUN_OPTION: ["{problem}.", "Use: hpts run [-n N] [--no-transform] [--profile] file args…"],
  NO_PROGRAM: ["There is no file {file}.", "Name the .ts or .js file to run."],
  BAD_PROCESS_COUNT: [
    "The number of processes is {count}.",
    "Ask for a whole number from 1 to {limit}; for more, start the program with mpirun.",
  ],
  CANNOT_START: [
    "{count} processes could not be started: {problem}.",
    "Ask for fewer, or raise the limits on memory and threads.",
  ],
  OTHER_COPY: [
    "The program loads hpts from {loaded}, which cannot join a run started by the hpts in {running}.",
    "Install one version of hpts, and start the program with that one: `npx hpts run`.",
  ],
  MPI_UNAVAILABLE: [
    "This process was started by an MPI launcher, but {what} cannot be loaded: {problem}.",
    "Install {needed} on every host, or name the library in HPTS_MPI_LIBRARY. HPTS_MPI=off runs separate copies of the program instead.",
  ],
  MPI_MISMATCH: [
    "The launcher started {expected} processes, but {library} sees {actual}.",
    "Set HPTS_MPI_LIBRARY to the library that belongs to the launcher; with srun, pass --mpi=pmix or --mpi=pmi2. If this is no MPI job, set HPTS_MPI=off.",
  ],
  LAUNCHER_LOST: [
    "The MPI launcher's connection (PMI_FD={descriptor}) was closed on the way to this process, as npx and npm run close it.",
    "Have the launcher start the program itself: `mpirun -n N node_modules/.bin/hpts run app.ts`, or `mpirun -n N node app.js`. If this is no MPI job, set HPTS_MPI=off.",
  ],
  MPI_PROCESS_COUNT: [
    "-n {count} was given inside an MPI job of {size} processes.",
    "Leave -n out: the launcher sets the number. If this is no MPI job, set HPTS_MPI=off to use threads.",
  ],
  BAD_SETTING: ["The environment variable {name} is {value}.", "Set it to {expected}, or unset it."],
  DISAGREEMENT: [
    "The processes disagree about {which}:{calls}\n",
    "Make every process of the active group call the same collectives, in the same order, with the same shapes, layouts and options.",
  ],
  ENDED_EARLY: [
    "A process ended without joining {which}:{calls}\n",
    "Make every process of the active group reach each collective, or narrow the group with on().",
  ],
  DEADLOCK: [
    "The processes wait for each other:{calls}\n",
    "Call the collectives of overlapping groups in the same order on every process.",
  ],
  EXITED: [
    "process.exit({status}) was called before the other processes had finished.",
    "Call it on every process, or set process.exitCode and let the program end.",
  ],
});
