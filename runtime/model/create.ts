import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import { TYPED_ARRAYS, checkDType } from "../memory/dtype";
import type { DType } from "../memory/dtype";
import { catchUp } from "../memory/put-off";
import { Storage } from "../memory/storage";
import { badArgument, checkOptions } from "./arguments";
import { rowMajorStrides, volume } from "./arithmetic";
import { DistArray, checkArray } from "./array";
import { Axis } from "./axis";
import { FREE, checkWithinActive } from "./group";
import type { Group } from "./group";
import { MAX_RANK } from "./limits";
import { paddedLength } from "./padding";
import { Range, hasGhosts } from "./range";
import { CollapsedRange } from "./ranges";
import { world } from "./world";

export type Dims = readonly (Range | number)[];

export interface ArrayOptions {
  readonly dtype?: DType;
  readonly on?: Group;
}

export function zeros(dims: Dims, options?: ArrayOptions): DistArray {
  checkOptions("an array", options, ["dtype", "on"]);
  const dtype = checkDType(options?.dtype ?? "float64");
  const ranges = checkDims(dims);
  return allocate(ranges, dtype, chooseGroup(ranges, options?.on));
}

export function full(dims: Dims, value: unknown, options?: ArrayOptions): DistArray {
  return zeros(dims, options).fill(value);
}

export function zerosLike(model: DistArray, options?: Pick<ArrayOptions, "dtype">): DistArray {
  checkArray("The argument of zerosLike()", model);
  checkOptions("zerosLike()", options, ["dtype"]);
  const dtype = checkDType(options?.dtype ?? model.dtype);
  const { axes, group, storage } = model;
  // Solvers make such temporaries at every step, and these then need no look-up to find their plans.
  const isTwin = model.isWhole && dtype === model.dtype;
  const ranges = axes.map(axis => axis.range);
  const array = allocate(ranges, dtype, group, isTwin ? { axes, length: storage.stored.length } : undefined);
  if (isTwin) array.layout = model.layout;
  return array;
}

function checkDims(dims: Dims): Range[] {
  if (!Array.isArray(dims) || dims.length > MAX_RANK)
    throw badArgument(
      "The list of dimensions",
      dims,
      `an array of at most ${MAX_RANK} ranges or extents, such as [x, y]`,
    );
  const ranges: Range[] = [];
  for (let d = 0; d < dims.length; d++) {
    const dim: unknown = dims[d];
    if (!(dim instanceof Range) && typeof dim !== "number")
      throw badArgument(`Dimension ${d} of the array`, dim, "a range or an extent; for part of a range use x.sub(…)");
    ranges.push(dim instanceof Range ? dim : new CollapsedRange(dim));
  }
  return ranges;
}

function chooseGroup(ranges: readonly Range[], requested: Group | undefined): Group {
  const grid = ranges.find(range => range.dimension !== undefined)?.dimension?.grid;
  const group = checkWithinActive(
    "The new array",
    requested ?? (grid === undefined || grid === world.active.grid ? world.active : grid),
  );
  ranges.forEach((range, d) => {
    const { dimension } = range;
    if (dimension === undefined) return;
    if (dimension.grid !== group.grid)
      throw modelErrors.WRONG_GRID({
        what: `Dimension ${d}, ${range},`,
        actual: dimension.grid,
        expected: `the array's grid, ${group.grid},`,
      });
    const first = ranges.findIndex(other => other.dimension === dimension);
    if (first < d)
      throw modelErrors.DIMENSION_REUSED({
        first: `Dimension ${first}, ${ranges[first]},`,
        second: `dimension ${d}, ${range},`,
        dimension,
      });
    if (group.fixed[dimension.axis] !== FREE)
      throw modelErrors.DIMENSION_REUSED({
        first: `Dimension ${d}, ${range},`,
        second: `the restriction to ${group}`,
        dimension,
      });
  });
  return group;
}

/** A zeroed array, row-major in local storage. The ranges must suit the group. */
export function allocate(
  ranges: readonly Range[],
  dtype: DType,
  group: Group,
  { axes, length }: { axes: readonly Axis[]; length: number } = localAxes(ranges, dtype),
): DistArray {
  // Work that is put off keeps its arrays alive, so a loop that makes one in each step would hold many.
  catchUp("the making of an array");
  const elements = group.member() ? length : 0;
  try {
    return new DistArray(dtype, group, axes, new Storage(dtype, elements), 0, true);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw modelErrors.ARRAY_TOO_LARGE({
      process: world.transport.id,
      elements,
      dtype,
      shape: show(ranges.map(range => range.extent)),
    });
  }
}

/** How a member stores a new array over `ranges`, and how many elements that takes. With `dtype`, its rows may be padded. */
export function localAxes(ranges: readonly Range[], dtype?: DType): { axes: Axis[]; length: number } {
  const extents = ranges.map(localExtent);
  const lengths = extents.map(extent => extent.length);
  // Programs may rely on `local()` of an array without ghost cells being dense.
  if (dtype !== undefined && dtype !== "object" && lengths.length > 1 && ranges.some(hasGhosts))
    lengths.push(paddedLength(lengths.pop()!, TYPED_ARRAYS[dtype].BYTES_PER_ELEMENT));
  const strides = rowMajorStrides(lengths);
  return {
    axes: ranges.map((range, d) => new Axis(range, strides[d], extents[d].origin, extents[d].spacing)),
    length: volume(lengths),
  };
}

/** Which slots this process stores for a range: `length` of them from `origin`, `spacing` apart. */
function localExtent(range: Range): { length: number; origin: number; spacing: number } {
  const runs = range.localRuns();
  const first = runs[0];
  const last = runs[runs.length - 1];
  if (first === undefined) return { length: 0, origin: 0, spacing: 1 };
  if (first === last)
    return {
      length: range.ghostLo + first.count + range.ghostHi,
      origin: first.slot - range.ghostLo,
      spacing: first.count > 1 ? first.slotStep : 1,
    };
  const lastSlot = last.slot + (last.count - 1) * last.slotStep;
  return { length: Math.abs(lastSlot - first.slot) + 1, origin: first.slot, spacing: Math.sign(first.slotStep) };
}
