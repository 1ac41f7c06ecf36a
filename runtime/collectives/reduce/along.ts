// The reductions along one dimension, to a new array over the others.
import { collectiveErrors } from "../../errors/collectives";
import type { DType } from "../../memory/dtype";
import { Storage } from "../../memory/storage";
import { DistArray } from "../../model/array";
import { allocate, localAxes } from "../../model/create";
import { forEachLine } from "../../model/lines";
import { convertDense } from "../move/dense";
import { allOrNone } from "../share";
import type { Kind, Results } from "./cells";
import { reduceKernels } from "./kernels";
import { finiteFor, isInteger } from "./limits";
import { Reduction } from "./reduction";
import type { MaskOptions } from "./reduction";
import { StoredResults } from "./tiled-results";

type Along<Result = DistArray> = (array: DistArray, dim: number, options?: MaskOptions) => Result;

/** Makes the array of results, given its dtype and how to get the element of a cell. */
type Tabulate = (dtype: DType, element: (results: Results, cell: number) => unknown, part?: "indices") => DistArray;

export interface Extrema {
  value: DistArray;
  index: DistArray;
}

function along<Result>(reduction: Reduction, finish: (tabulate: Tabulate, dtype: DType) => Result): Along<Result> {
  return (array, dim, options) => {
    const results = reduction.along(array, dim, options);
    return finish((dtype, element, part) => {
      const ranges = array.axes.toSpliced(dim, 1).map(axis => axis.range);
      if (results instanceof StoredResults) {
        const storage = converted(results[part ?? "values"]!, dtype, options?.mask !== undefined);
        return new DistArray(dtype, array.group, localAxes(ranges).axes, storage, 0, true);
      }
      const table = allocate(ranges, dtype, array.group);
      const data = table.elements();
      forEachLine(table, (offset, step, count) => {
        for (let k = 0; k < count; k++) data[offset + k * step] = element(results!, offset + k * step);
      });
      return table;
    }, array.dtype);
  };
}

/** Only a mask can leave a line of integers without elements, and so with an infinity. */
function converted(numbers: Storage, dtype: DType, masked: boolean): Storage {
  if (numbers.data instanceof Int32Array) return numbers;
  const data = numbers.data as Float64Array;
  // A block of the heap is whole cache lines, so it has room for the kernel's last pair.
  const integers = dtype === "int32" ? new Storage(dtype, data.length, false) : undefined;
  if (integers !== undefined && integers.address >= 0) {
    reduceKernels().saturate(integers.address, numbers.address, data.length);
    numbers.dispose();
    return integers;
  }
  if (masked && isInteger(dtype)) {
    const [least, greatest] = [-Infinity, Infinity].map(limit => finiteFor(dtype, limit) as number);
    for (let k = 0; k < data.length; k++) data[k] = Math.max(least, Math.min(greatest, data[k]));
  }
  return convertDense(numbers, "float64", dtype === "bool" ? "uint8" : dtype);
}

const value = (results: Results, cell: number): number | bigint => results.value(cell);
const extremes = (tabulate: Tabulate, dtype: DType): DistArray =>
  tabulate(dtype, (results, cell) => finiteFor(dtype, results.value(cell)));
const truths = (tabulate: Tabulate): DistArray =>
  tabulate("bool", (results, cell) => (results.value(cell) > 0 ? 1 : 0));
const extrema = (tabulate: Tabulate, dtype: DType): Extrema => ({
  value: extremes(tabulate, dtype),
  index: tabulate("int32", (results, cell) => results.index(cell), "indices"),
});

function widened(operation: string, kind: Kind): Along {
  const fitted = (results: Results, cell: number): bigint => {
    const exact = results.value(cell) as bigint;
    if (BigInt.asIntN(64, exact) !== exact)
      throw collectiveErrors.RESULT_OVERFLOW({ operation, value: exact, dtype: "int64" });
    return exact;
  };
  return along(new Reduction(operation, kind), (tabulate, dtype) =>
    dtype === "int64" ? allOrNone(() => tabulate(dtype, fitted)) : tabulate("float64", value),
  );
}

export const sumDim: Along = widened("sumDim", "sum");
export const productDim: Along = widened("productDim", "product");
export const maxvalDim: Along = along(new Reduction("maxvalDim", "max"), extremes);
export const minvalDim: Along = along(new Reduction("minvalDim", "min"), extremes);
export const allDim: Along = along(new Reduction("allDim", "min", true), truths);
export const anyDim: Along = along(new Reduction("anyDim", "max", true), truths);
export const countDim: Along = along(new Reduction("countDim", "sum", true), tabulate => tabulate("int32", value));
export const maxlocDim: Along<Extrema> = along(new Reduction("maxlocDim", "maxloc"), extrema);
export const minlocDim: Along<Extrema> = along(new Reduction("minlocDim", "minloc"), extrema);
