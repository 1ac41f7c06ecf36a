import * as hp from "hpts";
import { DTYPES, NUMERIC, Placement, randomValues, range, somewhere, stored, volume } from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";

const AWKWARD = [NaN, -NaN, 0, -0, Infinity, -Infinity, 5e-324, -5e-324, 1, 1 + 2 ** -52, -1, -1 - 2 ** -52];

const isNaN = value => value !== value;
const compare = (a, b) => isNaN(a) - isNaN(b) || (a < b ? -1 : a > b ? 1 : 0);
const orderOf = keys => range(keys.length).sort((a, b) => compare(keys[a], keys[b]));

function randomKeys(t, dtype, count) {
  const next = t.stream(),
    share = dtype.startsWith("float") ? t.of([0, 0.3, 1]) : 0;
  return randomValues(t, dtype, count).map(key =>
    next() < share ? stored(dtype, AWKWARD[Math.floor(next() * AWKWARD.length)]) : key,
  );
}

function checkSort(t, count, dtypes) {
  const dtype = t.of([...NUMERIC, "float64", "float64", "bool"]),
    keys = new Placement(t, [count]).make(dtype, randomKeys(t, dtype, count));
  const others = range(t.int(0, 2), () =>
    new Placement(t, [count, ...t.of([[], [], [3], [2, 2], [0]])]).make(t.of(dtypes)),
  );
  hp.sort(keys.array, ...others.map(({ array }) => array));
  const order = orderOf(keys.values);
  for (const { array, values, expect } of [keys, ...others]) {
    const width = volume(array.shape.slice(1));
    expect(order.flatMap(row => values.slice(row * width, (row + 1) * width)));
  }
}

property("sort", 70, outer => somewhere(outer, t => checkSort(t, t.int(0, t.of([5, 40, 40, 1500])), DTYPES)));
property("sort, large", 1, t => checkSort(t, 30011, NUMERIC));

property("sort of a table by one of its columns", 10, t => {
  const rows = t.int(1, 30),
    column = t.int(0, 2),
    { array, values, expect } = new Placement(t, [rows, 3]).make(t.of(NUMERIC));
  hp.sort(array.section(":", column), array, array);
  expect(orderOf(range(rows, row => values[3 * row + column])).flatMap(row => values.slice(3 * row, 3 * row + 3)));
});

example("a refused sort changes nothing", t => {
  const x = new hp.BlockRange(3, new hp.Procs1().dim(0)),
    keys = hp.fromArray([3, 1, 2], [x]),
    objects = hp.fromArray([1, 2, () => 3], [x], { dtype: "object" });
  t.throws("BAD_ARGUMENT", () => hp.sort(hp.zeros([x, 2])));
  t.throws("BAD_ARGUMENT", () => hp.sort(keys, [1, 2, 3]));
  t.throws("BAD_DTYPE", () => hp.sort(objects));
  t.throws("SHAPE_MISMATCH", () => hp.sort(keys, hp.zeros([4, 3])));
  t.throws("SHAPE_MISMATCH", () => hp.sort(keys, hp.zeros([])));
  t.throws("NOT_CLONEABLE", () => hp.sort(keys, objects));
  t.equal([...hp.collect(keys)], [3, 1, 2]);
});
