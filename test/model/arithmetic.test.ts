import fc from "fast-check";
import { FreeList } from "../../runtime/memory/free-list";
import { modulo, solveCongruence, squarestFactors, tripletCount } from "../../runtime/model/arithmetic";
import { BlockCyclicFormat, BlockFormat, CyclicFormat, IrregularFormat } from "../../runtime/model/format";
import type { Format } from "../../runtime/model/format";

const SETTINGS = { seed: 7, numRuns: 300 };
const between = (min: number, max: number) => fc.integer({ min, max });
const range = (count: number) => Array.from({ length: count }, (_, k) => k);
const step = between(-9, 9).filter(value => value !== 0);

/** A format, and the owner of each index by its definition. */
const formats = (extent: fc.Arbitrary<number>) =>
  fc
    .tuple(extent, between(1, 7), between(1, 6))
    .chain(([n, processes, size]) =>
      fc.constantFrom<[Format, (index: number) => number]>(
        [new BlockFormat(n, processes), index => Math.floor(index / Math.ceil(n / processes))],
        [new CyclicFormat(n, processes), index => index % processes],
        [new BlockCyclicFormat(n, processes, size), index => Math.floor(index / size) % processes],
      ),
    );
const irregular = fc
  .array(between(0, 9), { minLength: 1, maxLength: 7 })
  .map((sizes): [Format, (index: number) => number] => {
    const owners = sizes.flatMap((size, coordinate) => range(size).map(() => coordinate));
    return [new IrregularFormat(sizes), index => owners[index]];
  });
const small = fc.oneof(formats(between(0, 70)), irregular);

test("a format gives each index its owner, and numbers each owner's slots in order", () => {
  fc.assert(
    fc.property(small, ([format, owner]) => {
      const used = range(format.processes).fill(0),
        indices = range(format.extent);
      expect(indices.map(index => [format.owner(index), format.slot(index)])).toEqual(
        indices.map(index => [owner(index), used[owner(index)]++]),
      );
    }),
    SETTINGS,
  );
});

test.each([
  ["small", small, step],
  [
    "past 2^32",
    formats(fc.constant(2 ** 45 + 5)),
    fc.oneof(
      step,
      step.map(value => value * 2 ** 33 + 1),
    ),
  ],
])("runs list exactly the indices of a progression that a coordinate holds: %s", (_, cases, steps) => {
  fc.assert(
    fc.property(
      cases,
      steps,
      fc.double({ min: 0, max: 0.999, noNaN: true }),
      between(0, 60),
      ([format, owner], stride, place, wanted) => {
        const first = Math.floor(place * format.extent),
          indices = range(wanted)
            .map(k => first + k * stride)
            .filter(index => index >= 0 && index < format.extent);
        for (const coordinate of range(format.processes)) {
          const runs = format.runs(coordinate, first, stride, indices.length);
          expect(runs.filter(run => run.count === 0)).toEqual([]);
          expect(
            runs.flatMap(run =>
              range(run.count).map(k => [run.index + k * run.indexStep, run.slot + k * run.slotStep]),
            ),
          ).toEqual(indices.flatMap((index, k) => (owner(index) === coordinate ? [[k, format.slot(index)]] : [])));
        }
      },
    ),
    SETTINGS,
  );
});

test("triplets and congruences agree with counting", () => {
  fc.assert(
    fc.property(between(-20, 20), between(-20, 20), step, between(1, 24), (first, last, stride, period) => {
      expect(tripletCount(first, last, stride)).toBe(
        range(41).filter(k => (first + k * stride - last) * stride <= 0).length,
      );
      expect(solveCongruence(first, stride, last, period)).toBe(
        range(period).findIndex(k => modulo(first + k * stride - last, period) === 0),
      );
    }),
    SETTINGS,
  );
});

test("grids are as square as possible, larger extents first", () => {
  expect(
    [
      [6, 2],
      [7, 2],
      [16, 2],
      [12, 3],
      [64, 3],
      [1, 3],
    ].map(([count, parts]) => squarestFactors(count, parts)),
  ).toEqual([
    [3, 2],
    [7, 1],
    [4, 4],
    [3, 2, 2],
    [4, 4, 4],
    [1, 1, 1],
  ]);
});

test("the free list hands out the lowest span that fits", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), between(1, 20)), { maxLength: 60, size: "max" }), actions => {
      const list = new FreeList(0, 100),
        cells = new Array<string>(100).fill("."),
        taken: [number, number][] = [];
      for (const [gives, size] of actions) {
        if (gives && taken.length > 0) {
          const [[start, length]] = taken.splice(size % taken.length, 1);
          list.give(start, length);
          cells.fill(".", start, start + length);
          continue;
        }
        const start = list.take(size);
        expect(start).toBe(cells.join("").indexOf(".".repeat(size)));
        if (start < 0) continue;
        taken.push([start, size]);
        cells.fill("x", start, start + size);
      }
    }),
    { ...SETTINGS, numRuns: 100 },
  );
});
