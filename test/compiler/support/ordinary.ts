// Ordinary code that a kernel must take, and code that it must not be fooled by. Names are as in cases.ts.
import * as hp from "hpts";
import { overall, zeros } from "hpts";
import type { DistArray, Location, Range } from "hpts";
import * as L from "./library.js";
import { Burgers, Heavy, Kind, Lcg, Linear, SplitMix, Vec, calls, counted, minmod } from "./library.js";
import { opaque, probe, seeded } from "./probe.js";

type Grid = DistArray<[Range, Range]>;

const p = new hp.Procs2();
const x = new hp.ExtBlockRange(7, p.dim(0));
const y = new hp.ExtBlockRange(45, p.dim(1));
const grid = (seed: number): Grid => seeded(zeros([x, y]), seed, 0.02);
const cells = (body: (i: Location, j: Location) => void) => overall(x, y, body);
const opaqueLength = opaque(41);

function onGrids(name: string, run: (out: Grid, u: Grid) => unknown): void {
  probe(name, () => {
    const [out, u] = [grid(1), grid(2)];
    let result: unknown;
    return [() => (result = run(out, u)), () => [out, u, result]];
  });
}

onGrids("simd: functions, constants and enums of another file", (out, u) =>
  overall(x, y, (i, j) =>
    out.set(i, j, L.GAMMA * minmod(u.at(i, j), L.WEIGHTS[1]) + Kind.Air + L.scale(2) + L.power(u.at(i, j), 3)),
  ),
);

onGrids("simd: the method of whichever subclass is there", (out, u) => {
  for (const law of [new Linear(2), new Burgers(), new Linear(-3)])
    overall(x, y, (i, j) => out.set(i, j, out.at(i, j) + law.twice(u.at(i, j))));
});

onGrids("simd: instances, getters, super and private fields, made in the loop", (out, u) =>
  overall(x, y, (i, j) => {
    const v = new Heavy(u.at(i, j)).plus(Vec.of({ x: 1, y: u.at(i, j.plus(1)) }));
    if (v.x > 3) v.norm = 2;
    const { x: along, ...rest } = v;
    out.set(i, j, Vec.dot(v, { ...rest, x: along }) / v.norm);
  }),
);

onGrids("simd: an object that a loop passes on to its next iteration", (out, u) =>
  overall(x, y, (i, j) => {
    let z = Vec.ZERO;
    while (z.norm < 4 && z.y < 3) z = z.plus({ x: u.at(i, j), y: 0.3 });
    out.set(i, j, z.y);
  }),
);

onGrids("simd: many callbacks through one helper, and the same array twice", (out, u) => {
  const zipWith = (dst: Grid, a: Grid, b: Grid, fn: (a: number, b: number) => number) =>
    overall(x, y, (i, j) => dst.set(i, j, fn(a.at(i, j), b.at(i, j))));
  for (const step of [0.1, 0.2]) zipWith(out, out, u, (a, b) => a + step * b);
  for (const limiter of [Math.min, minmod]) zipWith(u, out, u, limiter);
});

onGrids("simd, by name: a body handed to a helper", (out, u) => {
  cells((i, j) => out.set(i, j, -u.at(i, j)));
  cells((i, j) => u.set(i, j, out.at(i, j.minus(1))));
});

onGrids("simd library, by name: map, in place and over a shifted section", (out, u) => {
  hp.map(out, (a, b) => minmod(a, b) + 1, out, u);
  const row = seeded(zeros([50]), 3);
  hp.map(row.section([1, 49]), Math.abs, row.section([0, 48]));
  return row;
});

onGrids("simd: short arrays, and their methods", (out, u) => {
  const shared = new Float32Array(3);
  overall(x, y, (i, j) => {
    const near = Array.from({ length: 3 }, (_, k) => u.at(i, j.plus(k - 1)));
    near.forEach((value, k) => (shared[k] = value));
    const scaled: number[] = [];
    for (const value of shared) scaled.push(2 * value);
    out.set(i, j, Math.max(...near.map(Math.abs)) + L.total(...scaled) + (L.firstAbove(near, 5)?.at ?? -1));
  });
  return Array.from(shared);
});

