// `overall` over extents, `map`, `fillRandom`, and the collectives on plain values.
import * as hp from "hpts";
import { DTYPES, NUMERIC, Placement, randomValues, range, somewhere, stored } from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";
import { forArrays } from "./cases.mjs";
import { reduce } from "./oracle.mjs";

const x = new hp.BlockRange(5, new hp.Procs1().dim(0));

example("an integer header is a sequential range", t => {
  const table = hp.zeros([x, 2]),
    seen = [];
  hp.overall(x, 2, (i, c) => table.set(i, c, 10 * i.index + c.index));
  hp.overall(2, 0, () => seen.push("never"));
  hp.overall(3, k => seen.push(k.index));
  t.equal([...hp.collect(table)], [0, 1, 10, 11, 20, 21, 30, 31, 40, 41]);
  t.equal(seen, [0, 1, 2]);
  for (const extent of [-1, 1.5, NaN]) t.throws("BAD_ARGUMENT", () => hp.overall(extent, () => {}));
  t.throws("MISALIGNED_SUBSCRIPT", () => hp.overall(3, k => hp.zeros([2]).at(k)));
});

forArrays("map", { largeRuns: 0 }, (t, shape, dtype) => {
  const placement = new Placement(t, shape),
    dst = placement.make(dtype),
    sources = range(t.int(0, 3), () => (t.oneIn(4) ? dst : placement.make(t.of(DTYPES))));
  const weight = elements => elements.reduce((total, own) => 3 * total + (Number(own) % 1000 || 0), 1),
    fn = (...elements) => (dtype === "int64" ? BigInt(Math.round(weight(elements))) : weight(elements));
  t.equal(hp.map(dst.array, fn, ...sources.map(({ array }) => array)) === dst.array, true);
  dst.expect(dst.values.map((_, k) => stored(dtype, fn(...sources.map(({ values }) => values[k])))));
});

example("map reads an overlapping source first, and refuses bad arguments", t => {
  const line = hp.fromArray([1, 2, 3, 4], [4]),
    a = hp.zeros([x]);
  hp.map(line.section([1, 3]), value => 10 * value, line.section([0, 2]));
  t.equal([...hp.collect(line)], [1, 10, 20, 30]);
  t.throws("SHAPE_MISMATCH", () => hp.map(a, Math.abs, line));
  t.throws("NOT_ALIGNED", () => hp.map(a, Math.abs, hp.zeros([5])));
  t.throws("BAD_ARGUMENT", () => hp.map(a, a, Math.abs));
  t.throws("BAD_ARGUMENT", () => hp.map(a, Math.abs, 1));
  t.throws("ASYNC_BODY", () => hp.map(a, async () => 1));
  t.throws("BAD_ELEMENT", () => hp.map(line, () => 1n));
  if (hp.processCount() > 1)
    t.throws("ELEMENT_NOT_HELD", () => hp.map(line, Math.abs, hp.zeros([x, 4]).section(0, ":")));
});

forArrays("fillRandom", { dtypes: ["float64", "float32", "object"] }, (t, shape, dtype) => {
  const { array, values, expect } = new Placement(t, shape).make(dtype);
  const seed = t.of([0, 42, 2 ** 32 + 5, 2 ** 53 - 1]),
    stream = t.of([undefined, 1, 2 ** 32 - 1]),
    distribution = t.of([undefined, "uniform", "normal"]);
  t.equal(hp.fillRandom(array, seed, { stream, distribution }) === array, true);
  expect(
    values.map((_, n) => stored(dtype, (distribution === "normal" ? hp.randomNormal : hp.random)(seed, n, stream))),
  );
});

example("random numbers refuse bad arguments", t => {
  for (const draw of [hp.random, hp.randomNormal])
    for (const place of [[-1, 0], [0.5, 0], [0, 2 ** 53], [0], [1n, 0], [0, 0, 2 ** 32], [0, 0, -1], [0, 0, 1n]])
      t.throws("BAD_ARGUMENT", () => draw(...place));
  t.throws("BAD_ARGUMENT", () => hp.fillRandom(hp.zeros([x])));
  t.throws("BAD_ARGUMENT", () => hp.fillRandom(hp.zeros([x]), 1, { distribution: "gaussian" }));
  t.throws("BAD_DTYPE", () => hp.fillRandom(hp.zeros([x], { dtype: "int32" }), 1));
});

property("allReduce of lists", 40, outer =>
  somewhere(outer, t => {
    const group = hp.activeGroup(),
      dtype = t.of([...NUMERIC, "plain"]),
      op = t.of(["sum", "sum", "product", "min", "max"]),
      length = t.of([0, 1, 7, 40]);
    const kind = dtype === "plain" ? "float64" : dtype,
      lists = range(group.size(), () => randomValues(t, kind, length)),
      Kind = dtype === "plain" ? Array : hp.collect(hp.zeros([0], { dtype })).constructor;
    const own = Kind.from(lists[group.ownRank]),
      exact = range(length, k =>
        reduce(
          op,
          lists.map(list => list[k]),
          kind,
        ),
      );
    if (!kind.startsWith("float") && exact.some(value => stored(kind, value) !== value))
      t.throws("JOIN_OVERFLOW", () => hp.allReduce(own, op));
    else t.equal(hp.allReduce(own, op), Kind.from(exact));
    t.equal(own, Kind.from(lists[group.ownRank]), "the argument");
  }),
);

property("broadcast of a value", 20, outer =>
  somewhere(outer, t => {
    const group = hp.activeGroup(),
      from = t.oneIn(2) ? undefined : t.int(0, group.size() - 1),
      [value] = randomValues(t, "object", 1),
      isSender = group.ownRank === (from ?? 0);
    t.equal(hp.broadcast(isSender ? value : () => "ignored", { from }), value);
    t.throws("NOT_CLONEABLE", () => hp.broadcast(isSender ? () => 1 : value, { from }));
  }),
);

example("the collectives on values refuse bad arguments", t => {
  t.throws("BAD_ARGUMENT", () => hp.broadcast(1, { from: hp.processCount() }));
  t.throws("BAD_ARGUMENT", () => hp.broadcast(1, { root: 0 }));
  t.throws("BAD_ARGUMENT", () => hp.broadcast(hp.zeros([]), { from: 0 }));
  t.throws("BAD_ARGUMENT", () => hp.allReduce([1, "2"], "sum"));
  t.throws("BAD_ARGUMENT", () => hp.allReduce(hp.zeros([2]), "sum"));
  const bytes = (globalThis.Buffer ?? Uint8Array).of(1, 2);
  t.equal([...hp.allReduce(bytes, "sum")], [hp.processCount(), 2 * hp.processCount()]);
  t.equal([...bytes], [1, 2]);
});
