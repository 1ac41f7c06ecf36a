// Random layouts, and arrays on them that can be checked without any collective.
import * as hp from "hpts";

export const NUMERIC = ["float64", "float32", "int32", "uint32", "int16", "uint16", "int8", "uint8", "int64"];
export const DTYPES = [...NUMERIC, "bool", "object", "float64", "object"];

export const volume = shape => shape.reduce((a, b) => a * b, 1);
export const flatten = (index, shape) => index.reduce((flat, k, d) => flat * shape[d] + k, 0);

export function range(count, make = k => k) {
  const list = [];
  for (let k = 0; k < count; k++) list.push(make(k));
  return list;
}

export function unflatten(flat, shape) {
  const index = [];
  for (let d = shape.length - 1; d >= 0; flat = Math.floor(flat / shape[d--])) index[d] = flat % shape[d];
  return index;
}

/** `make(index, flat)` for every element, row-major. */
export const tabulate = (shape, make) => range(volume(shape), flat => make(unflatten(flat, shape), flat));

/** Mostly tiny. A large shape is enough for the kernels, the tiles and several rounds of messages. */
export function randomShape(t, { least = 0, large = false } = {}) {
  if (large) return t.of([[70001], [151, 280], [9, 4500], [9000, 3], [17, 40, 61]]);
  const rank = t.of([1, 2, 1, 2, 3, 0, 4].filter(choice => choice >= least));
  return range(rank, () => (t.oneIn(14) ? 0 : t.int(1, [0, t.of([8, 40, 300]), t.of([6, 20]), 6, 3][rank])));
}

const TYPED = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int64: BigInt64Array,
};

/** What an element holds after `value` is stored in it. */
export const stored = (dtype, value) =>
  dtype === "object" ? value : dtype === "bool" ? Boolean(value) : TYPED[dtype].of(value)[0];

export function randomValues(t, dtype, count) {
  const next = t.stream(),
    small = t.oneIn(2),
    integer = () => Math.floor(small ? next() * 7 - 3 : next() * 0x100000000);
  if (dtype === "bool") return range(count, () => next() < (small ? 0.9 : 0.4));
  if (dtype === "object")
    return range(
      count,
      k =>
        [{ k, list: [integer()] }, `text ${k}`, undefined, new Map([[k, 1n]]), Int16Array.of(k), null, k][
          Math.floor(next() * 7)
        ],
    );
  if (dtype === "int64") return range(count, () => BigInt.asIntN(64, BigInt(integer()) * (small ? 1n : 0x100000001n)));
  const cell = new TYPED[dtype](1),
    fractional = dtype.startsWith("float") && !small;
  return range(count, () => {
    cell[0] = fractional ? (next() - 0.5) * (1 << (next() * 20)) : integer();
    return cell[0];
  });
}

/** A grid of any rank over some of the active processes, in any order. */
export function randomGrid(t) {
  const active = hp.activeGroup(),
    all = range(active.size(), rank => active.processAt(rank));
  const members = (t.oneIn(3) ? t.shuffled(all) : all).slice(0, t.oneIn(3) ? t.int(1, all.length) : all.length);
  const shape = [];
  for (let left = members.length, rank = t.int(left > 1 ? 1 : 0, 3); rank > 0; rank--) {
    shape.push(rank === 1 ? left : t.of(range(left, k => left - k).filter(factor => left % factor === 0)));
    left /= shape.at(-1);
  }
  return new hp.Procs(shape, { members });
}

export function randomRange(
  t,
  extent,
  dimension,
  kind = t.of(["block", "ghosts", "cyclic", "block-cyclic", "irregular"]),
) {
  if (dimension === undefined) return new hp.CollapsedRange(extent);
  if (kind === "ghosts") return new hp.ExtBlockRange(extent, dimension, t.int(0, 4), t.int(0, 4));
  if (kind === "cyclic") return new hp.CyclicRange(extent, dimension);
  if (kind === "block-cyclic") return new hp.BlockCyclicRange(extent, dimension, t.int(1, 5));
  if (kind === "block")
    return extent === dimension.size() && t.oneIn(2) ? dimension : new hp.BlockRange(extent, dimension);
  const cuts = [0, ...range(dimension.size() - 1, () => t.int(0, extent)).sort((a, b) => a - b), extent];
  return new hp.IrregRange(
    range(dimension.size(), k => cuts[k + 1] - cuts[k]),
    dimension,
  );
}

