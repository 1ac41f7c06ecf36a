import path from "node:path";
import { ROOT, outputOf, run } from "../support/programs";

test("steps grow with the logarithm of the process count, and neighbours' messages not at all", () => {
  const rows = JSON.parse(
    outputOf(run(process.execPath, [path.join(ROOT, "bench/tools/scaling.mjs"), "--json", "1024", "65536"])),
  );
  for (const processes of [1024, 65536]) {
    const counts = Object.fromEntries(
      rows
        .filter(row => row.processes === processes)
        .map(row => [row.name.replaceAll("`", ""), [row.steps, row.messages]]),
    );
    const log = Math.log2(processes);
    expect(counts).toMatchObject({
      "barrier": [log, log],
      "allReduce": [log, log],
      "sum": [log, log],
      "broadcast": [log, log],
      "sumDim": [log / 2, log / 2],
      "prefix of int32": [log / 2, log / 2],
      "writeHalo, 2-D": [1, 8],
      "writeHalo, 3-D": [1, 26],
      "cshift by 1": [1, 1],
      "transpose, 2-D blocks": [1, 1],
      "remap, blocks of 256 to block": [1, 16],
      "remap, one line to every process": [1, log],
    });
  }
});
