// The arguments that the loaders and the savers have in common.
import { checkCopies } from "../collectives/copies";
import { begin, callOf } from "../collectives/plan/call";
import { layoutOf } from "../collectives/plan/layout";
import { HptsError, show } from "../errors/catalogue";
import { ioErrors } from "../errors/io";
import { checkDType } from "../memory/dtype";
import type { BinaryDType, DType, TypedArray } from "../memory/dtype";
import { badArgument, checkOptions } from "../model/arguments";
import { checkArray } from "../model/array";
import type { DistArray } from "../model/array";
import { zeros } from "../model/create";
import type { ArrayOptions, Dims } from "../model/create";
import { FREE, checkWithinActive } from "../model/group";
import type { Call } from "../transport/transport";
import { onAll } from "./together";

export type Layout = (shape: number[]) => Dims;
export type NumericArray = DistArray & { readonly dtype: BinaryDType; elements(): TypedArray };

function checkNumeric(what: string, dtype: DType): BinaryDType {
  if (dtype === "object") throw ioErrors.OBJECT_FILE({ what });
  return dtype;
}

/** Returns the dtype to load. */
export function checkLoad(
  what: string,
  layout: unknown,
  options: ArrayOptions | undefined,
  otherOptions: readonly string[] = [],
): BinaryDType {
  if (typeof layout !== "function")
    throw badArgument(
      `The layout of ${what}`,
      layout,
      "a function from the file's shape to dimensions, such as ([n, m]) => [new BlockRange(n, p.dim(0)), m]",
    );
  checkOptions(what, options, ["dtype", "on", ...otherOptions]);
  return checkNumeric(what, checkDType(options?.dtype ?? "float64"));
}

/** Collective: the zeroed array that a file of this shape is loaded into. */
export function layOut(
  call: Call,
  file: string,
  shape: readonly number[],
  layout: Layout,
  options: ArrayOptions | undefined,
): NumericArray {
  const dims = applyLayout(file, shape, layout);
  if (Array.isArray(dims)) {
    const actual = dims.map(dim => (typeof dim === "number" ? dim : dim?.extent));
    if (actual.join() !== shape.join() || actual.length !== shape.length)
      throw ioErrors.LAYOUT_SHAPE({ file, shape: show(shape), actual: show(actual) });
  }
  return onAll(call, () => zeros(dims, { dtype: options?.dtype, on: options?.on })) as NumericArray;
}

/** A layout for a higher rank passes `undefined` to a range; that is the file's fault, so the error names it. */
function applyLayout(file: string, shape: readonly number[], layout: Layout): Dims {
  try {
    return layout([...shape]);
  } catch (cause) {
    if (!(cause instanceof HptsError) || cause.code !== "HPTS_BAD_ARGUMENT") throw cause;
    throw ioErrors.LAYOUT_FAILED({ file, shape: show(shape), problem: cause.message }, { cause });
  }
}

export function checkSaved(what: string, value: unknown): NumericArray {
  const array = checkArray(`The array of ${what}`, value);
  checkNumeric(what, array.dtype);
  checkWithinActive(what, array.group);
  if (layoutOf(array).hasCopies) {
    const operation = what.replace("()", "");
    begin(callOf(operation, [layoutOf(array)]));
    checkCopies(operation, array);
  }
  return array as NumericArray;
}

export function checkTable(what: string, value: unknown): NumericArray {
  const array = checkSaved(what, value);
  if (array.shape.length !== 2) throw ioErrors.FILE_RANK({ what, shape: show(array.shape) });
  return array;
}

/** The first copy of a replicated array, which is the one that is saved. */
export function firstCopy(array: NumericArray): NumericArray {
  const unused = array.group.grid.dimensions.filter(
    dimension =>
      array.group.fixed[dimension.axis] === FREE && array.axes.every(axis => axis.range.dimension !== dimension),
  );
  return array.view(
    unused.reduce((group, dimension) => group.slice(dimension, 0), array.group),
    array.axes,
    array.offset,
  ) as NumericArray;
}

/** What all processes must agree on about an array. */
export const signatureOf = (array: DistArray): string =>
  [array.dtype, array.group.signature, ...array.axes.map(axis => axis.range.signature)].join(";");
