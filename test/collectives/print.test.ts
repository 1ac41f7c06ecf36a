import path from "node:path";
import fc from "fast-check";
import { findPython, hpts, outputOf, project, run, testWith } from "../support/programs";

const python = findPython();
const NUMPY = `
import json, sys, numpy
for case in json.load(open(sys.argv[1])):
    parse = float if case["dtype"].startswith("float") else int
    print(numpy.array([parse(value) for value in case["values"]], dtype=case["dtype"]).reshape(case["shape"]))
    print("----")
`;

const SHAPES = [
  [],
  [0],
  [2, 0],
  [1],
  [4],
  [40],
  [1000],
  [1001],
  [3, 4],
  [2, 30],
  [40, 40],
  [5, 300],
  [300, 4],
  [2, 3, 2],
  [11, 12, 13],
  [2, 1, 2, 19],
];
const scaled = (scale: number) => fc.integer({ min: -99999, max: 99999 }).map(k => k * scale);
const POOLS: [string, fc.Arbitrary<number | bigint>][] = [
  ...["float64", "float32"].flatMap(dtype =>
    [
      fc.integer({ min: -20, max: 300 }),
      fc.integer({ min: 512, max: 9000 }).map(k => k / 512),
      fc.integer({ min: 1, max: 900 }).map(k => k / 7),
      fc.integer({ min: 1, max: 99 }).map(k => k / 10),
      scaled(1e-9),
      scaled(1e4),
      scaled(1e20),
      fc.constantFrom(NaN, Infinity, -Infinity, 0, -0, 1.5, -22),
    ].map(pool => [dtype, pool] as [string, fc.Arbitrary<number>]),
  ),
  ["float64", fc.double()],
  ["int32", fc.integer()],
  ["uint8", fc.nat(255)],
  ["int64", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ["bool", fc.nat(1)],
];

testWith("NumPy", python !== undefined)("print shows arrays as NumPy does", () => {
  const cases = POOLS.flatMap(([dtype, pool], seed) =>
    SHAPES.map((shape, k) => {
      const some = fc
        .sample(pool, { seed: 100 * seed + k, numRuns: 23 })
        .map(value => (Object.is(value, -0) ? "-0" : String(value)));
      return {
        dtype,
        shape,
        values: Array.from({ length: shape.reduce((a, b) => a * b, 1) }, (_, place) => some[place % some.length]),
      };
    }),
  );
  const file = path.join(project({ "cases.json": JSON.stringify(cases) }), "cases.json");
  const ours = outputOf(hpts(["run", "-n", "3", path.join(__dirname, "programs/print.mjs"), file]));
  expect(ours.split("----\n")).toEqual(outputOf(run(python!, ["-c", NUMPY, file])).split("----\n"));
});

test("print writes once per active group, and mixes arrays with other values", () => {
  const dir = project({
    "app.js": `
      import * as hp from "hpts";
      const p = new hp.Procs1(), words = hp.fromArray(["100%d", { k: 1 }], [new hp.BlockRange(2, p.dim(0))], { dtype: "object" });
      hp.print(words, 5, words.section(0));
      hp.print("%s and %d", hp.full([2], 0.5), 3);
      hp.barrier();
      hp.at(p.dim(0), 2, () => hp.print("from", hp.processId(), hp.zeros([1], { dtype: "int8" })));`,
  });
  expect(outputOf(hpts(["run", "-n", "3", "app.js"], { cwd: dir }))).toBe(
    "['100%d' { k: 1 }] 5 100%d\n[0.5 0.5] and 3\nfrom 2 [0]\n",
  );
});
