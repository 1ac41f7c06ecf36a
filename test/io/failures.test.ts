import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { CLI, hpts, outputOf, project, run } from "../support/programs";
import { loadAll } from "./support";

const IMPORTS = `
  import fs from "node:fs";
  import { BlockRange, CyclicRange, Procs1, full, processId, zeros } from "hpts";
  import { loadCsv, loadNpy, saveCsv, saveNpy, savePng } from "hpts/io";
  const dim = new Procs1().dim(0);
  const attempt = work => { try { work(); return "ok"; } catch (error) { return error.code + " " + error.message; } };`;

function npy(dictionary: string, dataBytes: number, version = 1): Buffer {
  return Buffer.concat([
    Buffer.from(`\x93NUMPY${String.fromCharCode(version, 0, dictionary.length, 0)}${dictionary}`, "latin1"),
    Buffer.alloc(dataBytes),
  ]);
}
const ofShape = (shape: string) => `{'descr': '<f8', 'fortran_order': False, 'shape': ${shape}, }`;

/** What each process printed, which must be the same. */
function agreed(output: string): string[] {
  const [first, ...others] = output.trim().split("\n");
  expect(others).toEqual([first, first]);
  return JSON.parse(first);
}

test("a damaged .npy file is refused on every process, by name and cause", () => {
  const cases: [content: Buffer | string | undefined, code: string, text: string][] = [
    [undefined, "FILE_NOT_FOUND", "no such file"],
    ["", "NOT_NPY", "empty"],
    ["1,2\n", "NOT_NPY", "signature"],
    [npy(ofShape("(2,)"), 16, 4), "NOT_NPY", "version is 4.0"],
    [npy(ofShape("(-2,)"), 16), "NOT_NPY", "'shape'"],
    [npy(ofShape(`(0, ${"9".repeat(30)})`), 0), "NOT_NPY", "impossible"],
    [npy("{'shape': (2,)}", 16), "NOT_NPY", "'descr'"],
    [npy(ofShape("(2,)"), 16).subarray(0, 4), "NPY_TRUNCATED", "the header"],
    [npy(ofShape("(2,)"), 16).subarray(0, 30), "NPY_TRUNCATED", "the header"],
    [npy(ofShape("(2L, 3L)"), 47), "NPY_TRUNCATED", "shape [2, 3]"],
    [npy(ofShape("(1000000, 1000000)"), 16), "NPY_TRUNCATED", "needs 8000000000"],
  ];
  const dir = project(
    Object.fromEntries(cases.flatMap(([content], k) => (content === undefined ? [] : [[`${k}.npy`, content]]))),
  );
  loadAll(
    dir,
    cases.map((_, k) => ({ file: `${k}.npy` })),
  ).forEach(({ code, message }, k) => {
    expect(code).toBe(`HPTS_${cases[k][1]}`);
    expect(message).toContain(`${k}.npy`);
    expect(message).toContain(cases[k][2]);
  });
});

