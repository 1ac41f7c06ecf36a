import { MPIS, threads } from "../support/launchers";
import { CLI, outputOf, project, run } from "../support/programs";
import { placeOf, programs } from "./support";

const cwd = programs({ "one.js": `import { barrier } from "hpts";\nbarrier();` });

/** The cells of the table's row for the line that holds `text`. */
function rowOf({ stderr }: { stderr: string }, text: string) {
  const rows = stderr
    .split("\n")
    .map(line => line.split(/ +/))
    .filter(([place]) => place === placeOf("profiled.ts", text));
  expect(rows).toHaveLength(1);
  return rows[0].slice(1);
}

function expectProfile(result: ReturnType<typeof run>) {
  expect(outputOf(result)).toBe("");
  expect(rowOf(result, "a.set(").slice(0, 3)).toEqual(["loop", "simd", "3"]);
  expect(rowOf(result, "names.push").slice(0, 3)).toEqual(["loop", "js", "1"]);
  expect(rowOf(result, "saveNpy(").slice(0, 2)).toEqual(["saveNpy", "1"]);
  expect(rowOf(result, "collect(a)").at(-1)).toBe("8000");
  const [name, calls, time, wait] = rowOf(result, "barrier()");
  expect([name, calls]).toEqual(["barrier", "5"]);
  expect(Number(wait)).toBeGreaterThan(0);
  expect(Number(wait)).toBeLessThanOrEqual(Number(time));
}

test("the profile gives each loop and collective its source line, tier, calls, bytes and waiting", () => {
  expectProfile(threads.run(2, ["--profile", "profiled.ts"], { cwd }));
});

describe.each(MPIS)("under $name", mpi => {
  mpi.test("the profile is the same", () =>
    expectProfile(mpi.run(2, [CLI, "run", "--profile", "profiled.ts"], { cwd })),
  );
});

test("a fall to a slower tier shows, with its reason", () => {
  const result = threads.run(2, ["--profile", "profiled.ts"], { cwd, env: { HPTS_HEAP_MIB: "0.1" } });
  expect(rowOf(result, "a.set(")[1]).toBe("js*");
  expect(result.stderr).toMatch(new RegExp(`^\\* ${placeOf("profiled.ts", "a.set(")} fell to js: .*heap`, "m"));
});

test("untransformed loops are found by their stack", () => {
  expect(rowOf(threads.run(2, ["--profile", "--no-transform", "profiled.ts"], { cwd }), "a.set(").slice(0, 3)).toEqual([
    "loop",
    "library",
    "3",
  ]);
});

test("HPTS_PROFILE profiles a plain node run, and nothing is shown without it", () => {
  expect(run(process.execPath, ["one.js"], { cwd, env: { HPTS_PROFILE: "1" } }).stderr).toMatch(
    /^one.js:2 +barrier +1 /m,
  );
  expect(run(process.execPath, ["one.js"], { cwd }).stderr).toBe("");
});

describe("in a program with folders", () => {
  const sweep = (name: string) => `import { overall, sum } from "hpts";
import type { DistArray, Range } from "hpts";
export function ${name}(a: DistArray<[Range]>): number {
  overall(a.rng(0), i => a.set(i, i.index));
  return sum(a);
}`;
  const files = {
    "app/main.ts": `import { BlockRange, Procs1, fillRandom, map, maxval, overall, zeros } from "hpts";
import { left } from "./left/sweep.js";
import { right } from "./right/sweep.js";
const x = new BlockRange(100, new Procs1().dim(0)), a = zeros([x]);
fillRandom(a, 1);
overall(x, i => a.set(i, 2 * a.at(i)));
map(a, v => v + 1, a);
map(a, v => v + 1, a);
maxval(a);
left(a) + right(a);`,
    "app/left/sweep.ts": sweep("left"),
    "app/right/sweep.ts": sweep("right"),
  };
  let profile: string;
  let rows: string[];
  beforeAll(() => {
    profile = threads.run(2, ["--profile", "app/main.ts"], { cwd: project(files), env: { HPTS_TIER: "simd" } }).stderr;
    rows = [...profile.matchAll(/^(\S+:\d+) +(\w+)/gm)].map(([, place, what]) => `${place} ${what}`).sort();
  });

  test("loops, collectives and fillRandom name their file alike", () => {
    expect(rows.filter(row => row.includes("main.ts"))).toEqual([
      "main.ts:5 fillRandom",
      "main.ts:6 loop",
      "main.ts:7 loop",
      "main.ts:8 loop",
      "main.ts:9 maxval",
    ]);
  });

  test("files that share a name have their folders, and rows of their own", () => {
    expect(rows.filter(row => row.includes("sweep.ts"))).toEqual(
      ["left", "right"].flatMap(side => [`app/${side}/sweep.ts:4 loop`, `app/${side}/sweep.ts:5 sum`]),
    );
  });

  test("the notes on a map name the line that calls it", () => {
    for (const line of [7, 8])
      expect(profile).toMatch(
        new RegExp(`^- main.ts:${line} ran on simd:\\n +main.ts:${line}: the loop .*has 2 lanes`, "m"),
      );
    expect(profile).not.toContain("():0");
  });
});
