import { LAUNCHERS } from "../support/launchers";
import { withCompiler } from "../support/native";
import { occurrences, placeOf, programs } from "./support";

const cwd = programs();
const line = (text: string) => placeOf("disagreeing.js", text);

const CASES: [way: string, processes: number, code: string, parts: (string | RegExp)[]][] = [
  [
    "calls",
    2,
    "DISAGREEMENT",
    [/process 0 called barrier\(\)/, /process 1 called allReduce\(/, line("if (id === 0) barrier()")],
  ],
  ["shapes", 2, "DISAGREEMENT", [/process 0 called sum\(\[8\]/, /process 1 called sum\(\[9\]/]],
  [
    "layouts",
    2,
    "DISAGREEMENT",
    [/process 0 called sum\(\[8\]/, /process 1 called sum\(\[8\]/, /options of kind 2|with other arguments/],
  ],
  ["caught", 2, "DISAGREEMENT", ["barrier()", "allReduce("]],
  ["ends", 2, "ENDED_EARLY", [/process 0 called barrier\(\)/, "process 1 ended"]],
  ["silent", 2, "DISAGREEMENT", [/process 0 called writeHalo\(\[8\]/, /process 1 called writeHalo\(\[9\]/]],
  ["silentThenLoud", 2, "DISAGREEMENT", [/process 0 called \w+\(/, /process 1 called \w+\(/]],
  ["silentExtra", 2, "ENDED_EARLY", ["process 0 ended", "process 1 called writeHalo("]],
  ["receiving", 2, "DISAGREEMENT", ["process 0 called remap(", "process 1 called remap("]],
  ["sending", 2, "DISAGREEMENT", ["process 0 called remap(", "process 1 called remap("]],
  ["sendsThenComputes", 2, "DISAGREEMENT", ["process 0 called broadcast(", "process 1 called barrier()"]],
  [
    "crossed",
    3,
    "DEADLOCK",
    [0, 1, 2].map(
      id => new RegExp(`process ${id} waits for process ${(id + 1) % 3} in barrier.* at .*${line("on(groups[id]")}:`),
    ),
  ],
];

const NATIVE_CASES: typeof CASES = [
  ["fewerSteps", 2, "ENDED_EARLY", ["process 0 called writeHalo(", "process 1 ended"]],
  ["otherSteps", 2, "DISAGREEMENT", ["process 0 called writeHalo([8]", "process 1 called writeHalo([9]"]],
  ["crossedAfterSteps", 3, "DEADLOCK", ["process 0 waits for process 1 in barrier"]],
];

describe.each(LAUNCHERS)("processes that disagree on $name", launcher => {
  const testAll = (cases: typeof CASES, env?: Record<string, string>) =>
    launcher.test.each(cases)("%s", (way, processes, code, parts) => {
      const { status, stdout, stderr } = launcher.run(processes, ["disagreeing.js", way], { cwd, env });
      expect(stderr).toContain(`HPTS_${code}`);
      expect(occurrences(stderr, "HptsError")).toBe(1);
      for (const part of parts) expect(stderr).toMatch(part);
      expect(stdout).not.toContain("wrong number");
      expect(status).toBe(1);
    });

  testAll(CASES);
  withCompiler("with native transfers", () => testAll(NATIVE_CASES, { HPTS_TIER: "native" }));
});
