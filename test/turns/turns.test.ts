// A time loop whose turns run natively leaves the same bits, variables and errors as in library mode.
import { mpich, openMpi, threads } from "../support/launchers";
import { withCompiler } from "../support/native";
import { outputOf, run } from "../support/programs";
import { COMPILED, JACOBI, NATIVE, REFUSED, SHARED, WAVE } from "./cases";
import { buildLoops, outcomesOf } from "./support";
import type { Outcome } from "./support";

const mapValues = <From, To>(record: Record<string, From>, map: (value: From) => To) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

const DISAGREEING = {
  "fewer steps": `for (let k = 0; k < 600 - processId(); k++) {
    ${JACOBI}
  }`,
  "other lines": `for (let k = 0; k < STEPS; k++) {
    const last = k < 30 ? 9 : 9 + processId();
    remap(row.section([0, last]), m.section(k, [0, last])); overall(dealt, i => d.set(i, row.at(0)));
  }`,
  "unequal copies": `for (let k = 0; k < STEPS; k++) overall(dealt, i => (row as any).set(k, i.index));`,
};
const CASES = {
  ...NATIVE,
  ...COMPILED,
  ...mapValues(REFUSED, ([code]) => code),
};
const WAYS = {
  ...mapValues(NATIVE, () => "native"),
  ...mapValues(COMPILED, () => expect.stringMatching(/^(native|compiled)$/)),
  ...mapValues(REFUSED, ([, obstacle]) => expect.stringMatching(`^refused: .*${obstacle}`)),
};
const wayOf = ({ turns, calls, obstacles }: Outcome) =>
  turns < 20 ? `refused: ${obstacles}` : calls >= turns ? "compiled" : "native";
const ONLY = Object.keys(CASES).join("|");

const SOLVER = `
import { ExtBlockRange, Procs1, overall, sum, writeHalo, zeros } from "hpts";
import * as compiled from "hpts/compiled";
// The counts must not depend on how busy the machine is.
(compiled as any).turnLimits.quickMs = Number(process.env.QUICK_MS ?? Infinity);
let turns = 0;
(compiled as any).observers.turns = (report: any) => (turns += report.turns);
const x = new ExtBlockRange(8, new Procs1().dim(0));
let u = zeros([x]), v = zeros([x]);
export function solve(steps: number) {
  u.fill((turns = 0));
  for (let step = 0; step < steps; step++) {
    writeHalo(u, { mode: "cyclic" });
    overall(x, i => v.set(i, u.at(i.plus(1)) + 1));
    [u, v] = [v, u];
  }
  return [sum(u), turns];
}`;
const TEAM = `
import { Team } from "hpts/team";
for (const processes of [1, 2]) {
  const team = await Team.start("solver.js", { processes, graceMs: Infinity });
  await team.call("solve", 5000);
  const name = await team.with({ signal: AbortSignal.timeout(100) }).call("solve", Infinity).catch(error => error.name);
  console.log(name, String(await team.call("solve", 1000)));
  await team.close();
}`;
const SOLVE = `import { solve } from "./solver.js"; console.log(String(solve(Number(process.argv[2]))));`;