/** Calls `visit(locations, index)` for each element that this process holds. */
export function forEachLocal(array, visit) {
  const descend = bound =>
    bound.length === array.shape.length
      ? visit(
          bound,
          bound.map(i => i.index),
        )
      : hp.overall(array.rng(bound.length), i => descend([...bound, i]));
  hp.on(array.grp(), () => void descend([]));
}

export function expectElements(t, array, expected, what = "element") {
  forEachLocal(array, (locations, index) => {
    const actual = array.at(...locations),
      wanted = expected[flatten(index, array.shape)];
    if (!Object.is(actual, wanted)) t.equal(actual, wanted, `${what} ${index}`);
  });
}

/** A way to lay out `shape`: a parent array and a section of it. All arrays made by one are aligned. */
export class Placement {
  constructor(t, shape, { grid = randomGrid(t), ghosts = false, sequential = false } = {}) {
    Object.assign(this, { t, shape, grid, group: grid, ranges: [], subscripts: [] });
    const free = t.shuffled(range(grid.shape.length)),
      dimension = () => (free.length > 0 && !t.oneIn(5) ? grid.dim(free.pop()) : undefined);
    const small = volume(shape) < 1000;
    for (const extent of shape) {
      if (ghosts && !t.oneIn(4)) this.add(randomRange(t, extent, dimension(), "ghosts"), ":");
      else this.addPart(extent, sequential ? undefined : dimension(), small);
    }
    if (small && t.oneIn(4)) {
      const at = t.int(0, shape.length),
        extent = t.int(1, 3);
      this.ranges.splice(at, 0, randomRange(t, extent, dimension()));
      this.subscripts.splice(at, 0, t.int(0, extent - 1));
    }
    if (free.length > 0 && t.oneIn(4)) {
      const restricted = grid.dim(free.pop());
      this.group = hp
        .zeros([restricted])
        .section(t.int(0, restricted.size() - 1))
        .grp();
    }
  }

  add(parentRange, subscript) {
    this.ranges.push(parentRange);
    this.subscripts.push(subscript);
  }

  addPart(extent, dimension, small) {
    const { t } = this;
    if (t.oneIn(2)) return this.add(randomRange(t, extent, dimension), ":");
    const step = t.of(small ? [1, 2, -1, 3, -2] : [1, -1]),
      before = t.int(0, 2),
      span = Math.max(0, (extent - 1) * Math.abs(step) + 1);
    const whole = randomRange(t, before + span + t.int(0, 2), dimension),
      first = step > 0 ? before : before + span - 1;
    const triplet = [first, first + (extent - 1) * step, step];
    if (t.oneIn(3)) this.add(whole.sub(...triplet), ":");
    else this.add(whole, triplet);
  }

  /** `expect(values)` checks the section, and that the rest of its parent is unchanged. */
  make(dtype, values = randomValues(this.t, dtype, volume(this.shape))) {
    const { t, subscripts } = this,
      parentShape = this.ranges.map(own => own.size());
    const places = (this.places ??= tabulate(this.shape, index => {
      let d = 0;
      return flatten(
        subscripts.map(own =>
          typeof own === "number" ? own : own === ":" ? index[d++] : own[0] + own[2] * index[d++],
        ),
        parentShape,
      );
    }));
    const background = randomValues(t, dtype, volume(parentShape));
    const around = inner => {
      const whole = [...background];
      places.forEach((place, k) => (whole[place] = inner[k]));
      return whole;
    };
    const parent = hp.zeros(this.ranges, { dtype, on: this.group }),
      initial = around(values);
    forEachLocal(parent, (locations, index) => parent.set(...locations, initial[flatten(index, parentShape)]));
    t.note(parent, subscripts, values);
    return {
      array: parent.section(...subscripts),
      values,
      expect: expected => expectElements(t, parent, around(expected)),
    };
  }
}

/** Runs `body` with all processes active, or on some of them, or on every slice of a grid at once. */
export function somewhere(t, body) {
  const grid = t.oneIn(4) ? randomGrid(t) : undefined;
  if (grid === undefined) return body(t);
  // The processes outside draw nothing, so the body gets draws of its own.
  const next = t.stream(),
    inner = Object.assign(Object.create(t), { int: (min, max) => min + Math.floor(next() * (max - min + 1)) });
  const sliced = grid.shape.length > 0 && t.oneIn(2);
  hp.on(grid, () => (sliced ? hp.overall(grid.dim(0), () => body(inner)) : body(inner)));
}
