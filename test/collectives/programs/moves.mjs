import * as hp from "hpts";
import {
  DTYPES,
  NUMERIC,
  Placement,
  flatten,
  forEachLocal,
  randomShape,
  randomValues,
  range,
  somewhere,
  stored,
  tabulate,
  volume,
} from "../../support/layouts.mjs";
import { property } from "../../support/properties.mjs";
import { alignedPair, forArrays, randomMask } from "./cases.mjs";
import { COMBINE, modulo, padded } from "./oracle.mjs";

forArrays("remap", { runs: 100, largeRuns: 2 }, (t, shape, dtype) => {
  const from = new Placement(t, shape),
    src = from.make(dtype),
    dst = new Placement(t, shape, t.oneIn(2) ? { grid: from.grid } : {}).make(dtype);
  hp.remap(dst.array, src.array);
  dst.expect(src.values);
  src.expect(src.values);
});

forArrays("remap between overlapping sections", { least: 1, largeRuns: 0 }, (t, shape, dtype) => {
  const { array, values, expect } = new Placement(t, shape).make(dtype);
  const counts = shape.map(extent => t.int(Math.min(1, extent), extent));
  const [to, from] = range(2, () =>
    counts.map((count, d) => {
      const first = t.int(0, shape[d] - count);
      return t.oneIn(2) ? [first, first + count - 1, 1] : [first + count - 1, first, -1];
    }),
  );
  hp.remap(array.section(...to), array.section(...from));
  const expected = [...values],
    place = (triplets, index) =>
      flatten(
        index.map((k, d) => triplets[d][0] + k * triplets[d][2]),
        shape,
      );
  tabulate(counts, index => (expected[place(to, index)] = values[place(from, index)]));
  expect(expected);
});

property("remap between sequential lines", 50, outer =>
  somewhere(outer, t => {
    const shape = [t.int(0, 50)],
      dtype = t.of(DTYPES),
      [dst, src] = range(2, () => new Placement(t, shape, { sequential: true }).make(dtype));
    hp.remap(dst.array, src.array);
    dst.expect(src.values);
    hp.remap(src.array, src.array.section([shape[0] - 1, 0, -1]));
    src.expect(src.values.toReversed());
  }),
);

forArrays("copy", { runs: 25, largeRuns: 0 }, (t, shape, dtype) => {
  const [dst, src] = alignedPair(t, shape, dtype);
  hp.copy(dst.array, src.array);
  dst.expect(src.values);
});

forArrays("zerosLike of an array that has plans, and of its twin", { runs: 25, largeRuns: 0 }, (t, shape, dtype) => {
  const { array, values, expect } = new Placement(t, shape, { ghosts: true }).make(dtype),
    first = hp.zerosLike(array);
  hp.remap(first, array);
  const twin = hp.zerosLike(first),
    blank = hp.broadcast(hp.zeros([], { dtype }));
  t.equal([...hp.collect(twin)], new Array(values.length).fill(blank));
  t.equal([...hp.collect(hp.zerosLike(first, { dtype: "int16" }).fill(7))], new Array(values.length).fill(7));
  hp.remap(twin, first);
  first.fill(blank);
  t.equal([...hp.collect(twin)], values);
  expect(values);
});

forArrays("collect and broadcast", {}, (t, shape, dtype) => {
  const { array, values } = new Placement(t, shape).make(dtype),
    whole = hp.collect(array);
  t.equal([...whole], values);
  t.equal(Array.isArray(whole), dtype === "bool" || dtype === "object");
  const index = shape.map(extent => t.int(0, Math.max(extent - 1, 0)));
  if (values.length > 0) t.equal(hp.broadcast(array.section(...index)), values[flatten(index, shape)]);
});

