import * as hp from "hpts";
import {
  DTYPES,
  Placement,
  expectElements,
  flatten,
  forEachLocal,
  randomGrid,
  randomRange,
  randomShape,
  randomValues,
  range,
  somewhere,
  stored,
  tabulate,
  volume,
} from "../../support/layouts.mjs";
import { example, property } from "../../support/properties.mjs";

/** A triplet within `extent`, and the indices that it selects. */
function randomTriplet(t, extent) {
  const step = t.of([1, 2, 3, -1, -2]);
  if (extent === 0) return { triplet: [5, 5 - step, step], indices: [] };
  const first = t.int(0, extent - 1),
    last = t.int(0, extent - 1);
  return {
    triplet: [first, last, step],
    indices: range(extent, k => first + k * step).filter(index => (index - last) * step <= 0),
  };
}

function someRange(t, kind) {
  const grid = randomGrid(t);
  return {
    grid,
    x: randomRange(
      t,
      t.int(0, 25),
      grid.shape.length === 0 ? undefined : grid.dim(t.int(0, grid.shape.length - 1)),
      kind,
    ),
  };
}

function visited(header) {
  const indices = [];
  hp.overall(header, i => void indices.push(i.index));
  return indices;
}

property("overall, at, headers and subranges visit the same locations", 120, outer =>
  somewhere(outer, t => {
    const { grid, x } = someRange(t),
      own = visited(x),
      { triplet, indices } = randomTriplet(t, x.size()),
      part = x.sub(...triplet),
      inner = randomTriplet(t, indices.length);
    const copies = x.dim() === undefined ? hp.activeGroup().size() : grid.size() / x.dim().size();
    t.equal(hp.allReduce(own.length, "sum"), x.size() * copies);
    t.equal(
      range(x.size()).filter(index => hp.at(x, index, i => i.index === index)),
      own,
    );
    t.equal(
      visited(x.for(...triplet)),
      indices.filter(index => own.includes(index)),
    );
    t.equal(
      visited(part),
      range(indices.length).filter(k => own.includes(indices[k])),
    );
    t.equal(
      visited(part.sub(...inner.triplet)),
      range(inner.indices.length).filter(k => own.includes(indices[inner.indices[k]])),
    );
  }),
);

property("constructs narrow the active group, and restore it even after a throw", 60, t => {
  const { grid, x } = someRange(t),
    before = hp.activeGroup();
  t.equal(
    hp.on(grid, () => hp.activeGroup() === grid),
    grid.member() ? true : undefined,
  );
  t.equal(hp.allReduce(Number(grid.member()), "sum"), grid.size());
  hp.on(grid, () =>
    x.overall(i => {
      const size = grid.size() / (x.dim()?.size() ?? 1);
      t.equal(
        [hp.activeGroup() === grid.restrict(i), hp.activeGroup().size(), hp.allReduce(1, "sum")],
        [true, size, size],
      );
    }),
  );
  for (let round = 0; round < 2; round++)
    t.throws("ZERO_STEP", () => [hp.on(grid, () => x.overall(() => x.sub(0, 0, 0))), x.sub(0, 0, 0)]);
  t.equal(hp.activeGroup() === before, true);
});

property("fromArray, fill and local agree with at", 80, t => {
  const shape = randomShape(t),
    dtype = t.of(DTYPES),
    { array, expect } = new Placement(t, shape).make(dtype),
    values = randomValues(t, dtype, volume(shape));
  const built = hp.fromArray(
      dtype === "object" ? values.fill("text") : values,
      shape.map((_, d) => array.rng(d)),
      { dtype, on: array.grp() },
    ),
    own = [];
  expectElements(t, built, values);
  forEachLocal(built, locations => own.push(built.at(...locations)));
  if (!/BlockCyclic.*sub/.test(range(shape.length, d => built.rng(d)).join()) && built.grp().member()) {
    const view = built.local();
    t.equal(
      tabulate(view.shape, index =>
        stored(dtype, view.data[index.reduce((offset, k, d) => offset + k * view.stride[d], view.offset)]),
      ),
      own,
    );
  }
  const [value] = randomValues(t, dtype, 1);
  array.fill(value);
  expect(values.map(() => value));
});

property("a section of a section is a view of the right elements", 100, t => {
  const shape = randomShape(t, { least: 1 }),
    { array, values, expect } = new Placement(t, shape).make("float64");
  const parts = shape.map(extent => (extent > 0 && t.oneIn(4) ? t.int(0, extent - 1) : randomTriplet(t, extent)));
  const section = array.section(...parts.map(part => part.triplet ?? part));
  const places = tabulate(section.shape, index =>
    flatten(
      parts.map(part => part.indices?.[index.shift()] ?? part),
      shape,
    ),
  );
  t.equal(
    section.shape,
    parts.flatMap(part => part.indices?.length ?? []),
  );
  expectElements(
    t,
    section,
    places.map(place => values[place]),
  );
  section.fill(0.125);
  expect(values.map((value, place) => (places.includes(place) ? 0.125 : value)));
});

property("a location belongs to a subrange exactly where the subrange holds it", 80, t => {
  const { grid, x } = someRange(t),
    { triplet, indices } = randomTriplet(t, x.size()),
    part = x.sub(...triplet);
  const whole = hp.fromArray(range(x.size()), [x], { on: grid }),
    few = hp.fromArray(indices, [part], { on: grid });
  hp.on(grid, () => {
    part.overall(i => t.equal(whole.at(i), indices[i.index]));
    x.overall(i =>
      indices.includes(i.index) ? t.equal(few.at(i), i.index) : t.throws("MISALIGNED_SUBSCRIPT", () => few.at(i)),
    );
  });
});

property("a shift is legal exactly within the ghost widths", 40, t => {
  const lo = t.int(0, 3),
    hi = t.int(0, 3),
    dimension = new hp.Procs1().dim(0),
    extent = t.int(1, 12),
    a = hp.full([new hp.ExtBlockRange(extent, dimension, lo, hi)], 1);
  const x = new hp.BlockRange(extent, dimension),
    own = visited(x);
  x.overall(i =>
    range(9, k => k - 4).forEach(shift => {
      if (shift < -lo || shift > hi) t.throws("SHIFT_PAST_GHOSTS", () => a.at(i.plus(shift)));
      else t.equal(a.at(i.minus(-shift)), Number(own.includes(i.index + shift)));
    }),
  );
});

example("stores convert as typed arrays do", t => {
  for (const dtype of DTYPES) {
    for (const value of dtype === "int64" ? [2n ** 63n, -1n] : [300.7, -1, NaN, 0.1])
      t.equal(hp.full([1], value, { dtype }).at(0), stored(dtype, value));
  }
});

example("disposing of a section leaves its parent, and disposing of the parent ends its sections", t => {
  const a = hp.full([4], 1),
    first = a.section([0, 1]),
    second = a.section([2, 3]);
  first[Symbol.dispose]();
  t.throws("DISPOSED", () => first.at(0));
  t.equal([a.at(0), second.at(0)], [1, 1]);
  a[Symbol.dispose]();
  a[Symbol.dispose]();
  for (const action of [() => second.at(0), () => a.set(0, 1), () => a.local(), () => a.fill(0), () => hp.zerosLike(a)])
    t.throws("DISPOSED", action);
});
