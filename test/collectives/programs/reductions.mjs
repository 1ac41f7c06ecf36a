import * as hp from "hpts";
import {
  NUMERIC,
  Placement,
  expectElements,
  flatten,
  randomValues,
  range,
  somewhere,
  stored,
  tabulate,
  unflatten,
  volume,
} from "../../support/layouts.mjs";
import { property } from "../../support/properties.mjs";
import { alignedPair, forArrays, randomMask } from "./cases.mjs";
import { COMBINE, exactProduct, exactSum, identity, locate, reduce } from "./oracle.mjs";

const FLOATS_OFTEN = [...NUMERIC, ...range(6, () => "float64")];
const AWKWARD = [
  [0, -0],
  [0, -0, -1],
  [0, -0, 1],
  [NaN, 1, 2, 3, 4],
  [Infinity, -Infinity, 1, 0],
  [Infinity, 2, -3],
  [-Infinity],
  [Number.MAX_VALUE, -Number.MAX_VALUE, 2 ** 970, 1],
  [5e-324, -1e-310, 2 ** -1022],
  [1e100, -1e100, 1, 1e-100],
  [1, 2 ** -53, -(2 ** -53), 2 ** -106, -1],
  [1 + 2 ** -52, 1 - 2 ** -53, 1 - 2 ** -52, 1, 1.5],
  [1e300, 1e-300, 3e-160, 0.7],
];

/** Half of the float arrays are drawn from a few values that cancel, overflow, tie or are not finite. */
function awkwardValues(t, dtype, count) {
  if (!dtype.startsWith("float") || count > 1000 || t.oneIn(2)) return randomValues(t, dtype, count);
  const pool = t.of(AWKWARD),
    next = t.stream();
  return range(count, () => stored(dtype, pool[Math.floor(next() * pool.length)]));
}

/** An array, and a mask that is aligned with it or not. */
function operands(t, shape, dtype) {
  const placement = new Placement(t, shape);
  return {
    ...placement.make(dtype, awkwardValues(t, dtype, volume(shape))),
    ...randomMask(t, t.oneIn(4) ? new Placement(t, shape) : placement),
  };
}

/** The flat places that the mask keeps of each line along `dim`. */
const linesOf = (shape, dim, wanted) =>
  tabulate(shape.toSpliced(dim, 1), index =>
    range(shape[dim], k => flatten(index.toSpliced(dim, 0, k), shape)).filter(wanted),
  );
const operationsFor = shape => (volume(shape) > 1000 ? ["sum", "min", "max"] : ["sum", "min", "max", "product"]);
const NAMES = { sum: "sum", product: "product", min: "minval", max: "maxval" };

forArrays(
  "sum, product, minval, maxval, minloc and maxloc",
  { dtypes: FLOATS_OFTEN, runs: 120, largeRuns: 2 },
  (t, shape, dtype) => {
    const { array, values, options, wanted } = operands(t, shape, dtype),
      places = range(values.length).filter(wanted);
    for (const op of operationsFor(shape))
      t.equal(
        hp[NAMES[op]](array, options),
        reduce(
          op,
          places.map(place => values[place]),
          dtype,
        ),
        op,
      );
    for (const op of ["min", "max"]) {
      const place = locate(op, values, places);
      t.equal(
        hp[`${op}loc`](array, options),
        place < 0 ? undefined : { value: values[place], index: unflatten(place, shape) },
        `${op}loc`,
      );
    }
  },
);

forArrays("dotProduct", { dtypes: FLOATS_OFTEN }, (t, shape, dtype) => {
  const placement = new Placement(t, shape),
    other = dtype === "int64" || t.oneIn(2) ? dtype : t.of(["float64", "int16"]);
  const a = placement.make(dtype, awkwardValues(t, dtype, volume(shape))),
    b = (t.oneIn(3) ? new Placement(t, shape) : placement).make(other);
  t.equal(
    hp.dotProduct(a.array, b.array),
    reduce(
      "sum",
      a.values.map((value, k) => value * b.values[k]),
      dtype,
    ),
  );
});

forArrays(
  "all, any and count, also along a dimension",
  { dtypes: ["bool", "bool", "bool", "int64", "float32", "object"], runs: 40 },
  (t, shape, dtype) => {
    const { array, values, options, wanted } = operands(t, shape, dtype),
      dim = t.int(0, Math.max(0, shape.length - 1)),
      isTrue = place => Boolean(values[place]);
    const oracles = {
      all: places => places.every(isTrue),
      any: places => places.some(isTrue),
      count: places => places.filter(isTrue).length,
    };
    for (const [name, oracle] of Object.entries(oracles)) {
      t.equal(hp[name](array, options), oracle(range(values.length).filter(wanted)), name);
      if (shape.length > 0)
        expectElements(t, hp[`${name}Dim`](array, dim, options), linesOf(shape, dim, wanted).map(oracle), name);
    }
  },
);

