// Products in twice the precision of a float64 and with an exponent of their own, so that nothing overflows on the way.
import { sumError } from "./reducer";
import type { Reducer } from "./reducer";

/** The product is `(HIGH + LOW) * STEP ** STEPS`. A zero, an infinity or a NaN is all in HIGH. */
const HIGH = 0, LOW = 1, STEPS = 2, WIDTH = 3;
const STEP = 2 ** 200;
const SPLITTER = 2 ** 27 + 1;

/** The rounding error of `product = a * b`, exactly, from the halves of the factors. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a), aLow = a - aHigh;
  const bHigh = SPLITTER * b - (SPLITTER * b - b), bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

const isOrdinary = (value: number): boolean => value !== 0 && Number.isFinite(value);

function multiply(state: Float64Array, at: number, high: number, low: number, steps: number): void {
  const own = state[at + HIGH];
  if (!isOrdinary(own) || !isOrdinary(high)) {
    state[at + HIGH] = own * high;
    state[at + LOW] = state[at + STEPS] = 0;
    return;
  }
  for (; Math.abs(high) > STEP; steps++) high /= STEP;
  for (; Math.abs(high) < 1 / STEP; steps--) high *= STEP;
  const product = own * high, rest = productError(own, high, product) + (own * low + state[at + LOW] * high), sum = product + rest;
  const excess = Math.abs(sum) > STEP ? 1 : Math.abs(sum) < 1 / STEP ? -1 : 0, scale = excess === 0 ? 1 : excess > 0 ? 1 / STEP : STEP;
  state[at + HIGH] = sum * scale;
  state[at + LOW] = sumError(product, rest, sum) * scale;
  state[at + STEPS] += steps + excess;
}

export const PRODUCT: Reducer = {
  empty: [1, 0, 0],
  add(state, { values, start, count, cell, cellStep }) {
    for (let k = 0; k < count; k++) multiply(state, (cell + k * cellStep) * WIDTH, (values as Float64Array)[start + k], 0, 0);
  },
  merge: (state, other, at) => multiply(state, at, other[at + HIGH], other[at + LOW], other[at + STEPS]),
};

export function roundProduct(state: Float64Array, at: number): number {
  let value = state[at + HIGH];
  for (let steps = state[at + STEPS]; steps !== 0 && isOrdinary(value); steps -= Math.sign(steps)) value *= steps > 0 ? STEP : 1 / STEP;
  return value;
}
