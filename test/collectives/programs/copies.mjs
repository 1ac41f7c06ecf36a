// Replicated arrays whose copies a loop makes unequal.
import * as hp from "hpts";
import { encodePng } from "hpts/io";
import { NUMERIC, Placement, flatten, forEachLocal, randomValues, range, stored } from "../../support/layouts.mjs";
import { example } from "../../support/properties.mjs";
import { forArrays } from "./cases.mjs";
import { reduce } from "./oracle.mjs";

const several = hp.processCount() > 1,
  line = new hp.Procs1().dim(0),
  x = new hp.BlockRange(1000, line);

/** The grid's dimensions along which an array has copies. */
function spareDimensions(array) {
  const { grid, fixed } = array.grp();
  return grid.dimensions.filter(
    (dimension, g) => fixed[g] < 0 && array.shape.every((_, d) => array.rng(d).dim() !== dimension),
  );
}

/** Stores `valuesOf(copy)` in each copy, from inside loops over the spare dimensions. */
function writeCopies(array, valuesOf) {
  const spare = spareDimensions(array);
  const descend = (depth, copy, own) =>
    depth < spare.length
      ? hp.overall(spare[depth], i => descend(depth + 1, copy * spare[depth].size() + i.index, own.restrict(i)))
      : forEachLocal(own, (locations, index) => own.set(...locations, valuesOf(copy)[flatten(index, array.shape)]));
  hp.on(array.grp(), () => descend(0, 0, array));
}

const copyCount = array => spareDimensions(array).reduce((count, dimension) => count * dimension.size(), 1);

forArrays("reduceCopies", { dtypes: [...NUMERIC, "bool"], runs: 60, largeRuns: 0 }, (t, shape, dtype) => {
  const { array, values, expect } = new Placement(t, shape).make(dtype),
    op = t.of(["sum", "sum", "product", "min", "max"]),
    copies = range(copyCount(array), () => randomValues(t, dtype, values.length));
  writeCopies(array, copy => copies[copy]);
  const exact = values.map((_, k) =>
    reduce(
      op,
      copies.map(copy => (dtype === "bool" ? +copy[k] : copy[k])),
      dtype,
    ),
  );
  if (dtype.includes("int") && exact.some(value => stored(dtype, value) !== value))
    return void t.throws("JOIN_OVERFLOW", () => hp.reduceCopies(array, op));
  t.equal(hp.reduceCopies(array, op) === array, true);
  expect(exact.map(value => stored(dtype, value)));
  t.equal(
    [...hp.collect(array)],
    exact.map(value => stored(dtype, value)),
  );
});

forArrays("one unequal element is found, and equal copies pass", { runs: 80, largeRuns: 0 }, (t, shape, dtype) => {
  const { array, values } = new Placement(t, shape).make(dtype),
    count = copyCount(array);
  writeCopies(array, () => values);
  t.equal([...hp.collect(array)], values);
  if (count === 1 || values.length === 0) return;
  const culprit = t.int(0, count - 1),
    place = t.int(0, values.length - 1),
    own = values[place];
  const changed = values.with(
    place,
    dtype === "object" ? { own } : stored(dtype, dtype === "int64" ? own ^ 1n : own ? 0 : 1),
  );
  writeCopies(array, copy => (copy === culprit ? changed : values));
  t.throws("COPIES_DIFFER", () => hp.collect(array));
});

/** Only the last process writes, so the others cannot know. */
function unequal(dims = [4], dtype = "float64") {
  const array = hp.zeros(dims, { dtype });
  hp.at(line, line.size() - 1, () => array.fill(1));
  return array;
}

example("every collective that reads unequal copies says so", t => {
  const four = () => hp.zeros([4]),
    indices = hp.zeros([4], { dtype: "int32" }),
    column = new hp.ExtBlockRange(4, new hp.Procs2(1, hp.processCount()).dim(0)),
    padded = hp.zeros([column]);
  hp.at(column.dim().grid.dim(1), 0, () => padded.fill(1));
  const reads = [
    ...["sum", "product", "maxval", "minloc", "any", "count", "collect", "sort"].map(name => () => hp[name](unequal())),
    ...["sumDim", "productDim", "maxlocDim"].map(name => () => hp[name](unequal([2, 2]), 0)),
    ...["remap", "transpose", "prefix"].map(name => () => hp[name](four(), unequal())),
    () => hp.sum(four(), { mask: unequal([4], "bool") }),
    () => hp.sum(hp.map(four(), Math.abs, unequal())),
    () => hp.dotProduct(four(), unequal()),
    () => hp.dotProduct(hp.zeros([x]), unequal([1000])),
    () => hp.remap(hp.zeros([x]), unequal([1000])),
    () => hp.cshift(four(), unequal(), 1),
    () => hp.skew(four(), four(), unequal([]), 0),
    () => hp.broadcast(unequal().section(2)),
    () => hp.broadcast(unequal([], "object")),
    () => hp.gather(four(), unequal(), [indices]),
    () => hp.gather(four(), four(), [unequal()]),
    () => hp.scatter(four(), unequal(), [indices]),
    () => hp.scatter(unequal(), four(), [indices], { combine: "sum" }),
    () => hp.sort(four(), unequal()),
    () => hp.writeHalo(padded),
    // A browser has no hpts/io.
    ...(globalThis.Buffer ? [() => encodePng(unequal([2, 2]))] : []),
    () => {
      const duplicate = four();
      hp.copy(duplicate, unequal());
      hp.sum(duplicate);
    },
    () => {
      const bins = unequal();
      hp.scatter(bins, hp.zeros([x]), [hp.zeros([x])]);
      hp.sum(bins);
    },
  ];
  if (!several) return reads.forEach(read => read());
  for (const read of [...reads, () => hp.print(unequal())]) t.throws("COPIES_DIFFER", read);
  t.equal(t.throws("COPIES_DIFFER", () => hp.sum(unequal())).message.includes('reduceCopies(a, "sum")'), true);
});

example("programs that say which copy they mean are right", t => {
  const bins = hp.zeros([2], { on: line.grid }),
    shares = hp.zeros([line]);
  hp.overall(x, () => bins.set(0, bins.at(0) + 1));
  hp.overall(line, me => shares.set(me, hp.sum(bins.restrict(me))));
  t.equal(hp.sum(shares), 1000, "restricted");
  t.equal(hp.broadcast(bins.section(1)), 0, "an equal section");
  t.equal(hp.allReduce(bins.at(0), "sum"), 1000, "own copies");
  hp.remap(bins, hp.fromArray([3, 4], [2]));
  t.equal(hp.sum(bins), 7, "overwritten");

  hp.on(new hp.Procs0(), () => bins.set(0, 9));
  t.equal(hp.broadcast(bins.section(0)), 9, "set by the first process");
  hp.overall(line, me => (bins.set(0, me.index % 2 ? -0 : 0), bins.set(1, me.index % 2 ? -NaN : NaN)));
  t.equal(hp.sum(bins), NaN, "zeros and NaNs of both signs");
});