test("bad arguments and targets get the same error on every process, which can then go on", () => {
  const cases = [
    ['loadNpy("v.npy", () => [5])', /LAYOUT_SHAPE v.npy has the shape \[6\].*\[5\]/],
    ['loadNpy("v.npy", ([n, m]) => [n, new BlockRange(m, dim)])', /LAYOUT_FAILED v.npy has the shape \[6\]/],
    ['loadNpy("v.npy", [6])', /BAD_ARGUMENT The layout/],
    ['loadNpy("v.npy", s => s, { dtype: "object" })', /OBJECT_FILE/],
    [
      'loadNpy("v.npy", ([n]) => [new BlockRange(n, dim)], { dtype: "int8" })',
      /LOSSY_CONVERSION v.npy holds 0.5 at index \[4\]/,
    ],
    ['loadCsv(".", s => s)', /READ_FAILED.*folder/],
    ['loadCsv("v.csv", s => s, { delimeter: ";" })', /BAD_ARGUMENT.*delimeter/],
    ['saveNpy(zeros([2]), "x.npy")', /BAD_ARGUMENT The path/],
    ['saveNpy("nowhere/x.npy", zeros([2]))', /WRITE_FAILED.*nowhere\/x.npy.*folder does not exist/],
    ['saveNpy("pipe", zeros([2]))', /WRITE_FAILED.*not a regular file/],
    ['saveCsv("x.csv", zeros([2]))', /FILE_RANK/],
    ['savePng("x.png", zeros([2, 0]))', /PICTURE_SIZE/],
    ['savePng("x.png", zeros([2, 2]), { colormap: "jet" })', /BAD_ARGUMENT.*viridis/],
    ['savePng("x.png", zeros([2, 2]), { min: 2, max: 1 })', /BAD_ARGUMENT The max/],
    ['loadNpy(new URL("v.npy", import.meta.url), s => s)', /^ok$/],
  ] as const;
  const cwd = project({
    "app.js": `${IMPORTS}
      saveNpy("v.npy", full([new BlockRange(6, dim)], processId() === 2 ? 0.5 : 1));
      console.log(JSON.stringify([${cases.map(([call]) => `attempt(() => ${call})`).join()}]));`,
  });
  outputOf(run("mkfifo", ["pipe"], { cwd }));
  expect(agreed(outputOf(hpts(["run", "-n", "3", "app.js"], { cwd })))).toEqual(
    cases.map(([, text]) => expect.stringMatching(text)),
  );
  expect(fs.readdirSync(cwd).sort()).toEqual(["app.js", "node_modules", "package.json", "pipe", "v.npy"]);
});

test("a save that runs out of room on one process fails on all, and leaves the old file", () => {
  const cwd = project({
    "old": "old",
    "app.js": `${IMPORTS}
      const saves = [[saveNpy, BlockRange], [saveNpy, CyclicRange], [saveCsv, BlockRange]];
      console.log(JSON.stringify(saves.map(([save, Range]) => attempt(() => save("old", full([new Range(150_000, dim), 1], 1 / 3))))));`,
  });
  const limited = run(
    "bash",
    ["-c", 'ulimit -f 1000; trap "" XFSZ; exec "$@"', "-", process.execPath, CLI, "run", "-n", "3", "app.js"],
    { cwd },
  );
  expect(agreed(outputOf(limited))).toEqual(
    Array(3).fill(expect.stringMatching(/WRITE_FAILED Cannot save old: file too large/)),
  );
  expect(fs.readFileSync(path.join(cwd, "old"), "utf8")).toBe("old");
  expect(fs.readdirSync(cwd).filter(name => name.endsWith(".tmp"))).toEqual([]);
});

test("a save that is killed halfway leaves the old file", async () => {
  const cwd = project({
    "old": "old",
    "app.js": `${IMPORTS}
      const { writeSync } = fs;
      fs.writeSync = (...args) => (writeSync(...args), process.kill(process.pid, "SIGKILL"));
      saveNpy("old", zeros([1000]));`,
  });
  expect(await once(spawn(process.execPath, ["app.js"], { cwd }), "exit")).toEqual([null, "SIGKILL"]);
  expect(fs.readFileSync(path.join(cwd, "old"), "utf8")).toBe("old");
});

test("a save goes through links and keeps permissions", () => {
  const cwd = project({
    "data/real.csv": "old",
    "app.js": `${IMPORTS} for (const name of ["link", "dangling"]) saveCsv(name, full([1, 2], 3));`,
  });
  fs.chmodSync(path.join(cwd, "data/real.csv"), 0o660);
  fs.symlinkSync("data/real.csv", path.join(cwd, "link"));
  fs.symlinkSync("data/new.csv", path.join(cwd, "dangling"));
  outputOf(hpts(["run", "-n", "2", "app.js"], { cwd }));
  for (const name of ["real.csv", "new.csv"])
    expect(fs.readFileSync(path.join(cwd, "data", name), "utf8")).toBe("3,3\n");
  expect(fs.statSync(path.join(cwd, "data/real.csv")).mode & 0o777).toBe(0o660);
});
