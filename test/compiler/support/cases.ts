// Programs whose loops each show one thing that the compiler does. A name starts with the tiers that must run,
// and has in brackets the optimisations that must apply. A body that is passed "by name" has no JavaScript loops.
import * as hp from "hpts";
import { at, overall, overall as forall, zeros } from "hpts";
import type { DistArray, Location, Range } from "hpts";
import { opaque, probe, seeded } from "./probe.js";

type Grid = DistArray<[Range, Range]>;

const p = new hp.Procs2(),
  rows = 11,
  columns = 77;
const x = new hp.ExtBlockRange(rows, p.dim(0), 2),
  y = new hp.ExtBlockRange(columns, p.dim(1), 2);
const grid = (seed: number): Grid => seeded(zeros([x, y]), seed, 0.02);
const table = (seed: number) => seeded(zeros([x, columns]), seed);

/** A case on an output and an input. */
function onGrids(name: string, run: (out: Grid, u: Grid) => unknown): void {
  probe(name, () => {
    const out = grid(1),
      u = grid(2);
    let result: unknown;
    return [() => (result = run(out, u)), () => [out, u, result]];
  });
}

function onTables(name: string, run: (a: ReturnType<typeof table>, b: ReturnType<typeof table>) => unknown): void {
  probe(name, () => {
    const a = table(1),
      b = table(2);
    return [() => run(a, b), () => [a, b]];
  });
}

function sides(a: Grid, i: Location, j: Location): number {
  return a.at(i.minus(1), j) + a.at(i.plus(1), j) + a.at(i, j.minus(1)) + a.at(i, j.plus(1));
}

onGrids("simd: a stencil through a helper, on a layout known only at run time", (out, u) => {
  forall(u.rng(0).for(1, rows - 2), u.rng(1).for(1, columns - 2), (i, j) => out.set(i, j, 0.25 * sides(u, i, j)));
});

onGrids("wasm: red-black, with bounds that move [unroll]", (_, u) => {
  const parity = opaque(1);
  x.for(1, rows - 2).overall(i =>
    y.for(1 + ((i.index + parity) % 2), columns - 2, 2).overall(j => u.set(i, j, 0.25 * sides(u, i, j))),
  );
});

onGrids("wasm: a sweep in place keeps its order", (_, u) => overall(x, y, (i, j) => u.set(i, j, sides(u, i, j) / 4)));

onGrids("simd: recurrences along rows run side by side", (_, u) =>
  overall(x, y, (i, j) => u.set(i, j, u.at(i, j.minus(1)) / 3 + u.at(i, j))),
);

onGrids("simd: one array passed as both source and destination", (_, u) => {
  const step = (to: Grid, from: Grid) => overall(x, y, (i, j) => to.set(i, j, from.at(i, j.minus(1)) + 1));
  step(u, u);
});

onGrids("simd wasm library: a nest entered again notices whatever has changed", (out, u) => {
  const add = (to: Grid, from: Grid, last: number, reach: number) =>
    overall(to.rng(0), to.rng(1).for(1, last), (i, j) => {
      let total = to.at(i, j);
      for (let d = 0; d < reach; d++) total += from.at(i, j.minus(d));
      to.set(i, j, total);
    });
  const spare = grid(3),
    fresh = grid(4);
  add(out, u, 60, 2);
  add(u, out, 60, 2);
  add(spare, fresh, 60, 3);
  add(out, spare, 61, 2);
  add(u, u, 60, 2);
  add(out, u, 60, 1.5);
  fresh[Symbol.dispose]();
  add(out, fresh, 60, 2);
});

onGrids("simd: a long stencil with a table of weights", (out, u) => {
  const weights = Float32Array.from({ length: 25 }, (_, k) => k / 7);
  overall(x, y, (i, j) => {
    let total = 0;
    for (let di = -2; di <= 2; di++)
      for (let dj = -2; dj <= 2; dj++) total += weights[5 * di + dj + 12] * u.at(i.plus(di), j.plus(dj));
    out.set(i, j, total);
  });
});

