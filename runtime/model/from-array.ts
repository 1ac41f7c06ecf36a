import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { toStored } from "../memory/dtype";
import { volume } from "./arithmetic";
import type { DistArray } from "./array";
import { zeros } from "./create";
import type { ArrayOptions, Dims } from "./create";
import { forEachLine } from "./lines";

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

export function fromArray(data: unknown, dims: Dims, options?: ArrayOptions): DistArray {
  const array = zeros(dims, options);
  const { dtype } = array;
  const elements = array.elements();
  const rows = rowsOf(data, array);
  const rowLength = rows[0]?.length;
  // Every process checks every value, so that all of them refuse the same data.
  if (dtype !== "object") for (const row of rows) checkValues(row, array);
  forEachLine(array, (offset, offsetStep, count, flatIndex, flatStep) => {
    const row = rows[Math.floor(flatIndex / rowLength)];
    const start = flatIndex % rowLength;
    for (let k = 0; k < count; k++) elements[offset + k * offsetStep] = toStored(dtype, row[start + k * flatStep]);
  });
  return array;
}

/** The innermost lists of `data`, in order; flat data are one such row. */
function rowsOf(data: unknown, { shape, dtype }: DistArray): ArrayLike<unknown>[] {
  const refuse = (problem: string): Error => modelErrors.BAD_DATA({ shape: show(shape), problem });
  if (shape.length === 0 && !(isList(data) && (data.length === 1 || dtype !== "object"))) return [[data]];
  if (!isList(data)) throw refuse(`they are ${show(data)}, not an array`);
  const nested = shape.length > 1 && isList(data[0]) && (dtype !== "object" || data.length === shape[0]);
  if (!nested) {
    if (data.length !== volume(shape)) throw refuse(`there are ${data.length} values, not ${volume(shape)}`);
    return [data];
  }
  let lists: unknown[] = [data];
  shape.forEach((extent, d) => {
    const wrong = lists.findIndex(list => !isList(list) || list.length !== extent);
    if (wrong >= 0) throw refuse(`${show(lists[wrong])} stands where dimension ${d} needs a list of ${extent}`);
    if (d < shape.length - 1) lists = lists.flatMap(list => Array.from(list as ArrayLike<unknown>));
  });
  return lists as ArrayLike<unknown>[];
}

function checkValues(row: ArrayLike<unknown>, { dtype }: DistArray): void {
  const length = ArrayBuffer.isView(row) ? Math.min(row.length, 1) : row.length;
  for (let k = 0; k < length; k++) {
    const kind = typeof row[k];
    if (kind !== "number" && kind !== "bigint" && kind !== "boolean")
      throw modelErrors.BAD_ELEMENT({ value: show(row[k]), dtype });
    toStored(dtype, row[k]);
  }
}
