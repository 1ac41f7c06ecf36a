// The compiler frees arrays that it can prove dead. HPTS_TIER=library frees none, and is the oracle.
import path from "node:path";
import fc from "fast-check";
import { ROOT, hpts, outputOf, project, run } from "../support/programs";
import { isRewritten, read, tsconfig } from "./support";

const PROGRAMS = Number(process.env.HPTS_FUZZ ?? 80);
const LINE_BYTES = 8000;

/** Statements that make, move, read and leak the arrays of three variables and an object. */
function randomPrograms(): string[] {
  const name = fc.constantFrom("a", "b", "c");
  const fill = (arbitraries, ...forms) =>
    fc
      .tuple(fc.constantFrom(...forms), ...arbitraries)
      .map(([form, ...parts]) => form.replace(/\$(\d)/g, (_, k) => parts[k]));
  const { statement } = fc.letrec(tie => ({
    value: fc.oneof(
      { maxDepth: 2 },
      name,
      fc.constantFrom("make(++n)", "s.u", "s.v", "makeAndKeep()", "(kept.at(-1) ?? make())"),
      fill(
        [tie("value"), tie("value"), name],
        "step($0)",
        "add($0, $1)",
        "smooth($0, n++ % 2)",
        "repeat($0, n++ % 3)",
        "stepAndKeep($0)",
        "$0.fill(n)",
        '$0.section(":")',
        "(n++ % 2 ? $0 : $1)",
        "($2 = $0)",
        "pack($0).v",
        "steppers[n++ % 6].apply($0)",
        "steppers[n++ % 6].both($0)",
        "operators[n++ % 7].apply($0)",
      ),
    ),
    statement: fc.oneof(
      { maxDepth: 2 },
      fill(
        [tie("value"), tie("value"), name],
        "$2 = $0;",
        "$2 = step($0);",
        "[a, b] = [$0, $1];",
        "total += sum($0);",
        "kept.push($0);",
        "s = { u: $0, v: $1, time: 0 };",
        "s = advance(s);",
        "s = steppers[n++ % 6].advance(s);",
        "total += steppers[n++ % 6].look($0);",
        "s = pack($0);",
        "s.u = $0;",
        "({ u: a, v: c } = s);",
        "{ const t = $0; $2 = $1; total += sum(t); }",
        "twice(() => { total += sum($0); });",
        "{ const t = $0; later.push(() => sum(t)); }",
        "if (n++ % 5 === 0) return $0;",
      ),
      fill(
        [tie("statement"), tie("statement"), tie("value")],
        "for (let k = 0; k < 2; k++) { $0 $1 }",
        "if (n++ % 2) { $0 } else { $1 }",
        "try { $0 } finally { $1 }",
        "{ const t = $2; $0 $1 total += sum(t); }",
      ),
    ),
  }));
  return fc.sample(fc.array(statement, { minLength: 3, maxLength: 6 }), { seed: 14, numRuns: PROGRAMS }).map(
    body => `(): Line => {
      let a = make(), b = make(2), c = a, s: State = pack(b);
      for (let turn = 0; turn < 3; turn++) { ${body.join("\n")} }
      total += sum(a) + sum(b) + sum(s.u) + sum(s.v);
      return c;
    }`,
  );
}

const IMPORTS = `import { sum } from "hpts";
  import { add, advance, kept, make, makeAndKeep, pack, repeat, smooth, step, stepAndKeep, twice } from "./steps.js";
  import type { Line, State } from "./steps.js";`;

