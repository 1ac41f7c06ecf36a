// Correctly rounded sums. A compensated sum with a bound on its error nearly always settles the rounding;
// where it does not, the elements are read again and added exactly.
import { host } from "../../host";
import type { Group } from "../../model/group";
import { kernels } from "../kernels";
import { EXACT_SUM, addExactly, roundExact } from "./exact-sum";
import { bulkOf, reduceStates, sumError } from "./reducer";
import type { Reducer, Source } from "./reducer";
import { mergeSums, settleSums } from "./sum-lists";

/** The true sum is within BOUND of HIGH + LOW. */
const HIGH = 0;
const LOW = 1;
const BOUND = 2;
const WIDTH = 3;

export function addTerm(state: Float64Array, at: number, value: number): void {
  const high = state[at + HIGH];
  const sum = high + value;
  state[at + HIGH] = sum;
  addLow(state, at, sumError(high, value, sum));
}

function addLow(state: Float64Array, at: number, value: number): void {
  const low = state[at + LOW];
  const sum = low + value;
  state[at + LOW] = sum;
  state[at + BOUND] += Math.abs(sumError(low, value, sum));
}

export const SUM: Reducer = {
  empty: [0, 0, 0],

  add(state, line) {
    const { address, start, count, cell, cellStep, factors, otherStart } = line;
    const bulk = bulkOf(line);
    if (bulk > 0) {
      const { sum, results } = kernels();
      const at = cell * WIDTH;
      const factorsAt = factors === undefined ? 0 : factors.address + 8 * otherStart;
      const routines = line.maskAddress === 0 ? host.routinesFor(count) : undefined;
      if (routines !== undefined) {
        routines.dot(address + 8 * start, factorsAt, factors === undefined ? 0 : 1, count);
        addTerm(state, at, results[HIGH]);
        addLow(state, at, results[LOW]);
        state[at + BOUND] += results[BOUND];
        return;
      }
      sum(address + 8 * start, factorsAt, line.maskAddress, bulk);
      for (let lane = 0; lane < 4; lane++) {
        addTerm(state, at, results[lane]);
        addLow(state, at, results[4 + lane]);
      }
      state[at + BOUND] += (results[8] + results[9]) * bulk * 2 ** -53;
    }
    for (let k = bulk; k < count; k++) addTerm(state, (cell + k * cellStep) * WIDTH, line.term(k));
  },

  mergeAll: mergeSums,

  merge(state, other, at) {
    const a = state[at + HIGH];
    const b = other[at + HIGH];
    state[at + HIGH] = a + b;
    state[at + BOUND] += other[at + BOUND];
    addLow(state, at, other[at + LOW]);
    addLow(state, at, sumError(a, b, a + b));
  },
};

/** The correctly rounded sum, or NaN if the state leaves it open, as it does after an overflow, an infinity or a NaN. */
export function settle(state: Float64Array, at: number): number {
  const high = state[at + HIGH];
  const low = state[at + LOW];
  const bound = state[at + BOUND];
  const sum = high + low;
  if (bound === 0 && Number.isFinite(sum)) return sum;
  // The margin also covers the rounding of the bound and of this test.
  const rest = sumError(high, low, sum);
  const margin = 2 * bound + Math.abs(rest) * 2 ** -50;
  return sum + (rest + margin) === sum && sum + (rest - margin) === sum ? sum : NaN;
}

/** States that start with each cell's sum. */
export function reduceSums(source: Source, group: Group, cells: number): Float64Array {
  const state = reduceStates(SUM, source, group, cells);
  const open: number[] = [];
  const someOpen = settleSums(state);
  for (let cell = 0; someOpen !== false && cell < cells; cell++) {
    if (someOpen === undefined) state[cell * WIDTH] = settle(state, cell * WIDTH);
    if (Number.isNaN(state[cell * WIDTH])) open.push(cell);
  }
  // An exact state is large, so only some cells have one at a time.
  const batch = Math.max(4096, Math.ceil(cells / 16));
  for (let first = 0; first < open.length; first += batch) {
    const chosen = open.slice(first, first + batch);
    exactSums(source, group, cells, chosen).forEach((sum, k) => (state[chosen[k] * WIDTH] = sum));
  }
  return state;
}

export function exactSums(source: Source, group: Group, cells: number, chosen: readonly number[]): number[] {
  const width = EXACT_SUM.empty.length;
  const places = new Int32Array(cells).fill(-1);
  chosen.forEach((cell, k) => (places[cell] = k));
  const add: Reducer["add"] = (state, line) => {
    const { count, cell, cellStep } = line;
    for (let k = 0; k < count; k++) {
      const place = places[cell + k * cellStep];
      if (place >= 0) addExactly(state, place * width, line.term(k));
    }
  };
  const state = reduceStates(
    { ...EXACT_SUM, add },
    source.only?.(cell => places[cell] >= 0) ?? source,
    group,
    chosen.length,
  );
  return chosen.map((_, k) => roundExact(state, k * width));
}
