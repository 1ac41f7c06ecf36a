// On three processes: 1 fails in the way named, while 0 waits for it and 2 computes.
import { barrier, print, processId } from "hpts";

class SolverError extends Error {
  code = "E_DIVERGED";
}

const ways = {
  throws() {
    throw new SolverError("the solver diverged");
  },
  rejects: () => void Promise.reject(new SolverError("the promise broke")),
  exits: () => process.exit(3),
  quits: () => process.exit(0),
  imports: () => import("./no-such-module.js"),
  exhausts() {
    for (const hoard = []; ;) hoard.push(new Array(1e5).fill(hoard));
  },
};

console.log("pid", process.pid);
barrier();
if (process.argv[2] === "all") {
  print("last words");
  throw new SolverError("the same everywhere");
}
if (processId() === 0) barrier();
if (processId() === 1) await ways[process.argv[2]]();
if (processId() === 2) for (;;);
