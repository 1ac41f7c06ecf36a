// Joins one list from each process, element by element: `allReduce` of arrays, and `reduceCopies`.
import { collectiveErrors } from "../../errors/collectives";
import { TYPED_ARRAYS } from "../../memory/dtype";
import type { TypedArray } from "../../memory/dtype";
import { badArgument } from "../../model/arguments";
import { checkArray } from "../../model/array";
import type { DistArray } from "../../model/array";
import type { Group } from "../../model/group";
import { world } from "../../model/world";
import { join } from "../butterfly";
import { checkNumeric } from "../checks";
import { checkOperation } from "../combine";
import type { Operation } from "../combine";
import { loadDense, storeDense } from "../move/dense";
import { outsideHeap } from "../move/memory";
import { begin, callOf } from "../plan/call";
import { layoutOf } from "../plan/layout";
import { allOrNone } from "../share";
import { reduceBigints, reduceNumbers } from "./cells";
import { FLOATS } from "./reducer";
import type { Source } from "./reducer";
import { Line } from "./scan";

export type List = TypedArray | BigUint64Array | Uint8ClampedArray | number[];

export const isList = (value: unknown): value is List =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));

export function allReduceList(values: List, operation: Operation): List {
  if (Array.isArray(values) && values.findIndex(value => typeof value !== "number") >= 0)
    throw badArgument("The value of allReduce()", values, "a typed array, or an array of nothing but numbers");
  const kind = Array.isArray(values) ? "Array" : values[Symbol.toStringTag];
  begin(callOf("allReduce", [], `${kind}(${values.length}), "${operation}"`));
  const joined = joinLists(values, operation, world.active);
  if (Array.isArray(values)) return Array.from(joined as Float64Array);
  // A Buffer's own `slice` would share its memory.
  return fitted("allReduce", joined, Uint8Array.prototype.slice.call(values), kind);
}

export function reduceCopies(array: DistArray, operation: Operation): DistArray {
  const layout = layoutOf(checkArray("The first argument of reduceCopies()", array));
  checkOperation("The operation of reduceCopies()", operation);
  checkNumeric("reduceCopies", "the array", layout);
  begin(callOf("reduceCopies", [layout], `"${operation}"`));
  if (!layout.hasCopies) return array;
  const { dtype } = array;
  const dense = loadDense(array);
  const values = dense.data as TypedArray;
  // Of truth values, a sum is whether any holds.
  const joining = dtype === "bool" && operation === "sum" ? "max" : operation;
  const joined = array.group.member() ? joinLists(values, joining, array.ownCopies()) : [];
  const fit = (): TypedArray => fitted("reduceCopies", joined, values, dtype);
  const result = dtype === "float64" || dtype === "float32" ? fit() : allOrNone(fit);
  storeDense(array, outsideHeap(result));
  dense.dispose();
  array.noteEqualCopies();
  array.noteWrite(array.group);
  return array;
}

const isReal = (values: List): boolean =>
  Array.isArray(values) || values instanceof TYPED_ARRAYS.float64 || values instanceof TYPED_ARRAYS.float32;

function joinLists(values: List, operation: Operation, group: Group): Float64Array | bigint[] {
  const { length } = values;
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    const results = reduceBigints(operation, cellsOf(values), group, length);
    return Array.from({ length }, (_, cell) => results.value(cell) as bigint);
  }
  const numbers = new Float64Array(values);
  const roundsOnce = group.size() <= 2 || (operation === "sum" ? !isReal(values) : operation !== "product");
  if (roundsOnce) return join(group, numbers, FLOATS, MERGERS[operation]);
  const results = reduceNumbers(operation, cellsOf(numbers), group, length);
  for (let cell = 0; cell < length; cell++) numbers[cell] = results.value(cell) as number;
  return numbers;
}

function cellsOf(values: ArrayLike<unknown>): Source {
  return { run: read => read(Object.assign(new Line(), { values, count: values.length, cellStep: 1 })) };
}

const MERGERS: Record<Operation, (own: Float64Array, other: Float64Array) => Float64Array> = {
  sum(own, other) {
    // A zero sum is +0, as from `sum`.
    for (let k = 0; k < own.length; k++) own[k] = own[k] + other[k] + 0;
    return own;
  },
  product(own, other) {
    for (let k = 0; k < own.length; k++) own[k] *= other[k];
    return own;
  },
  min(own, other) {
    for (let k = 0; k < own.length; k++) own[k] = Math.min(own[k], other[k]);
    return own;
  },
  max(own, other) {
    for (let k = 0; k < own.length; k++) own[k] = Math.max(own[k], other[k]);
    return own;
  },
};

/** Stores the results in `target`, and refuses an integer that would wrap. */
function fitted<Target extends List>(
  operation: string,
  results: Float64Array | bigint[],
  target: Target,
  dtype: string,
): Target {
  (target as Float64Array).set(results as Float64Array);
  if (isReal(target)) return target;
  for (let k = 0; k < results.length; k++)
    if (target[k] !== results[k]) throw collectiveErrors.JOIN_OVERFLOW({ operation, value: results[k], dtype });
  return target;
}