onGrids("wasm: a long scratch array, sorted by insertion", (out, u) =>
  overall(x, y, (i, j) => {
    const sorted = new Float64Array(opaqueLength);
    for (let k = 0; k < sorted.length; k++) {
      const value = u.at(i, j.plus((k % 3) - 1)) * (k % 7);
      let to = k;
      for (; to > 0 && sorted[to - 1] > value; to--) sorted[to] = sorted[to - 1];
      sorted[to] = value;
    }
    out.set(i, j, sorted[sorted.length >> 1]);
  }),
);

onGrids("simd: arrays of distributed arrays, short and long", out => {
  for (const count of [9, 150]) {
    const fields = Array.from({ length: count }, (_, k) => grid(k));
    overall(x, y, (i, j) => {
      let total = 0;
      for (const field of fields) total += field.at(i, j);
      out.set(i, j, total);
    });
  }
});

onGrids("wasm: an array of records of several classes, picked by an element", (out, u) => {
  const laws = Array.from({ length: 40 }, (_, k) => ({
    law: k % 3 ? new Linear(k) : new Burgers(),
    uses: 0,
    name: k % 2 ? "odd" : "even",
  }));
  overall(x, y, (i, j) => {
    const picked = laws[Math.abs(u.at(i, j) | 0) % 40];
    picked.uses++;
    out.set(i, j, picked.name === "odd" ? picked.law.flux(j.index) : 0);
  });
  return laws;
});

onGrids("wasm: sparse rows and a histogram, in typed arrays", (out, u) => {
  const starts = Int32Array.from({ length: 46 }, (_, k) => (k * k) >> 3);
  const columns = Uint16Array.from({ length: 260 }, (_, k) => (k * 7) % 50);
  const [values, bins] = [Float64Array.from(columns, k => k / 3), new Uint8ClampedArray(8)];
  overall(x, y, (i, j) => {
    let total = 0;
    for (let k = starts[j.index]; k < starts[j.index + 1]; k++) total += values[k] * (starts[columns[k]] ?? 1);
    out.set(i, j, total);
    bins[Math.floor(u.at(i, j))] += 2.5;
  });
  return Array.from(bins);
});

onGrids("wasm: a typed array far longer than the loop", out => {
  const vast = new Float64Array(1 << 22).fill(3);
  overall(x, y, (i, j) => out.set(i, j, vast[j.index << 16]++ + vast[j.index << 17]));
  return vast[1 << 17];
});

onGrids("wasm: generators, whose state is a private field, a bigint or a closure's variable", out => {
  const [lcg, mix, counter, other] = [new Lcg(3), new SplitMix(9n), L.makeCounter(0), L.makeCounter(0)];
  overall(x, y, (i, j) => out.set(i, j, lcg.next() + mix.next() + counter.next() * counter.peek() + other.peek()));
  return [lcg.state, mix.state, counter.peek()];
});

onGrids("wasm: random numbers, up to a position that is refused", out =>
  overall(x, y, (i, j) =>
    out.set(
      i,
      j,
      hp.random(2 ** 40 + 1, 2 ** 35 * i.index + j.index, 3) + hp.randomNormal(7, 45 * (2 - i.index) + j.index),
    ),
  ),
);

onGrids("simd: a construct at one location after another, in every layout", () =>
  [new hp.CyclicRange(23, p.dim(0)), new hp.BlockCyclicRange(23, p.dim(0), 3), new hp.BlockRange(23, p.dim(0))].map(
    range => {
      const [rows, totals] = [seeded(zeros([range, 23]), 3), seeded(zeros([range]), 4)];
      for (let k = 22; k >= 0; k--)
        hp.at(range, k, i => {
          let rest = totals.at(i);
          for (let j = 0; j < k; j++) rest -= rows.at(i, j);
          totals.set(i, rest + i.index);
        });
      return totals;
    },
  ),
);

