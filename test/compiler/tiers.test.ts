import fs from "node:fs";
import path from "node:path";
import { CLI, ROOT, hpts, outputOf, project, run } from "../support/programs";
import { build, outcomeOf, probeAll, probeWeb } from "./support/tiers";

const ORDER = ["library", "js", "wasm", "simd"];

describe.each([
  {
    file: "cases.ts",
    errors: [
      "HPTS_DISPOSED",
      "HPTS_BAD_ARGUMENT",
      "HPTS_INDEX_OUT_OF_RANGE",
      "HPTS_MISALIGNED_SUBSCRIPT",
      "HPTS_DEAD_LOCATION",
      "HPTS_DISPOSED",
      "HPTS_BAD_ARGUMENT",
    ],
  },
  { file: "ordinary.ts", errors: ["HPTS_BAD_ARGUMENT", "HPTS_ASYNC_BODY", "HPTS_BAD_ELEMENT"] },
])("$file", ({ file, errors }) => {
  const source = fs.readFileSync(path.join(__dirname, "support", file), "utf8");
  const names = [...source.matchAll(/^\w+\(\s*"((?:simd|wasm|js|library)[ :,].*?)",/gm)].map(match => match[1]);
  let dir: string;
  beforeAll(() => void (dir = build(source, { lib: ["es2023", "esnext.disposable"] })));

  describe.each([1, 4])("on %d processes", processes => {
    const runs = {};
    beforeAll(() => {
      for (const tier of [...ORDER, "native"]) runs[tier] = probeAll(dir, processes, { HPTS_TIER: tier });
      runs["tiled"] = probeAll(dir, processes, { HPTS_TIER: "simd", HPTS_TILING: "2x3x2" });
      runs["no heap"] = probeAll(dir, processes, { HPTS_TIER: "simd", HPTS_HEAP_MIB: "0" });
      runs["native, no heap"] = probeAll(dir, processes, { HPTS_TIER: "native", HPTS_HEAP_MIB: "0" });
      if (processes > 1) return;
      runs["web"] = probeWeb(dir);
      runs["web, js"] = probeWeb(dir, { HPTS_TIER: "js" });
      runs["web, tiled"] = probeWeb(dir, { HPTS_TILING: "2x3x2" });
    }, 600_000);

    test.each(names)("%s", name => {
      const [label, byName] = name.split(":")[0].split(", ");
      const tiers = label.split(" ");
      const ran = (setting: string) => [setting, ...new Set(runs[setting].get(name)[0].tiers)];
      const capped = (cap: string) => [
        ...new Set(tiers.map(tier => ORDER[Math.min(ORDER.indexOf(tier), ORDER.indexOf(cap))])),
      ];
      for (const setting of Object.keys(runs))
        expect([setting, outcomeOf(runs[setting].get(name))]).toEqual([setting, outcomeOf(runs["library"].get(name))]);

      expect(ran("simd")).toEqual(["simd", ...tiers]);
      if (processes === 1) {
        expect(ran("web")).toEqual(["web", ...tiers]);
        expect(ran("web, js").slice(1)).toEqual(ran("js").slice(1));
      }
      expect(ran("wasm")).toEqual(["wasm", ...capped("wasm")]);
      expect(ran("native")).toEqual([
        "native",
        ...new Set(tiers.map(tier => (tier === "simd" || tier === "wasm" ? "native" : tier))),
      ]);
      const withoutKernels = byName ? "library" : capped("js").at(-1);
      for (const setting of ["js", "no heap"])
        expect([setting, ran(setting).at(-1)]).toEqual([setting, withoutKernels]);
      const wanted = [...name.matchAll(/\[(.*?)\]/g)].map(match => match[1]);
      expect(runs["simd"].get(name)[0].applied).toEqual(expect.arrayContaining(wanted));
    });

    test("only the cases that break a rule end in an error", () => {
      expect([...runs["library"].keys()].sort()).toEqual(names.toSorted());
      expect(names.flatMap(name => runs["library"].get(name)[0].error.split(":")[0] || [])).toEqual(errors);
    });
  });
});

describe("a small program", () => {
  const program = `import { BlockRange, Procs1, overall, print, sum, zeros } from "hpts";
export const untouched = zeros([Number(process.argv[4] ?? 0)]);
const x = new BlockRange(Number(process.argv[2]), new Procs1().dim(0)), a = zeros([x, 4]), last = Number(process.argv[3]);
overall(x, i => {
  a.set(i, 0, i.index);
  a.set(i, last, 1);
});
print(sum(a));
`;
  let small: string;
  beforeAll(() => void (small = build(program)));

  test.each([...ORDER, "native"])("shows the line of a failed access on the %s tier", tier => {
    const { status, stderr } = hpts(["run", "-n", "2", "main.js", "8", "4"], { cwd: small, env: { HPTS_TIER: tier } });
    expect(status).toBe(1);
    expect(stderr.match(/main\.ts:(\d+)/)?.[1]).toBe("6");
  });

  test("runs arrays that do not fit the heap on the js tier, and says so", () => {
    const { stdout, stderr } = hpts(["run", "-n", "1", "--profile", "main.js", "100000", "3"], {
      cwd: small,
      env: { HPTS_HEAP_MIB: "1" },
    });
    expect(stdout).toBe("5000050000\n");
    expect(stderr).toContain("outside the WebAssembly heap");
  });

  test("runs where address space is too short for the WebAssembly heap", () => {
    const limited = run(
      "bash",
      [
        "-c",
        'ulimit -v 4194304 && exec "$@"',
        "bash",
        process.execPath,
        CLI,
        "run",
        "-n",
        "1",
        "--profile",
        "main.js",
        "100",
        "3",
      ],
      { cwd: small },
    );
    expect(outputOf(limited)).toBe("5050\n");
    // Node 24 makes do with a smaller memory.
    expect(limited.stderr).toMatch(
      parseInt(process.versions.node) < 24 ? /heap could not be created/ : /loop +(wasm|js)/,
    );
  });

  test("runs kernels on arrays that lie past 2 GiB in the heap", () => {
    const { stdout, stderr } = hpts(["run", "-n", "1", "--profile", "main.js", "100", "3", `${3 * 2 ** 27}`], {
      cwd: small,
    });
    expect(stdout).toBe("5050\n");
    expect(stderr).toMatch(/loop +wasm /);
  });

  test("runs native code on arrays outside the heap, and where there can be no heap", () => {
    const args = [CLI, "run", "-n", "1", "--profile", "main.js", "100000", "3"];
    const env = { HPTS_TIER: "native" };
    const outside = run(process.execPath, args, { cwd: small, env: { ...env, HPTS_HEAP_MIB: "1" } });
    const limited = run("bash", ["-c", 'ulimit -v 4194304 && exec "$@"', "bash", process.execPath, ...args], {
      cwd: small,
      env,
    });
    for (const result of [outside, limited])
      expect([outputOf(result), /loop +(\S+)/.exec(result.stderr)![1]]).toEqual(["5000050000\n", "native"]);
  });

  test("without a C compiler says why there is no native code, and fails only if that was demanded", () => {
    const withTier = (tier: string) =>
      hpts(["run", "-n", "1", "--profile", "main.js", "100", "3"], {
        cwd: small,
        env: { HPTS_CC: "no-such-compiler", HPTS_TIER: tier },
      });
    expect(withTier("")).toMatchObject({
      stdout: "5050\n",
      stderr: expect.stringMatching(/There is no native code: .*no-such-compiler/),
    });
    expect(withTier("native")).toMatchObject({ status: 1, stderr: expect.stringContaining("HPTS_NO_NATIVE") });
  });

  describe("the compiler of loops", () => {
    const cache = project();
    const kernels = path.join(cache, "kernels");
    /** Runs the program after a line that is given the compiler's path. */
    function runAfter(line: string) {
      fs.writeFileSync(
        path.join(small, "first.cjs"),
        `const kernel = ${JSON.stringify(path.join(ROOT, "dist/kernel.js"))}; ${line}`,
      );
      return run(process.execPath, ["-r", "./first.cjs", "main.js", "100", "3"], {
        cwd: small,
        env: { HPTS_CACHE_DIR: cache, HPTS_PROFILE: "1" },
      });
    }
    const loadsCompiler = () => outputOf(runAfter('process.on("exit", () => console.log(kernel in require.cache));'));

    test("names the user's line for a fault of its own, which costs only speed", () => {
      const { stdout, stderr } = runAfter("globalThis.btoa = () => { throw new Error('broken'); };");
      expect(stdout).toBe("5050\n");
      expect(stderr).toMatch(/loop +js [^]*main\.ts:4: hpts's compiler failed on it \(broken\)/);
    });

    test("is not loaded by a second run, unless the cache is damaged", () => {
      expect([loadsCompiler(), loadsCompiler()]).toEqual(["5050\ntrue\n", "5050\nfalse\n"]);
      for (const file of fs.readdirSync(kernels).map(name => path.join(kernels, name)))
        fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace('"pace":1', '"pace":2'));
      expect([loadsCompiler(), loadsCompiler()]).toEqual(["5050\ntrue\n", "5050\nfalse\n"]);
    });
  });

  test("refuses a misspelt tier", () => {
    expect(hpts(["run", "-n", "1", "main.js", "8", "3"], { cwd: small, env: { HPTS_TIER: "fast" } }).stderr).toContain(
      "HPTS_BAD_TIER",
    );
  });
});