onGrids("simd: shifts by a variable, held in constants, and a table of rows", (out, u) => {
  const radius = opaque(1),
    weights = [
      [1, 2, 1],
      [2, 4, 2],
      [1, 2, 1],
    ];
  overall(x, y, (i, j) => {
    let total = 0;
    for (let di = -radius; di <= radius; di++) {
      const row = i.plus(di);
      for (let dj = -radius; dj <= radius; dj++) total += weights[di + radius][dj + radius] * u.at(row, j.plus(dj));
    }
    out.set(i, j, total);
  });
});

onGrids("simd: for…of over literals is unrolled", (out, u) =>
  overall(x, y, (i, j) => {
    const weights = [0.5, 2];
    let total = hp.processCount();
    for (const [di, dj] of [
      [-1, 0],
      [1, 1],
      [0, -2],
    ])
      for (const d of [0, 1]) total += weights[d] * u.at(i.plus(di), j.plus(dj + d));
    out.set(i, j, total);
  }),
);

onGrids("simd: shifts from a captured table, up to one that is a fraction", (out, u) => {
  const offsets = [
      [-1, 0],
      [2, 1],
      [0, -2],
    ],
    steps = [1, -1, 0.5];
  overall(x, y, (i, j) => {
    for (const [di, dj] of offsets) out.set(i, j, out.at(i, j) + u.at(i.plus(di), j.plus(dj)));
    for (const step of steps) if (step !== 0.5 || i.index === 4) out.set(i, j, out.at(i, j) * u.at(i, j.minus(step)));
  });
});

onGrids("simd: fields, destructuring and this", (out, u) => {
  class Solver {
    readonly params = { dt: 0.1, scale: [2, 3], clip: true };
    constructor(private readonly from: Grid) {}
    step(): void {
      overall(x, y, (i, j) => {
        const {
            dt,
            scale: [low, high],
          } = this.params,
          { abs } = Math;
        out.set(i, j, this.params.clip && abs(this.from.at(i, j)) > high ? low : dt * this.from.at(i, j));
      });
    }
  }
  new Solver(u).step();
});

onGrids("simd: lanes leave a while loop at different times", out => {
  overall(x, y, (i, j) => {
    const [re, im] = [j.index / 100, i.index / 30];
    let z = 0,
      w = 0,
      count = 0;
    while (count < 50) {
      [z, w] = [z * z - w * w + re, 2 * z * w + im];
      if (z > 2) break;
      count++;
    }
    if (count === 3) return;
    out.set(i, j, count);
  });
});

onGrids("simd: sums, maxima and counts are carried in order [serial lanes]", (out, u) => {
  let total = 0,
    largest = -Infinity,
    least = Infinity,
    where = -1,
    count = 0;
  overall(x, y, (i, j) => {
    const value = Math.min(u.at(i, j), 1e6);
    out.set(i, j, value);
    if (value === value && value > -1e6) total += value / 3;
    largest = Math.max(largest, j.index === 0 ? 0 : -0);
    if (value < least) {
      least = value;
      where = j.index;
    }
    if (value > 0) count++;
  });
  return [total, largest, least, where, count];
});

onGrids("simd: a variable that only unreachable code assigns keeps its value", out => {
  const limit = 2;
  let seen = 7;
  overall(x, y, (i, j) => {
    out.set(i, j, 1);
    if (limit > 1) return;
    seen = j.index;
  });
  return seen;
});

onGrids("simd: products and sums keep their grouping", (out, u) => {
  const [a, b, c] = opaque([0.1, 0.7, 1.3]);
  overall(x, y, (i, j) => {
    const v = u.at(i, j),
      scale = a * (b * c);
    out.set(i, j, v * (b * v) + (a + (v + c)) * (scale * (v / c)));
  });
});

probe("simd: a product of matrices, jammed and tiled, with remainders [jam] [tile]", () => {
  const m = new hp.BlockRange(23, p.dim(0)),
    n = new hp.CyclicRange(151, p.dim(1)),
    inner = opaque(13);
  const a = seeded(zeros([m, inner]), 1),
    b = seeded(zeros([inner, n]), 2),
    c = seeded(zeros([m, n]), 3);
  return [
    () =>
      overall(m, n, (i, j) => {
        let total = i.index;
        for (let k = 0; k < inner; k++) total += a.at(i, k) * b.at(k, j);
        c.set(i, j, c.at(i, j) + total);
      }),
    () => [c],
  ];
});