const windowOf = (u: Grid, i: Location, j: Location) =>
  [-1, 0, 1].map(a => [-1, 0, 1].map(b => u.at(i.plus(a), j.plus(b)))).flat();

onGrids("simd: a median, in a typed array's own order", out => {
  const u = seeded(zeros([x, y]), 5, 0.6);
  return [0, 4, 8].map(rank => {
    overall(x, y, (i, j) => out.set(i, j, Float64Array.from(windowOf(u, i, j)).sort()[rank]));
    return Array.from(out.local().data);
  });
});

onGrids("simd: sorting by a difference keeps zeros of either sign in their order", (out, u) =>
  overall(x, y, (i, j) => {
    const signed = windowOf(u, i, j).map(value => (value > 1 ? 0 : value < -1 ? -0 : value || 1));
    const falling = signed.toSorted((a, b) => b - a).reverse();
    out.set(i, j, signed.sort((a, b) => a - b)[4] * (1 / falling[3] > 0 ? 1 : -1));
  }),
);

onGrids("library js: sorting by a difference leaves NaN to the engine", out => {
  const u = seeded(zeros([x, y]), 5, 0.6);
  for (let pass = 0; pass < 2; pass++)
    overall(x, y, (i, j) => out.set(i, j, windowOf(u, i, j).sort((a, b) => a - b)[4]));
});

onGrids("simd: an array's iterators, and folds from the right", (out, u) => {
  const weights = opaque([0.1, 0.2, 0.7]);
  overall(x, y, (i, j) => {
    let total = weights.reduceRight((rest, weight, k) => rest * u.at(i, j) + weight + k);
    for (const [k, weight] of weights.entries()) total += weight * u.at(i, j.plus(k - 1));
    for (const k of weights.keys()) total *= k + 1.5;
    out.set(
      i,
      j,
      weights.flatMap((weight, k) => (k === 1 ? weight : [weight, total])).reduce((a, b) => 2 * a - b),
    );
  });
});

onGrids("simd: one long typed array is copied into another", (out, u) => {
  const [from, to] = [new Float64Array(45), new Float32Array(50)];
  overall(x, y, (i, j) => {
    from[j.index] = u.at(i, j) / 3;
    to.set(from);
    out.set(i, j, to[44 - j.index]);
  });
  return Array.from(to);
});

onGrids("simd: options, and an unreached throw [retreat]", (out, u) => {
  const options: { scheme: string; dt?: number; verbose: number } = opaque({ scheme: "upwind", verbose: 0 });
  overall(x, y, (i, j) => {
    if (options.verbose > 1) console.log(i.index);
    out.set(i, j, options.scheme === "upwind" ? (options.dt ?? 0.5) * u.at(i, j) : 0);
    if (u.at(i, j) === 1234.5) throw new Error("never");
  });
});

onGrids("simd: a throw that is reached has its values, and the stores before it", (out, u) => {
  let seen = 0;
  try {
    overall(x, y, (i, j) => {
      const here = new Vec(j.index, u.at(i, j));
      out.set(i, j, 1);
      if (j.index === 13)
        throw new RangeError(`at ${i}, ${j.plus(1).index}: ${here.norm} on ${hp.activeGroup().size()}`);
      seen++;
    });
  } catch (error) {
    return [seen, (error as Error).message];
  }
});

onGrids("simd: a switch that matches nothing gives undefined", out =>
  overall(x, y, (i, j) => out.set(i, j, L.speed(j.index)!)),
);

