// Lines long enough for the collectives' native routines. The last line printed lists those that ran.
import * as hp from "hpts";
import { observers } from "hpts/compiled";
import { randomValues, range, stored } from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";
import { awkwardNumbers } from "./cases.mjs";
import { exactSum } from "./oracle.mjs";

const ran = new Set();
observers.routine = name => ran.add(name);

const line = new hp.Procs1().dim(0);
const vectorOf = (values, dtype) => hp.fromArray(values, [new hp.BlockRange(values.length, line)], { dtype });

/** Also sums that cancel, and sums that are ties. */
function terms(t, count) {
  const next = t.stream();
  const few = t.of([undefined, undefined, [1, 2 ** -53, 0, 0, 0, 0], [1e300, -1e300, 1, 2 ** -60], [1e308, -1e308]]);
  return few === undefined ? awkwardNumbers(t, count) : range(count, () => few[Math.floor(next() * few.length)]);
}

function sectionOf(t, array, count) {
  const low = t.int(0, array.shape[0] - count),
    [first, step] = t.oneIn(2) ? [low, 1] : [low + count - 1, -1];
  return [array.section([first, first + (count - 1) * step, step]), range(count, k => first + k * step)];
}

property("sum, dotProduct and remap of lines in either direction", 60, t => {
  const count = t.int(600, 700),
    [values, factors] = [terms(t, count + 9), t.oneIn(2) ? terms(t, count + 9) : range(count + 9, () => 1)],
    [a, b] = [vectorOf(values), vectorOf(factors)],
    [[to, toPlaces], [from, fromPlaces]] = [sectionOf(t, a, count), sectionOf(t, b, count)];
  t.equal(hp.sum(a), exactSum(values));
  t.equal(hp.dotProduct(to, from), exactSum(toPlaces.map((place, k) => values[place] * factors[fromPlaces[k]])));
  hp.remap(to, from);
  toPlaces.forEach((place, k) => (values[place] = factors[fromPlaces[k]]));
  t.equal([...hp.collect(a)], values);
});

example("a reversal keeps integers whose bits are those of a signalling NaN", t => {
  const values = range(700, k => 0x7ff0000000000001n + BigInt(k)),
    array = vectorOf(values, "int64");
  hp.remap(array, array.section([699, 0, -1]));
  t.equal([...hp.collect(array)], values.reverse());
});

property("sums of a matrix, by columns and with factors", 25, t => {
  const [rows, columns] = t.of([
      [t.int(64, 70), t.int(8, 40)],
      [t.int(520, 530), t.int(8, 19)],
      [t.int(18, 22), t.of([300, 1025, 1031, 2051, 2059])],
    ]),
    values = terms(t, rows * columns),
    whole = hp.fromArray(values, [new hp.BlockRange(rows, line), columns]),
    array = t.oneIn(2) ? whole : whole.section([rows - 1, 0, -1], [0, columns - 1]);
  t.note(rows, columns);
  t.equal(
    [...hp.collect(hp.sumDim(array, 0))],
    range(columns, c => exactSum(range(rows, r => values[r * columns + c]))),
  );
  t.equal(hp.dotProduct(array, array), exactSum(values.map(value => value * value)));
});

property("extremes of short lines, along and across rows", 40, t => {
  const [lines, length, dim] = [t.int(600, 610), t.int(1, 9), t.int(0, 1)],
    next = t.stream(),
    few = t.of([[0, -0], [-Infinity, Infinity], [-Infinity], [NaN, 1, 2, 2, -3, -3]]),
    values = t.oneIn(2)
      ? awkwardNumbers(t, lines * length)
      : range(lines * length, () => few[Math.floor(next() * few.length)]),
    long = new hp.BlockRange(lines, line),
    whole = hp.fromArray(values, dim === 1 ? [long, length] : [length, long]),
    isBackwards = t.oneIn(3),
    array = isBackwards ? whole.section(...[":"].toSpliced(dim, 0, [length - 1, 0, -1])) : whole,
    lineAt = r => range(length, k => values[dim === 1 ? r * length + k : k * lines + r]),
    all = range(lines, r => (isBackwards ? lineAt(r).reverse() : lineAt(r)));
  for (const [extreme, valueDim, locDim] of [
    [Math.max, hp.maxvalDim, hp.maxlocDim],
    [Math.min, hp.minvalDim, hp.minlocDim],
  ]) {
    const bests = all.map(own => extreme(...own)),
      places = all.map((own, r) => own.findIndex(value => value === bests[r] || Number.isNaN(value))),
      { value, index } = locDim(array, dim);
    t.equal([...hp.collect(valueDim(array, dim))], bests);
    t.equal([...hp.collect(index)], places);
    t.equal(
      [...hp.collect(value)],
      places.map((place, r) => all[r][place]),
    );
  }
});

property("normal numbers, in blocks and dealt out", 12, t => {
  const [count, seed] = [t.int(600, 2600), t.int(0, 1e9)],
    array = hp.zeros([new (t.of([hp.BlockRange, hp.CyclicRange]))(count, line)]);
  hp.fillRandom(array, seed, { distribution: "normal" });
  t.equal(
    [...hp.collect(array)],
    range(count, k => hp.randomNormal(seed, k)),
  );
});

property("gather and scatter of long lists", 60, t => {
  const dtype = t.of(["float64", "float32", "int32", "uint32", "int64", "int16"]),
    [count, extent, next] = [t.int(1200, 1300), t.oneIn(4) ? 140_000 : t.of([3, 2000]), t.stream()],
    places = range(count, () => Math.floor(next() * extent)),
    wanted = t.oneIn(3) ? randomValues(t, "bool", count) : undefined,
    [values, held] = [count, extent].map(length => randomValues(t, dtype, length)),
    isBackwards = t.oneIn(2),
    list = isBackwards ? vectorOf(values.toReversed(), dtype).section([count - 1, 0, -1]) : vectorOf(values, dtype),
    table = vectorOf(held, dtype),
    beside = (items, own) => hp.fromArray(items, [list.rng(0)], { dtype: own }),
    [subscripts, mask] = [[beside(places, "int32")], wanted && beside(wanted, "bool")],
    combine = t.of([undefined, "sum"]);
  hp.scatter(table, list, subscripts, { mask, combine });
  places.forEach((place, k) => {
    if (wanted?.[k] !== false) held[place] = combine ? stored(dtype, held[place] + values[k]) : values[k];
  });
  t.equal([...hp.collect(table)], held);
  hp.gather(list, table, subscripts, { mask });
  t.equal(
    [...hp.collect(list)],
    places.map((place, k) => (wanted?.[k] === false ? values[k] : held[place])),
  );
});

hp.print("ran:", [...ran].sort().join());