forArrays("reductions along a dimension", { least: 1, dtypes: FLOATS_OFTEN, runs: 80 }, (t, shape, dtype) => {
  const { array, values, options, wanted } = operands(t, shape, dtype),
    dim = t.int(0, shape.length - 1),
    lines = linesOf(shape, dim, wanted);
  for (const op of operationsFor(shape)) {
    const widens = op === "sum" || op === "product",
      run = () => hp[`${NAMES[op]}Dim`](array, dim, options);
    const expected = lines.map(places =>
      places.length === 0
        ? identity(op, dtype)
        : reduce(
            op,
            places.map(place => values[place]),
            dtype,
          ),
    );
    if (dtype === "int64" && expected.some(value => stored(dtype, value) !== value)) {
      t.throws("RESULT_OVERFLOW", run);
      continue;
    }
    const result = run();
    t.equal(
      [result.dtype, result.shape, result.grp() === array.grp()],
      [widens && dtype !== "int64" ? "float64" : dtype, shape.toSpliced(dim, 1), true],
    );
    expectElements(t, result, expected, `${op} along ${dim}`);
    if (widens) continue;
    const { value, index } = hp[`${op}locDim`](array, dim, options),
      places = lines.map(line => locate(op, values, line));
    expectElements(
      t,
      value,
      places.map(place => (place < 0 ? identity(op, dtype) : values[place])),
      `${op}loc value`,
    );
    expectElements(
      t,
      index,
      places.map(place => (place < 0 ? -1 : unflatten(place, shape)[dim])),
      `${op}loc index`,
    );
  }
});

forArrays("prefix", { least: 1, dtypes: FLOATS_OFTEN, runs: 80, largeRuns: 2 }, (t, shape, dtype) => {
  const [dst, src] = alignedPair(t, shape, dtype),
    op = t.of(["sum", "sum", "product", "min", "max"]),
    dim = t.int(0, shape.length - 1),
    exclusive = t.oneIn(2),
    expected = [];
  t.note({ op, dim, exclusive });
  hp.prefix(dst.array, src.array, { op, dim, exclusive });
  for (const places of linesOf(shape, dim, () => true)) {
    places.reduce(
      (before, place) => {
        const after = COMBINE[op](before, src.values[place]);
        expected[place] = stored(dtype, exclusive ? before : after);
        return dtype === "int64" ? stored(dtype, after) : after;
      },
      identity(op, dtype),
    );
  }
  dst.expect(expected);
});

property("prefix into another dtype", 10, t => {
  const placement = new Placement(t, [t.int(0, 400)]),
    flags = placement.make("bool"),
    counts = placement.make(t.of(["int32", "float64"]));
  let total = 0;
  hp.prefix(counts.array, flags.array);
  counts.expect(flags.values.map(flag => (total += flag)));
});

property("allReduce", 80, outer =>
  somewhere(outer, t => {
    const group = hp.activeGroup(),
      dtype = t.of(["float64", "float64", "int64"]),
      values = awkwardValues(t, dtype, group.size());
    for (const op of Object.keys(NAMES))
      t.equal(hp.allReduce(values[group.ownRank], op), reduce(op, values, dtype), [op, values]);
  }),
);

property("long sums that cancel", 4, t => {
  const next = t.stream(),
    half = range(t.int(500, 3000), () => (next() - 0.5) * 2 ** Math.floor(next() * 200 - 100));
  const values = [...half, t.of([0, 1e-40, 5e-324]), ...half.map(value => -value)];
  t.equal(hp.sum(new Placement(t, [values.length]).make("float64", values).array), exactSum(values));
});

property("products that are subnormal, or all but halfway between two numbers", 5, t => {
  const next = t.stream(),
    nearOne = () => 1 + Math.floor(next() * 9 - 4) * 2 ** -52;
  const lines = range(60, k =>
    k % 2 === 0
      ? [2 ** -1000, 2 ** -25, 1 + next(), 1 + next(), 1 + next()]
      : [1.5, nearOne(), nearOne(), nearOne(), nearOne()],
  );
  expectElements(
    t,
    hp.productDim(new Placement(t, [60, 5]).make("float64", lines.flat()).array, 1),
    lines.map(exactProduct),
  );
});
