// One entry for all reductions: an operation, over a source's elements on every member of a group, into result cells.
import type { Group } from "../../model/group";
import { join } from "../butterfly";
import type { Operation } from "../combine";
import { cloning } from "../share";
import { Extreme, Locator } from "./extremes";
import { PRODUCT, reduceProducts } from "./product";
import { reduceStates } from "./reducer";
import type { Source } from "./reducer";
import { SUM, reduceSums } from "./sum";

export type Kind = Operation | "minloc" | "maxloc";

export const REDUCERS = {
  sum: SUM,
  product: PRODUCT,
  min: new Extreme(-1),
  max: new Extreme(1),
  minloc: new Locator(-1),
  maxloc: new Locator(1),
} as const;

/** Valid until the next reduction. */
export interface Results {
  /** The least of no elements is Infinity, and the greatest -Infinity. */
  value(cell: number): number | bigint;
  /** For minloc and maxloc; -1 without elements. */
  index(cell: number): number;
}

class NumberResults implements Results {
  constructor(
    private readonly state: Float64Array,
    private readonly width: number,
  ) {}

  value(cell: number): number {
    return this.state[cell * this.width];
  }

  index(cell: number): number {
    return this.state[cell * this.width + 1];
  }
}

export function reduceNumbers(kind: Kind, source: Source, group: Group, cells: number): Results {
  const reducer = REDUCERS[kind];
  const state =
    kind === "sum"
      ? reduceSums(source, group, cells)
      : kind === "product"
        ? reduceProducts(source, group, cells)
        : reduceStates(reducer, source, group, cells);
  return new NumberResults(state, reducer.empty.length);
}

interface BigintState {
  readonly values: (bigint | number)[];
  readonly indices: number[];
}

export function reduceBigints(kind: Kind, source: Source, group: Group, cells: number): Results {
  const greatest = kind === "max" || kind === "maxloc";
  const fold = ({ values, indices }: BigintState, cell: number, value: bigint, index: number): void => {
    const held = values[cell] as bigint;
    if (kind === "sum") values[cell] = held + value;
    else if (kind === "product") values[cell] = held * value;
    else if (value === held ? index < indices[cell] : value > held === greatest)
      [values[cell], indices[cell]] = [value, index];
  };
  const empty = kind === "sum" ? 0n : kind === "product" ? 1n : greatest ? -Infinity : Infinity;
  const own: BigintState = {
    values: new Array<bigint | number>(cells).fill(empty),
    indices: new Array<number>(cells).fill(-1),
  };
  source.run(line => {
    const { values, start, count, cell, cellStep, index, indexStep, factors, otherStart } = line;
    for (let k = 0; k < count; k++) {
      if (!line.counts(k)) continue;
      const value = values[start + k] as bigint;
      fold(
        own,
        cell + k * cellStep,
        factors === undefined ? value : value * (factors.data[otherStart + k] as bigint),
        index + k * indexStep,
      );
    }
  });
  const { values, indices } = join(group, own, cloning(), (state, other) => {
    other.values.forEach((value, cell) => typeof value === "bigint" && fold(state, cell, value, other.indices[cell]));
    return state;
  });
  return { value: cell => values[cell], index: cell => indices[cell] };
}
