import {
  BlockRange,
  CyclicRange,
  ExtBlockRange,
  Procs1,
  allReduce,
  barrier,
  broadcast,
  on,
  processId,
  remap,
  sum,
  writeHalo,
  zeros,
} from "hpts";

const id = processId(),
  p = new Procs1();
const only = process => new Procs1(1, { members: [process] });
const pair = (a, b) => new Procs1(2, { members: [a, b] });
/** Sends a large array from one process to the other, and nothing back. */
const move = (from, to) => remap(zeros([1e6], { on: only(to) }), zeros([1e6], { on: only(from) }));
const ghosted = extent => zeros([new ExtBlockRange(extent, p.dim(0))]);
function steps(array, count) {
  for (let step = 0; step < count; step++) writeHalo(array);
}

const ways = {
  calls() {
    if (id === 0) barrier();
    else console.log("wrong number", allReduce(1, "sum"));
  },
  shapes: () => console.log("wrong number", sum(zeros([new BlockRange(8 + id, p.dim(0))]))),
  layouts: () => console.log("wrong number", sum(zeros([new (id === 0 ? BlockRange : CyclicRange)(8, p.dim(0))]))),
  caught() {
    try {
      ways.calls();
    } catch {
      console.log("wrong number");
    }
  },
  ends: () => id === 0 && barrier(),
  /** Without ghost cells, writeHalo sends nothing. */
  silent: () => writeHalo(zeros([new BlockRange(8 + id, p.dim(0))])),
  silentThenLoud() {
    ways.silent();
    console.log("wrong number", allReduce(1, "sum"));
  },
  silentExtra: () => id === 1 && ways.silent(),
  receiving: () => move(1 - id, id),
  sending: () => move(id, 1 - id),
  /** The sender never comes back to tell its side. */
  sendsThenComputes() {
    if (id === 1) return barrier();
    broadcast(zeros([], { on: only(0) }));
    for (;;);
  },
  /** Each waits for the next, in a group of its own. */
  crossed() {
    const groups = [pair(0, 1), pair(1, 2), pair(2, 0)];
    on(groups[id], barrier);
    on(groups[(id + 2) % 3], barrier);
  },
  /** Process 1 stops short, or goes on with another array, after exchanges that native code has made. */
  fewerSteps: () => steps(ghosted(8), 50 - id),
  otherSteps() {
    const arrays = [ghosted(8), ghosted(9)];
    for (const array of arrays) steps(array, 50);
    steps(arrays[id], 1);
    console.log("wrong number");
  },
  crossedAfterSteps() {
    steps(ghosted(9), 50);
    ways.crossed();
  },
};
ways[process.argv[2]]();
