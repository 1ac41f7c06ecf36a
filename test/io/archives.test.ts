import fs from "node:fs";
import path from "node:path";
import { mpich, threads } from "../support/launchers";
import { findPython, hpts, outputOf, project, run, testWith } from "../support/programs";
import { loadAll, spelt } from "./support";

for (const [launcher, processes] of [
  [threads, 1],
  [threads, 4],
  [mpich, 2],
] as const) {
  launcher.test(`archives and pictures keep their elements in every layout: ${launcher.name}, ${processes}`, () => {
    const cwd = project();
    const output = outputOf(launcher.run(processes, [path.join(__dirname, "programs/archives.mjs")], { cwd }));
    expect(output).toMatch(/^(ok .*\n){4}$/);
    expect(fs.readdirSync(cwd).filter(name => name.endsWith(".tmp") || name.startsWith("new"))).toEqual([]);
  });
}

const python = findPython();
const withNumpy = testWith("NumPy", python !== undefined);
const cwd = project();
const runPython = (script: string) => outputOf(run(python!, ["-c", `import numpy, zipfile\n${script}`], { cwd }));
const write = (file: string, bytes: string | Uint8Array) => (fs.writeFileSync(path.join(cwd, file), bytes), file);
const squares = Array.from({ length: 30000 }, (_, k) => k * k);

beforeAll(() => {
  if (python !== undefined)
    runPython(`
arrays = dict(squares=numpy.arange(30000) ** 2, turned=numpy.arange(6, dtype=">f4").reshape(3, 2).T)
numpy.savez("stored.npz", **arrays)
numpy.savez_compressed("packed.npz", **arrays)
numpy.savez("lone.npz", [1, 2])
numpy.save("plain.npy", [1, 2])
with zipfile.ZipFile("bzip.npz", "w", zipfile.ZIP_BZIP2) as archive: archive.write("plain.npy")
with zipfile.ZipFile("text.npz", "w") as archive: archive.writestr("notes.txt", "")
with zipfile.ZipFile("liar.npz", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("a.npy", open("plain.npy", "rb").read().replace(b"(2,), }" + 11 * b" ", b"(999999999999,), }"))
zipfile.ZIP64_LIMIT = 10
numpy.savez("zip64.npz", **arrays)`);
});

withNumpy("loads NumPy's archives", () => {
  const files = ["stored.npz", "packed.npz", "zip64.npz"];
  const loads = files.flatMap(file => ["squares", "turned"].map(name => ({ file, options: { name } })));
  expect(loadAll(cwd, [...loads, { file: "lone.npz" }])).toEqual([
    ...files.flatMap(() => [
      { shape: [30000], values: spelt(squares) },
      { shape: [2, 3], values: spelt([0, 2, 4, 1, 3, 5]) },
    ]),
    { shape: [2], values: ["1", "2"] },
  ]);
});

withNumpy("refuses wrong names, damage and absurd sizes, and names the file", () => {
  const damaged = ["stored.npz", "packed.npz"].flatMap(file => {
    const bytes = fs.readFileSync(path.join(cwd, file)),
      record = bytes.indexOf("PK\x01\x02");
    return [
      [write(`cut-${file}`, bytes.subarray(0, -10)), "truncated"],
      [write(`stub-${file}`, bytes.subarray(0, 4)), "truncated"],
      [write(`changed-${file}`, Buffer.from(bytes).fill(1, 5000, 5004)), "checksum|unpacked|ends before"],
      [write(`huge-${file}`, Buffer.from(bytes).fill(0xfe, record + 24, record + 28)), "claims 4278124286 bytes"],
    ].map(([file, cause]) => [file, "squares", "BAD_ARCHIVE", cause]);
  });
  const refusals = [
    ...damaged,
    ["stored.npz", undefined, "ARRAY_NAME", '2 arrays.*"squares", "turned"'],
    ["packed.npz", "cubes", "ARRAY_NAME", '"cubes".*"squares", "turned"'],
    ["plain.npy", "a", "NOT_AN_ARCHIVE", "name option"],
    ["bzip.npz", undefined, "BAD_ARCHIVE", "method 12"],
    ["text.npz", undefined, "BAD_ARCHIVE", "no .npy"],
    ["liar.npz", undefined, "NPY_TRUNCATED", "999999999999"],
  ];
  expect(
    loadAll(
      cwd,
      refusals.map(([file, name]) => ({ file: file!, options: { name } })),
    ),
  ).toEqual(
    refusals.map(([file, , code, cause]) => ({
      code: `HPTS_${code}`,
      message: expect.stringMatching(new RegExp(`${file}.*(${cause})`)),
    })),
  );
});

withNumpy("NumPy reads what saveNpz writes, which is the same on any process count", () => {
  write(
    "save.js",
    `import { CyclicRange, Procs1, fromArray } from "hpts";
    import { saveNpz } from "hpts/io";
    const x = new CyclicRange(3, new Procs1().dim(0));
    saveNpz(process.argv[2], { größe: fromArray([1, 2, 3, 4, 5, 6], [x, 2], { dtype: "int16" }), step: 3 });`,
  );
  for (const count of ["1", "3"]) outputOf(hpts(["run", "-n", count, "save.js", `${count}.npz`], { cwd }));
  expect(fs.readFileSync(path.join(cwd, "1.npz"))).toEqual(fs.readFileSync(path.join(cwd, "3.npz")));
  expect(runPython(`print(ascii([(name, str(a.dtype), a.tolist()) for name, a in numpy.load("3.npz").items()]))`)).toBe(
    "[('gr\\xf6\\xdfe', 'int16', [[1, 2], [3, 4], [5, 6]]), ('step', 'float64', 3.0)]\n",
  );
});
