// Every mode of tspc, on the packed package.
import fs from "node:fs";
import path from "node:path";
import { installed, write } from "../support/packed";
import { outputOf } from "../support/programs";
import {
  ALIGNED_IF_8,
  MISALIGNED,
  THE_ERROR,
  converse,
  errorsIn,
  isRewritten,
  read,
  tsconfig,
  withExtent,
} from "./support";

let tools;
beforeAll(() => (tools = installed()));

const tspc = (cwd, ...flags) => tools.run("tspc", [...flags, "--pretty", "false"], { cwd });

function expectTheError(result) {
  expect(errorsIn(result.stdout)).toEqual(THE_ERROR);
  expect(result.status).not.toBe(0);
}

test.each([
  [[], true],
  [["--noEmit"], false],
  [["--noEmitOnError"], false],
])("tspc %j reports the error once and fails", (flags, emits) => {
  const cwd = tools.project({ ...MISALIGNED, "tsconfig.json": tsconfig() });
  expectTheError(tspc(cwd, ...flags));
  expect(fs.existsSync(path.join(cwd, "main.js"))).toBe(emits);
});

test("--incremental repeats an error, and follows edits that leave another file's declarations alone", () => {
  const cwd = tools.project({
    ...ALIGNED_IF_8,
    ...withExtent(8),
    "tsconfig.json": tsconfig({ incremental: true, declaration: true }),
  });
  outputOf(tspc(cwd));
  write(cwd, withExtent(9));
  expectTheError(tspc(cwd));
  expectTheError(tspc(cwd));
  write(cwd, withExtent(8));
  outputOf(tspc(cwd));
});

test("after a dtype changes two imports away, --incremental emits what a clean build does", () => {
  const narrowed = { "extent.ts": withExtent(8)["extent.ts"].replace("))])", '))], { dtype: "uint8" })') };
  const files = { ...ALIGNED_IF_8, "tsconfig.json": tsconfig({ incremental: true }) };
  const edited = tools.project({ ...files, ...withExtent(8) }),
    clean = tools.project({ ...files, ...narrowed });
  outputOf(tspc(edited));
  const before = read(edited, "main.js");
  write(edited, narrowed);
  outputOf(tspc(edited));
  outputOf(tspc(clean));
  expect(read(clean, "main.js")).not.toBe(before);
  expect(read(edited, "main.js")).toBe(read(clean, "main.js"));
});

test("--incremental describes a function once a loop in another file comes to call it", () => {
  const main = value => `import { CollapsedRange, zeros } from "hpts"; import { half } from "./half.js";
    const a = zeros([new CollapsedRange(half(8))]); a.rng(0).overall(i => a.set(i, ${value}));`;
  const cwd = tools.project({
    "half.ts": "export const half = (value: number) => value / 2;",
    "main.ts": main("1"),
    "tsconfig.json": tsconfig({ incremental: true }),
  });
  const isDescribed = ["1", "half(i.index)", "2"].map(value => {
    write(cwd, { "main.ts": main(value) });
    outputOf(tspc(cwd));
    return read(cwd, "half.js").includes("hpts.described");
  });
  expect(isDescribed).toEqual([false, true, false]);
});

test("-b builds references, and reports an error in one until it is mended", () => {
  const inLibrary = files => Object.fromEntries(Object.entries(files).map(([name, text]) => [`library/${name}`, text]));
  const cwd = tools.project({
    ...inLibrary({ ...MISALIGNED, "tsconfig.json": tsconfig({ composite: true }) }),
    "app/app.ts": 'import { a } from "../library/barrel.js";\na.rng(0).overall(i => a.set(i, 2 * a.at(i)));',
    "app/tsconfig.json": tsconfig({}, { references: [{ path: "../library" }] }),
  });
  expectTheError(tspc(cwd, "-b", "app"));
  expectTheError(tspc(cwd, "-b", "app"));
  write(cwd, inLibrary(withExtent(8)));
  outputOf(tspc(cwd, "-b", "app"));
  expect([read(cwd, "library/main.js"), read(cwd, "app/app.js")].map(isRewritten)).toEqual([true, true]);
});

test("--watch follows edits in another file", async () => {
  const cwd = tools.project({ ...ALIGNED_IF_8, ...withExtent(8), "tsconfig.json": tsconfig() });
  const watcher = converse(tools.bin("tspc"), ["--watch", "--pretty", "false", "--preserveWatchOutput"], cwd);
  const errorsAfter = async extent => {
    // A rename, so that the watcher never sees half a file.
    write(cwd, { draft: withExtent(extent)["extent.ts"] });
    fs.renameSync(path.join(cwd, "draft"), path.join(cwd, "extent.ts"));
    return errorsIn(await watcher.until(extent === 8 ? /Found 0 errors/ : /Found [1-9]\d* error/));
  };
  try {
    expect(errorsIn(await watcher.until(/Watching for file changes/))).toEqual([]);
    const clean = read(cwd, "main.js");
    expect(await errorsAfter(9)).toEqual(THE_ERROR);
    await errorsAfter(8);
    expect(read(cwd, "main.js")).toBe(clean);
  } finally {
    await watcher.stop();
  }
});

test("an entry without transformProgram says what to add", () => {
  const cwd = tools.project({
    "main.ts": "export {};",
    "tsconfig.json": tsconfig({ plugins: [{ transform: "hpts/transformer" }] }),
  });
  const { status, stderr } = tspc(cwd);
  expect(stderr).toContain('Add "transformProgram": true');
  expect(status).not.toBe(0);
});