probe("simd: all pairs, with lanes gathered across rows [gather]", () => {
  const own = seeded(zeros([y, 3]), 1),
    all = seeded(zeros([20, 3]), 2),
    force = zeros([y]);
  return [
    () =>
      overall(y, i => {
        let pull = 0;
        for (let k = 0; k < 20; k++)
          pull += all.at(k, 2) / Math.sqrt((all.at(k, 0) - own.at(i, 0)) ** 2 + (all.at(k, 1) - own.at(i, 1)) ** 2);
        force.set(i, pull);
      }),
    () => [force],
  ];
});

probe("simd: sums of bytes that pass 255 saturate exactly [bytes lanes]", () => {
  const u = seeded(zeros([x, y], { dtype: "uint8" }), 1, 0.1),
    v = hp.zerosLike(u);
  return [
    () =>
      overall(x, y, (i, j) => {
        let around = 0;
        for (let di = -1; di <= 1; di++)
          for (let dj = -1; dj <= 1; dj++) if (di !== 0 || dj !== 0) around += u.at(i.plus(di), j.plus(dj));
        v.set(i, j, around === 23 || (around > 200 && u.at(i, j) === 1) ? 255 : Math.min(around, 254));
      }),
    () => [v],
  ];
});

probe("simd: bool arrays", () => {
  const u = seeded(zeros([x, y], { dtype: "bool" }), 1),
    v = hp.zerosLike(u);
  return [
    () => overall(x, y, (i, j) => v.set(i, j, u.at(i, j) !== (u.at(i.plus(1), j) || !u.at(i, j.minus(2))))),
    () => [v],
  ];
});

probe("wasm: int64 wraps on store and compares whole", () => {
  const u = seeded(zeros([x, y], { dtype: "int64" }), 1, 0.3),
    v = hp.zerosLike(u),
    w = grid(1),
    factor = opaque(6364136223846793005n);
  return [
    () =>
      overall(x, y, (i, j) => {
        const next = BigInt.asIntN(64, u.at(i, j) * factor + BigInt(j.index));
        v.set(i, j, next < 0n ? (next >> 7n) ^ ~u.at(i, j) : (next % 1000n) << 60n);
        w.set(i, j, Number(next / 3n));
      }),
    () => [v, w],
  ];
});

probe("js: a bigint that outgrows 64 bits", () => {
  const u = seeded(zeros([x, y], { dtype: "int64" }), 1, 0.3);
  let total = 0n;
  return [() => overall(x, y, (i, j) => void (total += u.at(i, j) * u.at(i, j))), () => [total]];
});

onTables("simd: elimination, whose pivot column lies outside the part that changes", a => {
  const pivot = opaque(5);
  overall(x, i => {
    for (let k = pivot + 1; k < columns; k++) a.set(i, k, a.at(i, k) - 0.5 * a.at(i, pivot));
  });
});

onTables("simd: the same, with the pivot inside [splitAtElement]", a => {
  const pivot = opaque(5);
  overall(x, i => {
    for (let k = 0; k < columns; k++) a.set(i, k, a.at(i, k) - 0.5 * a.at(i, pivot));
  });
});

onTables("simd: switch, labels, do and a fractional step", (a, b) =>
  overall(x, i => {
    search: for (let k = 0; k < columns; k++) {
      for (let t = 0; t < 2.7; t += 0.13) {
        if (b.at(i, k) < -9) continue search;
        if (b.at(i, k) > 9.9) break search;
        a.set(i, k, a.at(i, k) + t);
      }
      let turns = k;
      do turns -= 7;
      while (turns > 0);
      switch (turns) {
        case 0:
          a.set(i, k, 1);
          break;
        default:
          b.set(i, k, turns); // falls through
        case -2:
          a.set(i, 0, -k);
      }
    }
  }),
);

const limit = opaque(columns);
onTables("simd: an error comes at the same access, after the same stores", a =>
  overall(x, i => {
    for (let k = 0; k <= limit; k++) a.set(i, k, k);
  }),
);

onGrids("library: a shift past the ghost cells that is never reached", (out, u) => {
  const never = opaque(-1);
  overall(x, y, (i, j) => out.set(i, j, j.index < never ? u.at(i.plus(3), j) : 1));
});

onGrids("library: a misaligned array", out => {
  const longer: Grid = opaque(zeros([new hp.BlockRange(rows + 1, p.dim(0)), y]));
  overall(x, y, (i, j) => out.set(i, j, longer.at(i, j)));
});