withCompiler("turns", () => {
  let cwd: string;
  const expected: Record<number, Record<string, Outcome>> = {};
  const inLibrary = (processes: number) =>
    (expected[processes] ??= outcomesOf(cwd, threads, processes, { HPTS_TIER: "library", ONLY }));
  beforeAll(() => {
    const others = { "wave.ts": WAVE, "solver.ts": SOLVER, "team.mjs": TEAM, "solve.mjs": SOLVE };
    cwd = buildLoops({ ...CASES, ...DISAGREEING }, SHARED, others);
  });

  for (const [launcher, processes, env] of [
    [threads, 1, {}],
    [threads, 2, {}],
    [threads, 3, {}],
    [openMpi, 2, {}],
    [mpich, 3, { HPTS_MPI_CHUNK_BYTES: "40000" }],
  ] as const)
    launcher.test(`equal library mode on ${processes} by ${launcher.name}`, () => {
      const outcomes = outcomesOf(cwd, launcher, processes, { HPTS_TIER: "native", ONLY, ...env });
      expect(mapValues(outcomes, ({ left }) => left)).toEqual(mapValues(inLibrary(processes), ({ left }) => left));
      expect(mapValues(outcomes, wayOf)).toEqual(WAYS);
      expect(outcomes["a factorisation"].applied).toContain("versionNests");
      expect(outcomes["a branch that only JavaScript can take"].applied).toContain("hoistPasses");
      expect(outcomes["a peer that is late"].legs > 0).toBe(processes > 1);
    });

  for (const launcher of [threads, openMpi]) {
    launcher.test(`meet a process that stays in JavaScript, by ${launcher.name}`, () => {
      const names = Object.keys(NATIVE);
      const env = { HPTS_TIER: "native", LEFT_OUT: "1", ONLY: names.join("|") };
      const outcomes = outcomesOf(cwd, launcher, 2, env);
      for (const name of names) expect([name, outcomes[name].left]).toEqual([name, inLibrary(2)[name].left]);
      expect(outcomes["a factorisation"]).toMatchObject({ turns: 0, applied: expect.arrayContaining(["f64 lanes"]) });
    });

    launcher.test(`end a run whose processes disagree, by ${launcher.name}`, () => {
      const errorOf = (ONLY: string, HPTS_TIER: string) => {
        const { status, stderr } = launcher.run(2, ["main.js"], { cwd, env: { HPTS_TIER, ONLY } });
        expect(status).not.toBe(0);
        return stderr;
      };
      expect(errorOf("fewer steps", "native")).toMatch(
        /0 called writeHalo\(\[13, 21\].* at main.ts:\d+\n.*1 called collect/,
      );
      expect(errorOf("other lines", "native")).toMatch(
        /remap\(\[10\] float64[^]*remap\(\[11\]|remap\(\[11\][^]*remap\(\[10\]/,
      );
    });
  }

  test("leave to JavaScript the loops that make copies unequal", () => {
    const { status, stdout, stderr } = threads.run(2, ["main.js"], {
      cwd,
      env: { HPTS_TIER: "native", ONLY: "unequal copies" },
    });
    expect([status, stdout, stderr]).toEqual([1, "", expect.stringMatching(/copies/)]);
  });

  test("build with clang", () => {
    const names = ["a factorisation", "a test of convergence", "a class with three time levels, in another file"];
    const outcomes = outcomesOf(cwd, threads, 2, { HPTS_TIER: "native", HPTS_CC: "clang", ONLY: names.join("|") });
    for (const name of names) expect(outcomes[name]).toMatchObject({ left: inLibrary(2)[name].left, obstacles: "" });
    expect(Math.min(...names.map(name => outcomes[name].turns))).toBeGreaterThan(20);
  });

  test("stop when a team's call is cancelled, and start afresh", () => {
    const output = outputOf(run(process.execPath, ["team.mjs"], { cwd, env: { HPTS_TIER: "native" } }));
    expect(output).toBe("TimeoutError 8000,999\n".repeat(2));
  });

  test("are compiled unasked once a loop is hot, and the next run has them from its start", () => {
    const solve = (steps: number, env = {}) =>
      outputOf(
        run(process.execPath, ["solve.mjs", `${steps}`], {
          cwd,
          env: { HPTS_TIER: "native", HPTS_CACHE_DIR: `${cwd}/fresh`, ...env },
        }),
      );
    expect(solve(100)).toBe("800,0\n");
    expect(solve(5000)).toMatch(/^40000,4\d{3}\n$/);
    expect(solve(100, { HPTS_TIER: "" })).toBe("800,99\n");
    for (const env of [{ HPTS_TIER: "simd" }, { HPTS_TILING: "4" }]) expect(solve(5000, env)).toBe("40000,0\n");
    expect(solve(5000, { QUICK_MS: "0", HPTS_CACHE_DIR: `${cwd}/slow` })).toBe("40000,0\n");
  });
});
