import fs from "node:fs";
import path from "node:path";
import { ROOT, outputOf, project, run } from "../support/programs";

const programs = Object.fromEntries(
  ["solver.mjs", "painter.mjs", "scenarios.mjs"].map(name => [
    name,
    fs.readFileSync(path.join(__dirname, "programs", name)),
  ]),
);
const node = (files: Record<string, string>, ...args: string[]) =>
  outputOf(run(process.execPath, args, { cwd: project({ ...programs, ...files }), seconds: 60 }));

describe("a team", () => {
  let outcomes: Record<string, string>;
  beforeAll(() => {
    outcomes = JSON.parse(
      node({ "broken.mjs": 'throw new Error("cannot load");', "broken.ts": "export const = 1;" }, "scenarios.mjs"),
    );
  });

  test.each([
    ["calls", "runs a function on every process, and keeps module state"],
    ["queue", "answers in order, from the arguments as they were at the call"],
    ["sharing", "copies a large typed array once for all processes"],
    ["failure", "rejects with the original error, and goes on with its state"],
    ["disagreement", "reports collectives that do not match, and goes on"],
    ["misuse", "explains bad names, values and options"],
    ["progress", "reports progress once and in order"],
    ["pictures", "draws what savePng saves, from any layout"],
    ["frames", "skips frames that the listener has no time for, but never the last"],
    ["cancel", "cancels running and waiting calls, and keeps its state"],
    ["restart", "starts afresh when a process is stuck or lost"],
    ["close", "finishes its calls before it closes"],
  ])("%s: %s", name => expect(outcomes[name]).toBe("ok"));
});

test("a pending call keeps the program alive; an idle team and a cancelled call do not", () => {
  const app = `
    import { Team } from "hpts/team";
    const [, busy, stuck] = await Promise.all([1, 2, 1].map(processes => Team.start("solver.mjs", { processes, graceMs: Infinity })));
    const controller = new AbortController();
    await stuck.with({ signal: controller.signal, onProgress: () => controller.abort() }).call("spin").catch(error => console.log(error.name));
    busy.call("later", 7, 200).then(console.log);`;
  expect(node({}, "--input-type=module", "-e", app)).toBe("AbortError\n7\n");
});

test("a CommonJS application calls a CommonJS module", () => {
  const files = {
    "solver.cjs":
      'const { processCount } = require("hpts"); Object.assign(module.exports, { size: () => processCount() });',
    "app.cjs":
      'require("hpts/team").Team.start(require.resolve("./solver.cjs"), { processes: 2 }).then(team => team.call("size")).then(console.log);',
  };
  expect(node(files, "app.cjs")).toBe("2\n");
});

test("calls and files are typed", () => {
  const files = {
    "solver.ts":
      "export const size = 1; export async function solve(grid: Float64Array, tolerance?: number) { return { grid, tolerance }; }",
    "app.ts": `
      import { BlockRange, Procs1, zeros } from "hpts";
      import type { CollapsedRange, DistArray, Range } from "hpts";
      import { loadCsv, loadNpy, saveCsv, saveNpy, savePng } from "hpts/io";
      import { Team, draw } from "hpts/team";
      await using team = await Team.start<typeof import("./solver.js")>(new URL("./solver.js", import.meta.url));
      export const grid: Float64Array = (await team.call("solve", new Float64Array(1), 1e-9)).grid;
      await team.with({ signal: AbortSignal.timeout(1), onProgress: (step: number) => step }).call("solve", grid);
      await team.with({ canvas: document.createElement("canvas"), onFrame: ({ data, width }) => new ImageData(data, width) }).call("solve", grid);
      draw(zeros([2, 2]), { colormap: "magma" });
      // @ts-expect-error rank 1
      draw(zeros([2]));
      // @ts-expect-error not a function
      team.call("size");
      // @ts-expect-error the wrong argument
      team.with({}).call("solve", "grid");

      const dim = new Procs1().dim(0);
      const a: DistArray<[Range, CollapsedRange], "int32"> = loadCsv("a.csv", ([n, m]) => [new BlockRange(n, dim), m], { dtype: "int32", decimal: "," });
      const anyRank = loadNpy(new URL("a.npy", import.meta.url), shape => shape);
      saveCsv("b.csv", a);
      savePng("b.png", anyRank, { colormap: "magma" });
      // @ts-expect-error rank 1
      savePng("b.png", zeros([3]));
      // @ts-expect-error objects
      saveNpy("b.npy", zeros([3], { dtype: "object" }));`,
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        target: "es2022",
        module: "nodenext",
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        types: ["node"],
      },
    }),
  };
  expect(node(files, path.join(ROOT, "node_modules/typescript/bin/tsc"))).toBe("");
});
