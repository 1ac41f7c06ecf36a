// The layouts and sizes that have kernels of their own, which random layouts seldom hit.
import * as hp from "hpts";
import { NUMERIC, randomValues, range, stored, tabulate, flatten, volume } from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";
import { awkwardNumbers } from "./cases.mjs";
import { COMBINE, exactSum, locate, reduce } from "./oracle.mjs";

const line = new hp.Procs1().dim(0),
  reversed = new hp.Procs1({ members: range(hp.processCount()).reverse() }).dim(0);

function inRows(t, values, [rows, ...rest], dtype, dimension = line) {
  return hp.fromArray(
    values,
    [t.oneIn(2) ? new hp.BlockRange(rows, dimension) : new hp.ExtBlockRange(rows, dimension), ...rest],
    { dtype },
  );
}

property("remap and dotProduct of sections of blocks", 80, t => {
  const count = t.int(0, t.of([9, 200])),
    dtype = t.oneIn(3) ? t.of(NUMERIC) : "float64";
  const make = () => {
    const extent = 3 * count + t.int(1, 9),
      values = dtype === "float64" ? awkwardNumbers(t, extent) : randomValues(t, dtype, extent);
    return { values, array: inRows(t, values, [extent], dtype) };
  };
  const pick = ({ array, values }) => {
    const step = t.of([1, 1, -1, -1, 2, -3]),
      span = Math.max(0, count - 1) * Math.abs(step),
      first = t.int(0, values.length - 1 - span) + (step < 0 ? span : 0);
    return [array.section([first, first + (count - 1) * step, step]), range(count, k => first + k * step)];
  };
  const dst = make(),
    src = t.oneIn(3) ? dst : make(),
    [to, toPlaces] = pick(dst),
    [from, fromPlaces] = pick(src);
  if (dtype === "float64")
    t.equal(
      hp.dotProduct(to, from),
      exactSum(toPlaces.map((place, k) => dst.values[place] * src.values[fromPlaces[k]])),
    );
  hp.remap(to, from);
  const expected = [...dst.values];
  toPlaces.forEach((place, k) => (expected[place] = src.values[fromPlaces[k]]));
  t.equal([...hp.collect(dst.array)], expected);
});

property("gather and scatter between blocks", 80, t => {
  const dtype = t.of([...NUMERIC, "float64", "bool"]),
    shape = t.of([[t.int(1, 300)], [t.int(1, 20), 5]]),
    tableShape = t.of([[3], [t.int(1, 3000)], [t.int(1, 60), 7]]),
    next = t.stream();
  const wanted = t.oneIn(3) ? randomValues(t, "bool", volume(shape)) : undefined,
    indices = range(volume(shape), () => tableShape.map(extent => Math.floor(next() * extent))),
    subscripts = tableShape.map((_, d) =>
      inRows(
        t,
        indices.map(index => index[d]),
        shape,
        t.of(["int32", "uint32", "float32"]),
      ),
    ),
    mask = wanted && inRows(t, wanted, shape, "bool");
  const [values, held] = [shape, tableShape].map(own => randomValues(t, dtype, volume(own))),
    list = inRows(t, values, shape, dtype),
    table = inRows(t, held, tableShape, dtype, t.of([line, reversed])),
    combine = t.of([undefined, "sum", "product", "min", "max"]);
  hp.scatter(table, list, subscripts, { mask, combine });
  const places = indices.map((index, k) => (wanted?.[k] === false ? -1 : flatten(index, tableShape)));
  places.forEach((place, k) => {
    if (place >= 0) held[place] = combine ? stored(dtype, COMBINE[combine](held[place], values[k])) : values[k];
  });
  t.equal([...hp.collect(table)], held);
  hp.gather(list, table, subscripts, { mask });
  t.equal(
    [...hp.collect(list)],
    places.map((place, k) => (place < 0 ? values[k] : held[place])),
  );
});

example("a subscript that is almost an integer is refused", t => {
  const x = new hp.BlockRange(9, line);
  for (const wrong of [0.5, -1, 9, 2 ** 32, 2 ** 52, -(2 ** 32), 1e-300, NaN, Infinity]) {
    const subscripts = [hp.fromArray([...range(8), wrong], [x])];
    t.throws("SUBSCRIPT_OUT_OF_RANGE", () => hp.gather(hp.zeros([x]), hp.zeros([x]), subscripts));
    t.throws("SUBSCRIPT_OUT_OF_RANGE", () => hp.scatter(hp.zeros([9]), hp.zeros([x]), subscripts));
  }
});

