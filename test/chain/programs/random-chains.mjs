// Random chains give what the same steps give in order, ghost cells included.
import * as hpts from "hpts";
import { observers } from "hpts/compiled";
import { example, property } from "./properties.mjs";
import { runChained, runInOrder } from "./sweeps.js";

const { BlockCyclicRange, BlockRange, CyclicRange, ExtBlockRange, Procs, allReduce, processCount, zeros } = hpts;
const MODES = ["edge", "edge", "edge", "cyclic", "cyclic", "clamp", "mirror", "symmetric", "constant", "none"];
const KINDS = {
  line: ["three", "shifted"],
  plane:
    `five, diagonal, shifted, pushed, by columns, both, red-black, chosen, chessboard, bishops, stripes, thirds, running, row,
    column, source, section, coarse, coefficients, new coefficients, table, family, map`.split(/,\s+/),
  bare: ["add"],
  rows: ["integers", "locations", "reversed", "wall"],
  box: ["seven", "shifted", "chessboard", "face"],
  components: ["inside", "outside"],
};
const GRID_RANKS = { line: 1, plane: 2, bare: 2, rows: 1, box: 3, components: 2 };

let tiled;
const tiers = new Set();
observers.loop = ({ tier }) => tiers.add(tier);
let nativeChains = 0;
observers.routine = name => (nativeChains += name === "tiles" ? 1 : 0);
observers.chain = ({ tile, charges }) => (tiled += tile === undefined ? 0 : charges.length);

function gridOf(t, rank) {
  const shape = Array(rank).fill(1);
  for (let left = processCount(), factor = 2; left > 1; factor++)
    for (; left % factor === 0; left /= factor) shape[t.int(0, rank - 1)] *= factor;
  return new Procs(shape);
}

/** Returns a function that gives dimensions, which differ from call to call in their ghost widths. */
function layoutOf(t, family) {
  const grid = gridOf(t, GRID_RANKS[family]);
  const most = { line: 200, box: 20 }[family] ?? 44;
  const extents = grid.shape.map(() => (t.oneIn(8) ? t.int(1, 5) : t.int(most >> 1, most)));
  const bare = extents.map((n, d) =>
    t.of([new BlockRange(n, grid.dim(d)), new CyclicRange(n, grid.dim(d)), new BlockCyclicRange(n, grid.dim(d), 4)]),
  );
  const columns = t.int(2, 30);
  return () => {
    const ranges = extents.map((n, d) => new ExtBlockRange(n, grid.dim(d), t.of([1, 1, 2]), t.of([1, 1, 3])));
    return { bare, rows: [...ranges, columns], components: [2, ...ranges] }[family] ?? ranges;
  };
}

function stepOf(t, family, kinds, shape, modes) {
  const tripletOf = n => {
    const [first, last] = t.oneIn(4) ? [t.int(0, n - 1), t.int(0, n - 1)] : [Math.min(1, n - 1), Math.max(0, n - 2)];
    const step = t.oneIn(4) ? t.of([2, 3, -1]) : 1;
    return step < 0 ? [last, first, step] : t.oneIn(2) ? [0, n - 1, step] : [first, last, step];
  };
  return {
    kind: t.oneIn(3) && family !== "bare" ? "halo" : t.oneIn(40) ? "sum" : t.of(t.oneIn(8) ? ["fill", "copy"] : kinds),
    dst: t.int(0, 2),
    src: t.int(0, 2),
    triplets: shape.map(tripletOf),
    point: shape.map(n => t.of([0, n - 1, t.int(0, n - 1)])),
    shifts: shape.map(() => t.int(-1, 1)),
    options: { mode: modes, value: t.int(0, 9), ...(t.oneIn(3) && { width: 1 }) },
  };
}

function outcomeOf(run, family, layouts, plans) {
  const filled = (dims, seed) => {
    const array = zeros(dims);
    array.storage.data.forEach((_, k, data) => (data[k] = Math.sin(k + seed)));
    return array;
  };
  const arrays = layouts.map(filled);
  const lines = family === "plane" ? layouts[0].map((range, d) => filled([range], d)) : [];
  const members =
    family === "plane" ? Array.from({ length: 40 }, (_, k) => filled(layouts[0], k)).with(7, arrays[0]) : [];
  const table = Float64Array.from({ length: 200 }, (_, k) => k / 8);
  const steps = plans.map(plan => ({
    ...plan,
    dst: arrays[plan.dst],
    src: arrays[plan.src],
    lines,
    family: members,
    table,
  }));
  const sums = [];
  run(family, steps, sums);
  return [sums, ...[...arrays, ...lines].map(array => array.storage.data.slice())];
}

let entries = 0;
tiled = 0;
for (const [family, all] of Object.entries(KINDS)) {
  property(`chains on a ${family}`, family === "plane" ? 150 : 25, t => {
    const layout = layoutOf(t, family);
    const layouts = [layout(), layout(), layout()];
    const shape = layouts[0].map(dim => dim.size?.() ?? dim);
    const modes = shape.map(() => t.of(MODES));
    const kinds = Array.from({ length: t.int(1, 4) }, () => t.of(all));
    const plans = Array.from({ length: t.int(2, 24) }, () => stepOf(t, family, kinds, shape, modes));
    t.note(layouts.map(String), ...plans.map(plan => JSON.stringify(plan)));
    const before = tiled;
    const expected = outcomeOf(runInOrder, family, layouts, plans);
    t.equal(tiled, before, "entries tiled without a time loop");
    const actual = outcomeOf(runChained, family, layouts, plans);
    actual.forEach((data, k) => {
      t.equal(
        data.findIndex((value, place) => !Object.is(value, expected[k][place])),
        -1,
        `the first difference in ${k}`,
      );
    });
    entries += plans.length;
  });
}

example("most steps ran in tiles, on the tier that was asked for", t => {
  t.equal(allReduce(tiled, "sum") > 0.5 * processCount() * entries, true, `${tiled} of ${entries}`);
  t.equal(tiers.has(process.env.HPTS_TIER), true, [...tiers].join());
  t.equal(nativeChains > 0, process.env.HPTS_TIER === "native", `${nativeChains} chains in native code`);
});
