import { findPython, hpts, outputOf, project, run, testWith } from "../support/programs";
import { loadAll, programSource, spelt } from "./support";
import type { Load } from "./support";

const python = findPython();
const withNumpy = testWith("NumPy", python !== undefined);
const cwd = project({ "write.py": programSource("write.py") });
const written: (Load & { options: { dtype: string }; shape: number[]; values: string[] })[] = python
  ? JSON.parse(outputOf(run(python, ["write.py"], { cwd })))
  : [];

withNumpy("loads every real dtype, byte order, arrangement and version that NumPy writes, and its text files", () => {
  const outcomes = loadAll(cwd, written);
  expect(written.length).toBeGreaterThan(100);
  written.forEach(({ file, options, shape, values }, k) => {
    const numbers =
      options.dtype === "int64" ? values : spelt(values.map(value => Number(value.replace("inf", "Infinity"))));
    expect({ file, ...outcomes[k] }).toEqual({ file, shape, values: numbers });
  });
});

withNumpy("refuses other dtypes, and conversions that lose values", () => {
  const refusals = [
    ["complex.npy", "float64", "NPY_DTYPE", "complex numbers"],
    ["pickled.npy", "float64", "NPY_DTYPE", "pickled"],
    ["records.npy", "float64", "NPY_DTYPE", "records"],
    ["text.npy", "float64", "NPY_DTYPE", "text"],
    ["odd.npy", "float64", "LOSSY_CONVERSION", "9007199254740993 at index [0, 1]"],
    ["huge.npy", "int64", "LOSSY_CONVERSION", "9223372036854775808"],
    ["reals.npy", "int32", "LOSSY_CONVERSION", "2.5 at index [1]"],
    ["reals.npy", "int64", "LOSSY_CONVERSION", "2.5"],
    ["reals.npy", "bool", "LOSSY_CONVERSION", "2.5"],
    ["reals.npy", "float32", "LOSSY_CONVERSION", "1e+300"],
    ["vast.npy", "float64", "LOSSY_CONVERSION", "about -1e400 at index [1]"],
    ["fine.npy", "int64", "LOSSY_CONVERSION", "index [0]"],
    ["wide.npy", "float32", "LOSSY_CONVERSION", "16777217"],
    ["wide.npy", "uint16", "LOSSY_CONVERSION", "16777217"],
  ];
  loadAll(
    cwd,
    refusals.map(([file, dtype]) => ({ file, options: { dtype } })),
  ).forEach(({ code, message }, k) => {
    expect(code).toBe(`HPTS_${refusals[k][2]}`);
    expect(message).toContain(refusals[k][0]);
    expect(message).toContain(refusals[k][3]);
  });
});

withNumpy("NumPy reads what hpts saves", () => {
  const dtypes = ["float64", "float32", "int32", "uint32", "int16", "uint16", "int8", "uint8", "int64", "bool"];
  const dir = project({
    "save.js": `
      import { BlockRange, CyclicRange, Procs2, fromArray, full, zeros } from "hpts";
      import { saveCsv, saveNpy } from "hpts/io";
      const p = new Procs2(), dims = [new BlockRange(2, p.dim(0)), new CyclicRange(3, p.dim(1))];
      for (const dtype of ${JSON.stringify(dtypes)}) {
        const a = fromArray([0, 1, 2, 3, 4, 5].map(dtype === "int64" ? BigInt : k => k * 1.1), dims, { dtype });
        saveNpy(dtype + ".npy", a);
        saveCsv(dtype + ".csv", a);
      }
      saveNpy("scalar.npy", full([], 7));
      saveNpy("empty.npy", zeros([dims[0], 0]));
      saveCsv("special.csv", fromArray([NaN, Infinity, -Infinity, -0], [1, 4]));`,
    "read.py": `import numpy as np
for dtype in ${JSON.stringify(dtypes)}:
    expected, saved = (np.arange(6).reshape(2, 3) * 1.1).astype(dtype), np.load(dtype + ".npy")
    assert saved.dtype == dtype and np.array_equal(saved, expected), dtype
    assert np.array_equal(np.loadtxt(dtype + ".csv", delimiter=",").astype(dtype), expected), dtype
print(repr(np.load("scalar.npy")), np.load("empty.npy").shape, np.loadtxt("special.csv", delimiter=",").tolist())`,
  });
  outputOf(hpts(["run", "-n", "4", "save.js"], { cwd: dir }));
  expect(outputOf(run(python!, ["read.py"], { cwd: dir }))).toBe("array(7.) (2, 0) [nan, inf, -inf, -0.0]\n");
});
