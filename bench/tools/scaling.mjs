// Counts the messages and steps of the collectives, and times their planning, on one process of a simulated run.
// Usage: node bench/tools/scaling.mjs [--json] [PROCESSES…]   Each count is a power of four; the default is 1024 65536.
import { parseArgs } from "node:util";
import * as hp from "hpts";
import { joinWorld } from "../../dist/simulation.js";

/** Every peer answers with what it was sent, or else leaves the buffer as it is. */
class Mirror {
  traffic = { messages: 0, bytes: 0, waitMs: 0 };
  steps = 0;

  constructor(id, count) {
    Object.assign(this, { id, count });
  }

  begin() {}

  exchange(sends, receives) {
    this.steps++;
    this.traffic.messages += sends.length;
    receives.forEach((message, k) => {
      if (message.bytes === undefined) message.bytes = sends[k].bytes.slice();
      else if (message.bytes.length === sends[k]?.bytes.length) message.bytes.set(sends[k].bytes);
    });
  }
}

/** Each case makes its arrays, 64² elements on each process, and returns the call to measure. */
function cases(count) {
  const plane = new hp.Procs2(),
    cube = new hp.Procs3(),
    line = new hp.Procs1().dim(0);
  const field = (grid, extent, options) =>
    hp.zeros(
      grid.shape.map((size, d) => new hp.ExtBlockRange(extent * size, grid.dim(d))),
      options,
    );
  const of =
    (call, ...arrays) =>
    () =>
      call(...arrays);
  const vector = (Kind, ...rest) => hp.zeros([new Kind(4096 * count, line, ...rest)]);
  return {
    "`barrier`": () => hp.barrier,
    "`allReduce`": () => () => hp.allReduce(1, "sum"),
    "`sum`": () => of(hp.sum, field(plane, 64)),
    "`broadcast`": () => of(hp.broadcast, field(plane, 64).section(0, 0)),
    "`sumDim`": () => of(hp.sumDim, field(plane, 64), 0),
    "`prefix` of int32": () =>
      of(hp.prefix, field(plane, 64, { dtype: "int32" }), field(plane, 64, { dtype: "int32" })),
    "`writeHalo`, 2-D": () => of(hp.writeHalo, field(plane, 64)),
    "`writeHalo`, 3-D": () => of(hp.writeHalo, field(cube, 16)),
    "`cshift` by 1": () => of(hp.cshift, field(plane, 64), field(plane, 64), 1),
    "`transpose`, 2-D blocks": () => of(hp.transpose, field(plane, 64), field(plane, 64)),
    "`remap`, one line to every process": () =>
      of(hp.remap, hp.zeros([4096]), hp.zeros([line, 4096]).section(line.crd(), ":")),
    "`remap`, cyclic to block": () => of(hp.remap, vector(hp.BlockRange), vector(hp.CyclicRange)),
    "`remap`, blocks of 256 to block": () => of(hp.remap, vector(hp.BlockRange), vector(hp.BlockCyclicRange, 256)),
    "`gather`": () => of(hp.gather, vector(hp.BlockRange), vector(hp.BlockRange), [vector(hp.BlockRange)]),
  };
}

function milliseconds(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** On a process in the middle of the grids. Its new grids make every plan new. */
function measure(count) {
  const transport = new Mirror(Math.floor(count * 0.4) + 3, count);
  joinWorld(transport);
  return Object.entries(cases(count)).map(([name, prepare]) => {
    const call = prepare(),
      firstMs = milliseconds(call);
    transport.steps = transport.traffic.messages = 0;
    const againMs = milliseconds(call);
    return { name, processes: count, steps: transport.steps, messages: transport.traffic.messages, firstMs, againMs };
  });
}

const {
  values: { json },
  positionals,
} = parseArgs({ allowPositionals: true, options: { json: { type: "boolean" } } });
const counts = positionals.length > 0 ? positionals.map(Number) : [1024, 65536];

/** Planning is timed at its quickest of several runs, which leaves out the engine's warm-up. */
function measureBest(count) {
  const runs = Array.from({ length: json ? 1 : 7 }, () => measure(count));
  return runs[0].map((row, k) => ({
    ...row,
    planningMs: Math.min(...runs.map(run => run[k].firstMs)) - Math.min(...runs.map(run => run[k].againMs)),
  }));
}

const results = counts.map(measureBest);
if (json) {
  console.log(JSON.stringify(results.flat()));
} else {
  const row = cells => console.log(`| ${cells.join(" | ")} |`);
  row(["Collective", ...counts.flatMap(count => [`${count.toLocaleString("en")}: steps`, "messages", "planning, ms"])]);
  row(["---", ...counts.flatMap(() => ["---:", "---:", "---:"])]);
  results[0].forEach(({ name }, k) =>
    row([
      name,
      ...results.flatMap(rows => [
        rows[k].steps,
        rows[k].messages.toLocaleString("en"),
        Math.max(0, rows[k].planningMs).toFixed(2),
      ]),
    ]),
  );
}