onGrids("wasm: a getter is read each time", out => {
  let reads = 0;
  const params: { gain: number } = {
    get gain() {
      return ++reads;
    },
  };
  overall(x, y, (i, j) => out.set(i, j, params.gain));
});

onTables("simd: a bound that turns out not to be an integer", a => {
  const limit = opaque(20.5);
  overall(x, i => {
    for (let k = 0; k < limit; k++) a.set(i, k, k);
  });
});

probe("js: indices past 2^32", () => {
  const huge = new hp.CyclicRange(2 ** 40, p.dim(0)),
    part = huge.sub(2 ** 39, 2 ** 39 + 30, 3),
    a = zeros([part]);
  return [() => overall(huge.for(2 ** 39, 2 ** 39 + 30, 3), i => a.set(i, i.index)), () => [a]];
});

probe("js: objects", () => {
  const names = zeros([x], { dtype: "object" });
  return [() => overall(x, i => names.set(i, `row ${i.index}`)), () => [names]];
});

onGrids("js: a body sees the restricted group, and its locations die with it", (out, u) => {
  const kept: Location[] = [];
  overall(x, y, (i, j) => {
    const left = j.minus(opaque(1));
    out.set(i, j, hp.activeGroup().size() + u.at(i, left) + u.at(opaque(i), opaque(left)));
    opaque(kept).push(opaque(j));
  });
  return kept[0]?.index;
});

onGrids("js: an array that a call swaps or disposes of", (out, u) => {
  let from = u;
  const swap = () => (from = from === u ? out : u),
    spare = grid(3);
  overall(x, y, (i, j) => {
    opaque(swap)();
    out.set(i, j, from.at(i, j) + spare.at(i, j));
    if (j.index % 10 === 9) spare[Symbol.dispose]();
  });
});

onGrids("simd js: an inner nest gets a kernel of its own", (out, u) =>
  overall(x, i => {
    const scale = opaque(i.index);
    overall(y, j => out.set(i, j, scale * u.at(i.plus(1), j)));
  }),
);

onGrids("simd, by name: a body with a nest of its own", (out, u) => {
  const copyRow = (i: Location) => overall(y, j => out.set(i, j, u.at(i, j)));
  overall(x.for(2, rows - 1), copyRow);
});

onGrids("simd: at", (out, u) => at(x, 1, i => overall(y, j => out.set(i, j, -u.at(i, j)))));

onGrids("simd: names of the program's own are left alone", (out, u) => {
  const hpts_1 = 2,
    frame_1 = 3,
    Math = { abs: opaque(4) },
    list = [5, 6];
  const overall = (value: number) => value + 1;
  hp.overall(x, y, (i, j) => out.set(i, j, overall(u.at(i, j)) * hpts_1 + frame_1 + Math.abs));
  return list.at(-1);
});

onGrids("wasm: Math.random is drawn in order, from whatever replaces it", out => {
  let state = 1;
  Math.random = () => (state = (state * 16807) % 2147483647);
  overall(x, y, (i, j) => out.set(i, j, Math.random() - Math.random()));
});

onTables("simd: an element that is summed into is kept in a register [keepInRegisters] [jam in order]", (a, b) => {
  const [sums, back] = [zeros([x]), seeded(zeros([columns]), 3)];
  overall(x, i => {
    for (let k = 0; k < columns; k++) sums.set(i, sums.at(i) + a.at(i, k) * b.at(i, k));
    for (let k = 0; k < columns; k++) back.set(k, back.at(k) + a.at(i, k) * sums.at(i));
  });
  overall(x, i => {
    for (let k = 0; k < columns; k++) b.set(i, k, back.at(k));
  });
});

onTables("simd: loops that run down columns are swapped [interchange]", (a, b) =>
  overall(a.rng(1), x, (k, i) => a.set(i, k, a.at(i, k) + b.at(i, k))),
);

onTables("simd: clamped and periodic borders are peeled [peelBorders]", (a, b) =>
  overall(x, i => {
    for (let k = 0; k < columns; k++) a.set(i, k, b.at(i, Math.max(k - 2, 0)) - b.at(i, (k + 1) % columns));
  }),
);

const STARTS = [0, -0, 0.1, 2 ** 52 - 300, 2 ** 53 - 40, -(2 ** 53), NaN, Infinity];