onGrids("wasm: an array holds null, strings and holes", out => {
  const readings = Object.assign(JSON.parse('[1.5, null, "3", 4]') as number[], { 6: 1 });
  overall(x, y, (i, j) =>
    out.set(i, j, Number.isFinite(readings[j.index]) ? readings[j.index] : Number(readings[j.index]) + 1),
  );
});

onGrids("js: an array has a negative key", out => {
  const weights = Object.assign(new Array<number>(100).fill(1), { [-1]: 5 });
  overall(x, y, (i, j) => out.set(i, j, weights[j.index - 1]));
});

onGrids("library wasm: a plain array that grows", (out, u) => {
  const grown = [0, 0];
  for (let pass = 0; pass < 2; pass++) overall(x, y, (i, j) => void (grown[Math.abs(u.at(i, j) | 0) % 9] = j.index));
  return grown;
});

onGrids("simd: keys that look alike", out => {
  const config = { "grid": { dx: 1 }, "grid.dx": 20 };
  overall(x, y, (i, j) => out.set(i, j, config.grid.dx + config["grid.dx"]));
});

onGrids("js: a proxy is asked each time", out => {
  let next = 0;
  const ids = new Proxy({ fresh: 0 }, { get: () => next++ });
  overall(x, y, (i, j) => out.set(i, j, ids.fresh));
});

onGrids("wasm: a view of the array that is written", out => {
  const { data, offset } = out.local();
  overall(x, y, (i, j) => out.set(i, j, j.index + data[offset]));
});

onGrids("wasm: a variable that is assigned in another file", out => {
  L.resetCalls();
  overall(x, y, (i, j) => out.set(i, j, calls * counted(j.index) + L.calls));
});

onGrids("simd wasm js: one object or buffer under two names, on a later entry", (out, u) => {
  const run = (a: { n: number }, b: { n: number }, from: Float64Array, to: Float64Array) =>
    overall(x, y, (i, j) => {
      a.n += 1;
      to[j.index] = from[j.index] + 1;
      out.set(i, j, b.n + u.at(i, j));
    });
  const [one, buffer] = [{ n: 0 }, new Float64Array(50)];
  run(one, { n: 5 }, buffer, new Float64Array(45));
  run(one, one, buffer, buffer);
  run(one, one, buffer, buffer.subarray(1));
  return [one, Array.from(buffer)];
});

onGrids("simd: the function that holds the nest is called in it", out => {
  function twice(value: number, spread: boolean): number {
    if (spread) overall(x, y, (i, j) => out.set(i, j, twice(j.index, false) + value));
    return 2 * value;
  }
  twice(100, true);
});

onGrids("simd: a long chain of hashes ends in a subscript [gather]", out => {
  const table = seeded(zeros([256]), 1);
  const mix = (v: number) => Math.imul(v ^ (v >>> 16), 0x45d9f3b) + v;
  overall(x, y, (i, j) => {
    let hash = j.index;
    for (let round = 0; round < 8; round++) hash = mix(mix(mix(mix(mix(hash))))) | 0;
    out.set(i, j, table.at(hash & 255));
  });
});

onGrids("js: a location is one object under all its names", out =>
  overall(x, y, (i, j) => {
    const here = j;
    out.set(i, j, new Map([[j, 5]]).get(here) ?? -1);
  }),
);

onGrids("js: a body that turns out to return a promise", () => {
  const visit: () => void = opaque(async () => undefined);
  overall(x, () => visit());
});

probe("js: an element of the wrong kind", () => {
  const big = zeros([x], { dtype: "int64" });
  return [() => overall(x, i => big.set(i, JSON.parse('"3"'))), () => [big]];
});

onGrids("js: this.u is direct while it stays the same array", (out, u) => {
  class Solver {
    from = u;
    step(): void {
      overall(x, y, (i, j) => {
        out.set(i, j, this.from.at(i, j.plus(1)));
        if (opaque(j.index) === 30) this.from = this.from === u ? out : u;
      });
    }
  }
  new Solver().step();
});