const cwd = project({
  ...Object.fromEntries(
    ["lifetimes.ts", "steps.ts", "operators.ts", "collected.ts"].map(name => [name, read(__dirname, "fixtures", name)]),
  ),
  "random.ts": `${IMPORTS}
    import { DeepKeeper, Doubler, Idler, Keeper, Level, Sharer, Stepper } from "./operators.js";
    import type { Operator } from "./operators.js";
    const steppers: Stepper[] = [Stepper, Keeper, Doubler, DeepKeeper, Idler, Sharer].map(Kind => new Kind());
    const operators: Operator[] = [...steppers.map(each => new Level(each)), { apply: step }];
    let n = 0, total = 0;
    const later: (() => number)[] = [];
    for (const program of [${randomPrograms().join(",\n")}]) {
      kept.length = later.length = total = 0;
      console.log(sum(program()), total, kept.map(each => sum(each)).join(), later.map(look => look()).join());
    }`,
  "top.ts": `${IMPORTS}
    let u = make(), shown = u, renamed = u;
    export { shown, renamed as other };
    export const total = () => sum(u);
    for (let k = 0; k < 1000; k++) {
      u = step(u);
      if (k === 5) shown = u;
      if (k === 6) renamed = u;
    }
    const state = pack(u);
    for (let k = 0; k < 3; k++) u = step(u);
    console.log(sum(state.u));`,
  "user.ts": `import { sum, zeros } from "hpts";
    import { other, shown, total } from "./top.js";
    console.log(total(), sum(shown), sum(other), zeros([1 << 20]).local().data.byteOffset);`,
  "once.ts": `import { sum, zeros } from "hpts";
    const fib = (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2));
    export function make() { const a = zeros([fib(4)]); a.fill(1); return a; }
    export const total = sum(make());`,
  // As in a browser.
  "no-collector.cjs": 'require("node:vm").Script.prototype.runInContext = () => () => {};',
  "tsconfig.json": JSON.stringify(tsconfig({ types: ["node"] })),
});

const output = (file: string, tier: string) =>
  outputOf(run(process.execPath, ["-r", "./no-collector.cjs", file], { cwd, env: { HPTS_TIER: tier } }))
    .trimEnd()
    .split("\n");

beforeAll(() => outputOf(run(path.join(ROOT, "node_modules/.bin/tspc"), [], { cwd })));

describe("with no collector", () => {
  let freeing, library;
  beforeAll(() => {
    [freeing, library] = ["simd", "library"].map(tier => output("lifetimes.js", tier).map(line => JSON.parse(line)));
  });

  test("no way of escape shows a program a freed array", () => {
    const results = cases => cases.map(({ name, result }) => ({ name, result }));
    expect(results(freeing)).toEqual(results(library));
    expect(library.filter(({ result }) => typeof result === "string").map(({ name }) => name)).toEqual(["an error"]);
  });

  test("time loops and helpers leave nothing behind", () => {
    const leaking = cases => cases.filter(({ kind, left }) => kind === "flat" && left >= LINE_BYTES);
    expect(leaking(freeing)).toEqual([]);
    expect(leaking(library)).toHaveLength(17);
  });

  test("a file's own loop runs in flat memory, and spares what it exports", () => {
    const [freed, all] = ["simd", "library"].map(tier => output("user.js", tier).join(" ").split(" ").map(Number));
    expect(freed.slice(0, 4)).toEqual([1001000, 1004000, 7000, 8000]);
    expect(freed[4]).toBeLessThan(40 * LINE_BYTES);
    expect(all[4]).toBeGreaterThan(1000 * LINE_BYTES);
  });

  test("random programs give the results of library mode", () => {
    expect(output("random.js", "simd")).toEqual(output("random.js", "library"));
    expect(read(cwd, "random.js").match(/arrayScope\(\)/g)!.length).toBeGreaterThanOrEqual(PROGRAMS);
  });
});

describe("a result of collect", () => {
  test("is recycled only where nothing can reach it", () => {
    const recycled = [...read(cwd, "collected.js").matchAll(/\.recycle\((\w+)\)/g)].map(([, name]) => name);
    expect(recycled).toEqual(["done", "doneOuter", "doneShort", "doneIntegers", "doneFlags", "donePaused"]);
  });

  test("is filled again, with the results of library mode", () => {
    const library = output("collected.js", "library");
    expect(library.pop()).toBe("20");
    for (const tier of ["js", "simd"]) expect(output("collected.js", tier)).toEqual([...library, "0"]);
    const onThree = outputOf(hpts(["run", "-n", "3", "collected.js"], { cwd }));
    expect(onThree.split("\n").slice(0, library.length)).toEqual(library);
  });
});

test("a file with nothing to free is emitted unchanged", () => expect(isRewritten(read(cwd, "once.js"))).toBe(false));