forArrays("transpose", { largeRuns: 2 }, (t, shape, dtype) => {
  const given = t.oneIn(2) ? t.shuffled(range(shape.length)) : undefined,
    axes = given ?? range(shape.length).reverse(),
    turned = axes.map(d => shape[d]);
  const src = new Placement(t, shape).make(dtype),
    dst = String(turned) === String(shape) && t.oneIn(2) ? src : new Placement(t, turned).make(dtype);
  hp.transpose(dst.array, src.array, given);
  dst.expect(
    tabulate(
      turned,
      index =>
        src.values[
          flatten(
            shape.map((_, d) => index[axes.indexOf(d)]),
            shape,
          )
        ],
    ),
  );
});

forArrays("shift, cshift, skew and cskew", { least: 1, runs: 120, largeRuns: 2 }, (t, shape, dtype) => {
  const [dst, src] = alignedPair(t, shape, dtype),
    name = t.of(["shift", "cshift", "skew", "cskew"]),
    dim = t.int(0, shape.length - 1);
  const lines = shape.toSpliced(dim, 1),
    next = t.stream(),
    reach = t.of([2, shape[dim] + 2, 100]),
    amount = () => Math.floor(next() * (2 * reach + 1)) - reach;
  const amounts = name.endsWith("skew") ? range(volume(lines), amount) : new Array(volume(lines) + 1).fill(amount()),
    kind = t.of(["int32", "float64", "int64"]);
  t.note(name, dim, amounts);
  hp[name](
    dst.array,
    src.array,
    name.endsWith("skew")
      ? new Placement(t, lines).make(kind, amounts.map(kind === "int64" ? BigInt : Number)).array
      : amounts[0],
    dim,
  );
  dst.expect(
    tabulate(shape, (index, flat) => {
      const from = index[dim] + amounts[flatten(index.toSpliced(dim, 1), lines)];
      return name[0] === "c" || (from >= 0 && from < shape[dim])
        ? src.values[flatten(index.with(dim, modulo(from, shape[dim])), shape)]
        : dst.values[flat];
    }),
  );
});

const HALO_MODES = ["edge", "cyclic", "none", "clamp", "mirror", "symmetric", "constant"];

forArrays("writeHalo", { runs: 160, largeRuns: 0 }, (t, shape, dtype) => {
  const { array, values, expect } = new Placement(t, shape, { ghosts: true }).make(dtype),
    blank = hp.broadcast(hp.zeros([], { dtype }));
  const ghosts = shape.map((_, d) => [array.rng(d).ghostLo, array.rng(d).ghostHi]);
  const width = t.oneIn(2) ? ghosts.map(sides => sides.map(side => t.int(0, side))) : undefined;
  const mode = t.of([undefined, t.of(HALO_MODES), ...range(2, () => shape.map(() => t.of(HALO_MODES)))]),
    modeOf = d => (Array.isArray(mode) ? mode[d] : mode) ?? "edge";
  const constants = randomValues(t, dtype, shape.length + 1),
    value = mode && t.of([undefined, constants[0], ...(dtype === "object" ? [] : [constants.slice(1)])]),
    valueOf = d =>
      value === undefined ? stored(dtype, dtype === "int64" ? 0n : 0) : Array.isArray(value) ? value[d] : value;
  t.note({ width, mode, value });
  hp.writeHalo(array, width || mode ? { width, mode, value } : undefined);
  expect(values);

  const held = shape.map(() => new Set()),
    seen = new Set(),
    window = ghosts.map(([lo, hi]) => lo + 1 + hi);
  forEachLocal(array, (_, index) => index.forEach((k, d) => held[d].add(k)));
  const ends = held.map(indices => [Math.min(...indices), Math.max(...indices)]),
    shiftLists = tabulate(window, cell => cell.map((k, d) => k - ghosts[d][0]));
  const filled = (k, d) => {
    const own = modeOf(d),
      [lo, hi] = (width ?? ghosts)[d];
    return (
      held[d].has(k) ||
      (own !== "none" && k >= ends[d][0] - lo && k <= ends[d][1] + hi && (own !== "edge" || (k >= 0 && k < shape[d])))
    );
  };
  forEachLocal(array, (locations, index) =>
    shiftLists.forEach(shifts => {
      const cell = index.map((k, d) => k + shifts[d]),
        key = flatten(
          cell.map(k => k + 4),
          shape.map(extent => extent + 8),
        );
      if (seen.has(key)) return;
      seen.add(key);
      const wall = cell.findLastIndex((k, d) => modeOf(d) === "constant" && (k < 0 || k >= shape[d])),
        inside = cell.map((k, d) => padded(k, shape[d], modeOf(d)));
      const expected = !cell.every(filled) ? blank : wall >= 0 ? valueOf(wall) : values[flatten(inside, shape)];
      t.equal(array.at(...locations.map((i, d) => i.plus(shifts[d]))), expected, `cell ${cell}`);
    }),
  );
});

