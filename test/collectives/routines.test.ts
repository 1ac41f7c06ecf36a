import path from "node:path";
import { withCompiler } from "../support/native";
import { hpts, outputOf, project } from "../support/programs";

const PROGRAM = path.join(__dirname, "programs/routines.mjs");

function failuresAndRoutines(processes: number, env: Record<string, string>): string[] {
  const lines = outputOf(hpts(["run", "-n", `${processes}`, PROGRAM], { env })).trimEnd();
  return lines.split("\n").filter(line => !line.startsWith("ok "));
}

withCompiler("the collectives' native routines", () => {
  test.each([
    [1, "gcc"],
    [2, "clang"],
  ])("equal the serial definitions on %d processes with %s", (processes, compiler) => {
    const env = { HPTS_TIER: "native", HPTS_CC: compiler, PROPERTY_SEED: `${processes}` };
    expect(failuresAndRoutines(processes, env)).toEqual(["ran: centres,dot,extremes,fold,pick,reverse,sums"]);
  });

  test.each(["simd", ""])("are not used by a small program with HPTS_TIER=%s", tier => {
    expect(failuresAndRoutines(1, { HPTS_TIER: tier })).toEqual(["ran:"]);
  });

  test("take over unasked once there is enough work", () => {
    const cwd = project({
      "main.mjs": `import { full, sum } from "hpts";
        import { observers } from "hpts/compiled";
        let isNative = false;
        observers.routine = () => (isNative = true);
        const a = full([2 ** 20], 0.1), sums = new Set();
        while (!isNative) sums.add(sum(a));
        console.log([...sums].join());`,
    });
    const output = outputOf(hpts(["run", "-n", "1", "main.mjs"], { cwd, env: { HPTS_TIER: "" } }));
    expect(output).toBe(`${0.1 * 2 ** 20}\n`);
  });
});
