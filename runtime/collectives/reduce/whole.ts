// The reductions of a whole array to one value.
import { unflatten } from "../../model/arithmetic";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import type { Results } from "./cells";
import { dotOfStretches } from "./line-dot";
import { Reduction } from "./reduction";
import type { MaskOptions } from "./reduction";

type Whole<Result> = (array: DistArray, options?: MaskOptions) => Result;

export interface Extremum {
  value: number | bigint;
  index: number[];
}

function whole<Result>(reduction: Reduction, finish: (results: Results, array: DistArray) => Result): Whole<Result> {
  return (array, options) => finish(reduction.whole(array, options), array);
}

const value = (results: Results): number | bigint => results.value(0);
const isTrue = (results: Results): boolean => results.value(0) > 0;

function extremum(results: Results, { shape }: DistArray): Extremum | undefined {
  const flat = results.index(0);
  return flat < 0 ? undefined : { value: results.value(0), index: unflatten(flat, shape) };
}

export const sum: Whole<number | bigint> = whole(new Reduction("sum", "sum"), value);
export const product: Whole<number | bigint> = whole(new Reduction("product", "product"), value);
export const maxval: Whole<number | bigint> = whole(new Reduction("maxval", "max"), value);
export const minval: Whole<number | bigint> = whole(new Reduction("minval", "min"), value);
export const all: Whole<boolean> = whole(new Reduction("all", "min", true), isTrue);
export const any: Whole<boolean> = whole(new Reduction("any", "max", true), isTrue);
export const count: Whole<number | bigint> = whole(new Reduction("count", "sum", true), value);
export const maxloc: Whole<Extremum | undefined> = whole(new Reduction("maxloc", "maxloc"), extremum);
export const minloc: Whole<Extremum | undefined> = whole(new Reduction("minloc", "minloc"), extremum);

const DOT_PRODUCT = new Reduction("dotProduct", "sum");

export function dotProduct(a: DistArray, b: DistArray): number | bigint {
  checkArray("The first argument of dotProduct()", a);
  checkArray("The second argument of dotProduct()", b);
  const quick = dotOfStretches(a, b);
  return Number.isNaN(quick) ? DOT_PRODUCT.ofProducts(a, b).value(0) : quick;
}