/** An array to index, and subscripts into it on `placement`; those that the mask leaves out are out of range. */
function randomIndexing(t, placement, dtype) {
  const shape = randomShape(t).map(extent => Math.max(extent, 1)),
    next = t.stream(),
    { options, wanted } = randomMask(t, placement);
  const indices = range(volume(placement.shape), flat =>
    shape.map(extent => (wanted(flat) ? Math.floor(next() * extent) : -1)),
  );
  const subscripts = shape.map((_, d) => {
    const kind = t.of(["int32", "float64", "int16", "int64"]);
    return placement.make(
      kind,
      indices.map(index => (kind === "int64" ? BigInt(index[d]) : index[d])),
    ).array;
  });
  return {
    indexed: new Placement(t, shape).make(dtype),
    subscripts,
    options,
    wanted,
    targets: indices.map(index => flatten(index, shape)),
  };
}

forArrays("gather", {}, (t, shape, dtype) => {
  const placement = new Placement(t, shape),
    dst = placement.make(dtype),
    { indexed, subscripts, options, wanted, targets } = randomIndexing(t, placement, dtype);
  hp.gather(dst.array, indexed.array, subscripts, options);
  dst.expect(targets.map((target, flat) => (wanted(flat) ? indexed.values[target] : dst.values[flat])));
});

forArrays("scatter", { runs: 70 }, (t, shape, dtype) => {
  const placement = new Placement(t, shape),
    src = placement.make(dtype),
    { indexed, subscripts, options, wanted, targets } = randomIndexing(t, placement, dtype);
  const combine = dtype === "object" ? undefined : t.of([undefined, "sum", "sum", "product", "min", "max"]),
    expected = [...indexed.values];
  hp.scatter(indexed.array, src.array, subscripts, { ...options, combine });
  targets.forEach((target, flat) => {
    if (wanted(flat))
      expected[target] = combine
        ? stored(dtype, COMBINE[combine](expected[target], src.values[flat]))
        : src.values[flat];
  });
  indexed.expect(expected);
});

property("gather and scatter within one array", 15, t => {
  const extent = t.int(1, 30),
    dtype = t.of(NUMERIC),
    placement = new Placement(t, [extent]),
    values = randomValues(t, dtype, extent);
  const order = t.shuffled(range(extent)),
    subscripts = [placement.make("int32", order).array],
    { array, expect } = placement.make(dtype, values);
  hp.gather(array, array, subscripts);
  expect(order.map(k => values[k]));
  hp.scatter(array, array, subscripts);
  expect(values);
});

property("scatter keeps the source's order when the processes' elements interleave", 10, t => {
  const count = t.int(20, 200),
    x = new hp.BlockCyclicRange(count, new hp.Procs1().dim(0), t.int(1, 3)),
    next = t.stream();
  const targets = range(count, () => Math.floor(next() * 9)),
    dst = new Placement(t, [9]).make("float64"),
    expected = [...dst.values];
  hp.scatter(dst.array, hp.fromArray(range(count), [x]), [hp.fromArray(targets, [x])]);
  targets.forEach((target, k) => (expected[target] = k));
  dst.expect(expected);
});