probe("simd: counts and sums of integers go a group at a time, until the total would round [integer sums]", () => {
  const [u, bytes, out] = [grid(1), seeded(zeros([x, y], { dtype: "int8" }), 2), grid(3)];
  const countFrom = (start: number): number[] => {
    let [count, total, none] = [start, start, start];
    overall(x, y, (i, j) => {
      total -= bytes.at(i, j);
      if (bytes.at(i, j) > 100) none++;
      if (u.at(i, j) > 0) {
        out.set(i, j, u.at(i, j));
        count++;
      } else if (u.at(i, j) < -5) count += 3;
    });
    return [count, total, none];
  };
  let totals: number[][];
  return [() => (totals = STARTS.map(countFrom)), () => [totals, out]];
});

probe("simd wasm: a count beside integer arrays keeps their lanes, unless it is -0 [integer sums] [i32 lanes]", () => {
  const [from, to] = [1, 2].map(seed => seeded(zeros([x, y], { dtype: "int16" }), seed, 0.1));
  const brighten = (start: number, by: number): number[] => {
    let [change, none] = [start, start];
    overall(x, y, (i, j) => {
      to.set(i, j, Math.min(255, from.at(i, j.plus(1)) + by));
      change += from.at(i, j) > 0 ? 3 * from.at(i, j) : -1;
      if (from.at(i, j) === 77) none++;
    });
    return [change, none];
  };
  let totals: number[][];
  return [() => (totals = STARTS.map(brighten)), () => [totals, to]];
});

probe("simd: a sum under a condition takes no branch [neutral terms]", () => {
  const u = seeded(zeros([x, y]), 1);
  const sumFrom = (start: number): number[] => {
    let [above, below, none] = [start, start, start];
    overall(x, y, (i, j) => {
      if (u.at(i, j) > 0) above += u.at(i, j);
      else below -= u.at(i, j) / 3;
      if (u.at(i, j) > 100) none += u.at(i, j);
    });
    return [above, below, none];
  };
  let totals: number[][];
  return [() => (totals = STARTS.map(sumFrom)), () => totals];
});

probe("simd: rounded quotients of small integers get integer lanes [integerQuotients] [i32 lanes]", () => {
  const every = Uint8Array.from({ length: 256 }, (_, k) => k),
    out = zeros([x, 7, 256], { dtype: "int32" });
  return [
    () =>
      overall(x, i => {
        for (let k = 0; k < 256; k++) {
          const sum = 9 * every[k] + (i.index & 15);
          out.set(i, 0, k, sum / 9);
          out.set(i, 1, k, Math.floor(sum / 3));
          out.set(i, 2, k, Math.round(sum / 4));
          out.set(i, 3, k, Math.round(sum / 7));
          out.set(i, 4, k, Math.round(sum / 10));
          out.set(i, 5, k, Math.trunc(sum / 255));
          out.set(i, 6, k, (sum / 25) | 0);
        }
      }),
    () => [out],
  ];
});

probe("simd: a captured integer weight keeps a blend in integer lanes [i32 lanes]", () => {
  const [under, over] = [1, 2].map(seed => seeded(zeros([x, y], { dtype: "uint8" }), seed));
  const blend = (weight: number): void =>
    overall(x, y, (i, j) => under.set(i, j, (over.at(i, j) * weight + under.at(i, j) * (256 - weight)) >> 8));
  return [() => [100, -3, 2 ** 21].forEach(blend), () => [under]];
});

probe("simd: sums under min get integer lanes, and may wrap either way [narrowSums] [splitAtElement]", () => {
  const distance = seeded(zeros([x, columns], { dtype: "int32" }), 1, 0.2),
    via = seeded(zeros([columns], { dtype: "int32" }), 2, 0.2),
    pivot = opaque(40);
  return [
    () =>
      overall(x, i => {
        for (let k = 0; k < columns; k++)
          distance.set(i, k, Math.min(distance.at(i, k), distance.at(i, pivot) + via.at(k)));
      }),
    () => [distance],
  ];
});

onGrids("wasm: a last bound that is no integer is refused, even for a loop that does nothing", () => {
  const half = opaque(0.5);
  overall(x, i => overall(y.for(3, (i.index % 2) + half, -2), () => {}));
});
