import { barrier, processCount, processId } from "hpts";

const id = processId();
const ways = {
  /** One process at a time, last first, alternating between the two streams. */
  turns() {
    for (let turn = 0; turn < 60; turn++) {
      if (id === processCount() - 1 - (turn % processCount())) (turn % 2 ? console.error : console.log)("turn", turn);
      barrier();
    }
  },
  /** Lines longer than a pipe, all at once, then a crash. */
  flood() {
    for (let k = 0; k < 8; k++) console.log(String(id).repeat(200_000));
    barrier();
    throw new Error("crash");
  },
  endless() {
    for (;;) console.log("more");
  },
  busy() {
    barrier();
    if (id === 0) barrier();
    console.log("pid", process.pid);
    for (;;);
  },
};
ways[process.argv[2]]();
