// The greatest element (sign 1) or the least (sign -1).
import { kernels } from "../kernels";
import { bulkOf } from "./reducer";
import type { Reducer } from "./reducer";
import type { Line } from "./scan";

/** As Math.max and Math.min: NaN wins, and -0 is below 0. */
export class Extreme implements Reducer {
  readonly empty: readonly number[];

  constructor(private readonly sign: 1 | -1) {
    this.empty = [-sign * Infinity];
  }

  add(state: Float64Array, line: Line): void {
    const { values, address, start, count, cell, cellStep } = line;
    const { sign } = this;
    const bulk = bulkOf(line);
    if (bulk > 0) this.fold(state, cell, sign * kernels().greatest(address + 8 * start, line.maskAddress, bulk, sign));
    for (let k = bulk, at = cell + k * cellStep; k < count; k++, at += cellStep) {
      const value = (values as Float64Array)[start + k];
      if (!(sign * value < sign * state[at]) && line.counts(k)) this.fold(state, at, value);
    }
  }

  merge(state: Float64Array, other: Float64Array, at: number): void {
    this.fold(state, at, other[at]);
  }

  private fold(state: Float64Array, at: number, value: number): void {
    state[at] = this.sign > 0 ? Math.max(state[at], value) : Math.min(state[at], value);
  }
}

/** The state is a value and its index, or -1. NaN wins, and of equal values the lowest index does. */
export class Locator implements Reducer {
  readonly empty: readonly number[];

  constructor(private readonly sign: 1 | -1) {
    this.empty = [-sign * Infinity, -1];
  }

  add(state: Float64Array, line: Line): void {
    const { address, start, count, cell, cellStep, index, indexStep } = line;
    const values = line.values as Float64Array;
    const { sign } = this;
    const bulk = bulkOf(line);
    const best = bulk > 0 ? sign * kernels().greatest(address + 8 * start, line.maskAddress, bulk, sign) : NaN;
    if (bulk > 0 && !(sign * best < sign * state[2 * cell])) {
      let k = 0;
      while (k < bulk && !((values[start + k] === best || Number.isNaN(values[start + k])) && line.counts(k))) k++;
      if (k < bulk) this.fold(state, 2 * cell, values[start + k], index + k * indexStep);
    }
    for (let k = bulk; k < count; k++)
      if (line.counts(k)) this.fold(state, 2 * (cell + k * cellStep), values[start + k], index + k * indexStep);
  }

  merge(state: Float64Array, other: Float64Array, at: number): void {
    if (other[at + 1] >= 0) this.fold(state, at, other[at], other[at + 1]);
  }

  private fold(state: Float64Array, at: number, value: number, index: number): void {
    const best = state[at];
    if (this.sign * value < this.sign * best) return;
    const tied = value === best || (Number.isNaN(value) && Number.isNaN(best));
    if (tied ? state[at + 1] >= 0 && state[at + 1] < index : Number.isNaN(best)) return;
    state[at] = value;
    state[at + 1] = index;
  }
}
