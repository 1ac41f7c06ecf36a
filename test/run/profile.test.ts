import { MPIS, threads } from "../support/launchers";
import { CLI, outputOf, run } from "../support/programs";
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
