// Correctly rounded products. They are formed in twice the precision of a float64 and with an exponent of their own,
// so that nothing overflows on the way; where that leaves the rounding open, they are formed again in bigints.
import type { Group } from "../../model/group";
import { longProducts } from "./long-product";
import { reduceStates, sumError } from "./reducer";
import type { Reducer, Source } from "./reducer";

/** The product is `(HIGH + LOW) * STEP ** STEPS`, after INEXACT rounded multiplications. A zero, an infinity or a NaN is all in HIGH. */
const HIGH = 0;
const LOW = 1;
const STEPS = 2;
const INEXACT = 3;
const WIDTH = 4;
/** More than the relative error of one multiplication. */
const ERROR = 2 ** -100;
const STEP = 2 ** 200;
const SPLITTER = 2 ** 27 + 1;

/** The rounding error of `product = a * b`, exactly, from the halves of the factors. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const aLow = a - aHigh;
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

const isOrdinary = (value: number): boolean => value !== 0 && Number.isFinite(value);

function multiply(state: Float64Array, at: number, high: number, low: number, steps: number, inexact: number): void {
  const own = state[at + HIGH];
  if (!isOrdinary(own) || !isOrdinary(high)) {
    state[at + HIGH] = own * high;
    state[at + LOW] = state[at + STEPS] = state[at + INEXACT] = 0;
    return;
  }
  for (; Math.abs(high) > STEP; steps++) high /= STEP;
  for (; Math.abs(high) < 1 / STEP; steps--) high *= STEP;
  const product = own * high;
  const rest = productError(own, high, product) + (own * low + state[at + LOW] * high);
  const sum = product + rest;
  const excess = Math.abs(sum) > STEP ? 1 : Math.abs(sum) < 1 / STEP ? -1 : 0;
  const scale = excess === 0 ? 1 : excess > 0 ? 1 / STEP : STEP;
  state[at + INEXACT] += inexact + (low !== 0 || state[at + LOW] !== 0 ? 1 : 0);
  state[at + HIGH] = sum * scale;
  state[at + LOW] = sumError(product, rest, sum) * scale;
  state[at + STEPS] += steps + excess;
}

export const PRODUCT: Reducer = {
  empty: [1, 0, 0, 0],
  add(state, line) {
    const { values, start, count, cell, cellStep } = line;
    for (let k = 0; k < count; k++)
      if (line.counts(k)) multiply(state, (cell + k * cellStep) * WIDTH, (values as Float64Array)[start + k], 0, 0, 0);
  },
  merge: (state, other, at) =>
    multiply(state, at, other[at + HIGH], other[at + LOW], other[at + STEPS], other[at + INEXACT]),
};

function scaled(value: number, steps: number): number {
  for (; steps !== 0 && isOrdinary(value); steps -= Math.sign(steps)) value *= steps > 0 ? STEP : 1 / STEP;
  return value;
}

function isOpen(state: Float64Array, at: number): boolean {
  const high = state[at + HIGH];
  const low = state[at + LOW];
  const steps = state[at + STEPS];
  const margin = Math.abs(high) * state[at + INEXACT] * ERROR;
  if (!isOrdinary(high) || (low === 0 && margin === 0)) return false;
  // A subnormal result would be rounded twice.
  const subnormal = Math.abs(scaled(high, steps)) <= 2 ** -1022 && scaled(4 * high, steps) !== 0;
  return subnormal || high + (low + margin) !== high || high + (low - margin) !== high;
}

/** States that start with each cell's product. */
export function reduceProducts(source: Source, group: Group, cells: number): Float64Array {
  const state = reduceStates(PRODUCT, source, group, cells);
  const open: number[] = [];
  for (let cell = 0; cell < cells; cell++) {
    if (isOpen(state, cell * WIDTH)) open.push(cell);
    else state[cell * WIDTH] = scaled(state[cell * WIDTH + HIGH], state[cell * WIDTH + STEPS]);
  }
  if (open.length > 0)
    longProducts(source, group, open).forEach(
      (magnitude, k) => (state[open[k] * WIDTH] = Math.sign(state[open[k] * WIDTH]) * magnitude),
    );
  return state;
}
