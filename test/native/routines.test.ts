// The collectives' routines at every vector width, of which a program uses only the machine's own.
import fc from "fast-check";
import { bindRoutines, openNative, routinesSource } from "../../runtime/native";
import { normalInTails, normalOf } from "../../runtime/random/normal";

const START = 64;
const STATE = 4096;
// Sums of these have rounding errors, which a second double holds exactly.
const terms = fc.array(
  fc.oneof(
    fc.integer({ min: -999, max: 999 }),
    fc.integer().map(k => k * 2 ** 40),
  ),
  { minLength: 1200, maxLength: 1200 },
);
const total = (values: number[]): bigint => values.reduce((sum, value) => sum + BigInt(value), 0n);
const range = <T>(count: number, make: (k: number) => T): T[] => Array.from({ length: count }, (_, k) => make(k));

for (const compiler of ["gcc", "clang"]) {
  const native = openNative({ ...process.env, HPTS_CC: compiler });
  (typeof native === "string" ? test.skip : test).each([16, 32, 64])(`${compiler}, %d bytes`, vectorBytes => {
    if (typeof native === "string") throw new Error(native);
    const run = native.request(routinesSource(vectorBytes), true).poll();
    if (typeof run !== "function") throw new Error(run);
    const heap = new Float64Array(2 * STATE);
    const { dot, sums, reverse, extremes, centres } = bindRoutines(run, heap, native.addressOf(heap));
    const [counts, lengths] = [fc.integer({ min: 8, max: 60 }), fc.integer({ min: 1, max: 19 })];
    const property = fc.property(terms, counts, lengths, (values, count, length) => {
      heap.fill(NaN).set(values, START);
      for (const step of [0, 1, -1]) {
        dot(8 * START, 8 * (START + 100), step, count);
        const products = range(count, k => values[k] * (step === 0 ? 1 : values[100 + k * step]));
        const error = Number(total([heap[0], heap[1]]) - total(products));
        expect(Math.abs(error)).toBeLessThanOrEqual(heap[2]);
        expect(heap[2]).toBeLessThanOrEqual(2 ** -80 * Math.max(...products.map(Math.abs)));
      }

      expect(sums(8 * STATE, 8 * START, count + 1, count, length, 1)).toBe(0);
      const partsOf = (cell: number): number[] => [0, 2].map(slot => heap[STATE + 6 * (cell >> 1) + (cell & 1) + slot]);
      expect(range(count, cell => total(partsOf(cell)))).toEqual(
        range(count, cell => total(range(length, row => values[row * (count + 1) + cell]))),
      );

      const lines = { count, apart: length, length, step: 1, firstIndex: 0, indexStep: 1 };
      const rows = range(count, k => values.slice(k * length, (k + 1) * length));
      const least = rows.map(row => Math.min(...row));
      for (const indices of [0, 8 * (STATE + 1000)]) {
        extremes(8 * (STATE + 500), indices, 8 * START, lines, -1);
        expect([...heap.subarray(STATE + 500, STATE + 501 + count)]).toEqual([...least, NaN]);
      }
      expect([...new Int32Array(heap.buffer, 8 * (STATE + 1000), count)]).toEqual(
        rows.map((row, k) => row.indexOf(least[k])),
      );

      const to = STATE - 100 + length;
      reverse(8 * to, 8 * (START + count - 1), count);
      expect([...heap.subarray(to - 1, to + count + 1)]).toEqual([NaN, ...values.slice(0, count).reverse(), NaN]);

      const fractions = values.slice(0, count).map(value => (Math.abs(value) % 997) / 997);
      heap.set(fractions, START);
      const tails = new Int32Array(heap.buffer, 8 * STATE, centres(8 * START, 8 * STATE, count));
      for (const place of tails) heap[START + place] = normalInTails(heap[START + place]);
      expect([...heap.subarray(START, START + count)]).toEqual(fractions.map(normalOf));
    });
    fc.assert(property, { seed: vectorBytes, numRuns: 60 });
  });
}
