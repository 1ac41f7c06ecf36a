import path from "node:path";
import { mpich, openMpi, threads } from "../support/launchers";
import type { Launcher } from "../support/launchers";
import { withCompiler } from "../support/native";
import { hpts, outputOf, project, run } from "../support/programs";

const PROGRAM = path.join(__dirname, "programs/repeated.mjs");

function failuresAndEnds(launcher: Launcher, processes: number, env: Record<string, string>): string[] {
  const lines = outputOf(launcher.run(processes, [PROGRAM], { env })).trimEnd();
  return lines.split("\n").filter(line => !line.startsWith("ok "));
}

withCompiler("native transfers", () => {
  for (const [launcher, processes, compiler] of [
    [threads, 1, "gcc"],
    [threads, 2, "gcc"],
    [threads, 4, "clang"],
    [openMpi, 3, "clang"],
    [mpich, 2, "gcc"],
    [mpich, 3, "gcc"],
  ] as const)
    launcher.test(`equal the serial definitions on ${processes} by ${launcher.name}, with ${compiler}`, () => {
      const env = { HPTS_TIER: "native", HPTS_CC: compiler, PROPERTY_SEED: `${processes}` };
      // Only a third process can keep a second from taking what the first has sent.
      const rest = launcher === threads ? "" : processes > 2 ? " received" : "( received)?";
      expect(failuresAndEnds(launcher, processes, env)).toEqual([
        expect.stringMatching(`^ended: finished${processes > 1 ? " handedOver" : ""}${rest}$`),
      ]);
    });

  test("are not used with HPTS_TIER=simd", () => {
    expect(failuresAndEnds(threads, 2, { HPTS_TIER: "simd" })).toEqual(["ended:"]);
  });

  test("start afresh after a team's call has been cancelled", () => {
    const cwd = project({
      "ring.mjs": `import { ExtBlockRange, Procs1, overall, writeHalo, zeros } from "hpts";
        import { observers } from "hpts/compiled";
        import { reportProgress } from "hpts/team";
        let calls = 0;
        observers.transfer = () => calls++;
        const x = new ExtBlockRange(8, new Procs1().dim(0)), a = zeros([x]);
        export function turn(steps) {
          let wrong = (calls = 0);
          for (let step = 1; step <= steps; step++) {
            writeHalo(a.fill(step), { mode: "cyclic" });
            overall(x, i => void (wrong += a.at(i.plus(1)) !== step));
            if (step === 203) reportProgress(step);
          }
          return [wrong, calls > 50];
        }`,
      "main.mjs": `import { Team } from "hpts/team";
        const team = await Team.start("ring.mjs", { processes: 2 }), stop = new AbortController();
        await team.with({ signal: stop.signal, onProgress: () => stop.abort() }).call("turn", Infinity).catch(() => {});
        console.log(String(await team.call("turn", 600)));
        await team.close();`,
    });
    expect(outputOf(run(process.execPath, ["main.mjs"], { cwd, env: { HPTS_TIER: "native" } }))).toBe("0,true\n");
  });

  test("take over unasked in a long time loop, and count in the profile", () => {
    const cwd = project({
      "main.mjs": `import { ExtBlockRange, Procs1, allReduce, print, writeHalo, zeros } from "hpts";
        import { observers } from "hpts/compiled";
        let calls = 0, steps = 0;
        observers.transfer = () => calls++;
        const a = zeros([new ExtBlockRange(8, new Procs1().dim(0))]);
        while (allReduce(calls, "min") < 100) for (let k = 0; k < 500; k++, steps++) writeHalo(a);
        print(2 * 8 * steps);`,
    });
    const result = hpts(["run", "-n", "2", "--profile", "main.mjs"], { cwd, env: { HPTS_TIER: "" } });
    expect(result.stderr).toMatch(new RegExp(`writeHalo .* ${result.stdout.trim()}\\n`));
  });
});