property("reductions over many short lines, and over few long ones", 40, t => {
  const shape = t.of([[1100, 3], [3, 1100], [41, 37], [19, 2, 21], [2500]]),
    dim = t.int(0, shape.length - 1),
    dtype = t.of(["float64", "float64", "float64", "float32", "int16", "uint32", "bool"]),
    count = volume(shape);
  const values = dtype === "float64" ? awkwardNumbers(t, count) : randomValues(t, dtype, count),
    wanted = t.oneIn(2) ? randomValues(t, "bool", count) : undefined,
    array = inRows(t, values, shape, dtype),
    options = { mask: wanted && inRows(t, wanted, shape, "bool") },
    numbers = values.map(Number),
    taken = places => places.filter(place => wanted?.[place] !== false);
  const lines = tabulate(shape.toSpliced(dim, 1), index =>
      range(shape[dim], k => flatten(index.toSpliced(dim, 0, k), shape)),
    ),
    everything = taken(range(count)),
    each = (op, places) =>
      reduce(
        op,
        taken(places).map(place => numbers[place]),
      );
  t.note(shape, dim, dtype, values, wanted);
  t.equal(
    [...hp.collect(hp.sumDim(array, dim, options))],
    lines.map(places => each("sum", places)),
  );
  t.equal(hp.sum(array, options), each("sum", everything));
  for (const op of ["min", "max"]) {
    t.equal(hp[`${op}val`](array, options), each(op, everything));
    t.equal(flatten(hp[`${op}loc`](array, options).index, shape), locate(op, numbers, everything));
    t.equal(
      [...hp.collect(hp[`${op}locDim`](array, dim, options).index)],
      lines.map(places => places.indexOf(locate(op, numbers, taken(places)))),
    );
    if (dtype.startsWith("float"))
      t.equal(
        [...hp.collect(hp[`${op}valDim`](array, dim, options))],
        lines.map(places => each(op, places)),
      );
  }
  const truths = places => taken(places).filter(place => values[place]).length;
  t.equal(
    [hp.count(array, options), hp.all(array, options)],
    [truths(everything), truths(everything) === everything.length],
  );
  t.equal([...hp.collect(hp.countDim(array, dim, options))], lines.map(truths));
  t.equal(
    hp.collect(hp.anyDim(array, dim, options)),
    lines.map(places => truths(places) > 0),
  );
});

example("a masked product that only bigints can round", t => {
  const x = new hp.BlockRange(3, line),
    factors = [3 * 2 ** -1000, 5, (1 + 2 ** -52) * 2 ** -75];
  const mask = hp.fromArray([true, false, true], [x], { dtype: "bool" });
  t.equal(hp.product(hp.fromArray(factors, [x]), { mask }), reduce("product", [factors[0], factors[2]]));
});

// With fewer processes, none can get more than four times its share.
if (hp.processCount() > 4)
  example("subscripts that crowd on one process", t => {
    const list = hp.full([new hp.BlockRange(1_100_000, line)], 1),
      table = hp.zeros([new hp.BlockRange(500_000, line)]),
      subscripts = [hp.zerosLike(list, { dtype: "int32" }).fill(3)];
    hp.scatter(table, list, subscripts, { combine: "sum" });
    hp.gather(list, table, subscripts);
    t.equal([hp.sum(table), hp.minval(list), hp.maxval(list)], [1_100_000, 1_100_000, 1_100_000]);
  });

example("sums along a dimension round ties, cancel and overflow as the whole sum does", t => {
  const plain = k => [k / 7, 1 / (k + 1), -k / 3, 0.1, k];
  const HARD = [
    [1, 2 ** -53, 0, 0, 0],
    [1, 2 ** -53, 2 ** -200, 0, 0],
    [1e300, 1, -1e300, 1e-300, -1],
    [1e308, 1e308, -1e308, 0, 0],
    [-0, -0, -0, -0, -0],
    [1, NaN, Infinity, 2, 3],
  ];
  for (const [hard, masked] of [[], HARD].flatMap(each => [false, true].map(masked => [each, masked]))) {
    const lines = [...range(2101, plain), ...hard],
      isWanted = (k, n) => !masked || (k + n) % 4 !== 3,
      sums = lines.map((line, k) =>
        reduce(
          "sum",
          line.filter((_, n) => isWanted(k, n)),
        ),
      );
    for (const dim of [0, 1]) {
      const shape = [lines.length].toSpliced(dim, 0, 5),
        laidOut = (cell, dtype) =>
          inRows(
            t,
            tabulate(shape, index => cell(index[1 - dim], index[dim])),
            shape,
            dtype,
          );
      const mask = masked ? laidOut(isWanted, "bool") : undefined;
      t.equal(
        [
          ...hp.collect(
            hp.sumDim(
              laidOut((k, n) => lines[k][n], "float64"),
              dim,
              { mask },
            ),
          ),
        ],
        sums,
      );
    }
  }
});
