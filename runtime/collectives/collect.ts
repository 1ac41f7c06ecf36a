// Bringing elements to every process.
import { show } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import { TYPED_ARRAYS } from "../memory/dtype";
import type { DType, Elements, TypedArray } from "../memory/dtype";
import { MAX_OBJECT_ELEMENTS } from "../memory/storage";
import { rowMajorStrides, volume } from "../model/arithmetic";
import { checkArray } from "../model/array";
import type { DistArray } from "../model/array";
import { Axis } from "../model/axis";
import type { Group } from "../model/group";
import { CollapsedRange } from "../model/ranges";
import { world } from "../model/world";
import { checkCopies } from "./copies";
import { outsideHeap } from "./move/memory";
import { transferOf } from "./move/transfer";
import type { Transfer } from "./move/transfer";
import { PlanCache } from "./plan/cache";
import { begin, callOf } from "./plan/call";
import { Layout, layoutOf } from "./plan/layout";
import { windowLink } from "./plan/links";
import type { Window } from "./plan/links";
import { routesOf } from "./plan/routes";
import type { TransferPlan } from "./remap";
import { takeSpare } from "./spares";
import { Stretch } from "./stretch";

/** A transfer to a flat row-major array of `shape` on each member of `group`: of all of `src`, or of some windows per dimension. */
export function flatTransfer(
  src: Layout,
  shape: readonly number[],
  group: Group,
  windows?: readonly Window[][],
): Transfer {
  const strides = rowMajorStrides(shape);
  const flat = new Layout(
    src.dtype,
    group,
    shape.map((extent, d) => new Axis(new CollapsedRange(extent), strides[d], 0, 1)),
  );
  return transferOf(
    src.dtype,
    routesOf(
      flat,
      src,
      flat.axes.map((axis, d) => windowLink(axis, src.axes[d], windows?.[d])),
    ),
  );
}

export function flatArray(dtype: DType, shape: readonly number[]): Elements {
  const elements = volume(shape);
  try {
    if (elements <= MAX_OBJECT_ELEMENTS || (dtype !== "object" && dtype !== "bool"))
      return dtype === "object" ? new Array<unknown>(elements) : new TYPED_ARRAYS[dtype](elements);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
  }
  throw collectiveErrors.TOO_LARGE_TO_COLLECT({ shape: show(shape), dtype });
}

const collects = new PlanCache<TransferPlan>(src => ({
  call: callOf("collect", [src]),
  transfer: flatTransfer(src, src.shape, world.active),
}));

/** One process copies a line of up to this length without a plan. */
const SHORT = 2 ** 20;
const stretch = new Stretch();

function copyOf(dtype: DType, data: Float64Array<ArrayBuffer>, start: number, count: number): TypedArray {
  const spare = takeSpare(dtype, count) as Float64Array<ArrayBuffer> | undefined;
  if (spare === undefined) return data.slice(start, start + count);
  spare.set(count === data.length ? data : data.subarray(start, start + count));
  return spare;
}

export function collect(array: DistArray): Elements {
  const { dtype, axes, storage } = checkArray("The argument of collect()", array);
  if (world.transport.count === 1 && axes.length === 1 && dtype !== "bool" && storage.address >= 0) {
    const { start, step, count } = stretch.of(array);
    if (step === 1 && count <= SHORT) return copyOf(dtype, storage.data as Float64Array<ArrayBuffer>, start, count);
  }
  const layout = layoutOf(array);
  const result = takeSpare(dtype, volume(array.shape)) ?? flatArray(dtype, array.shape);
  const { call, transfer } = collects.get(layout, layout);
  begin(call);
  if (layout.hasCopies) checkCopies("collect", array);
  transfer.run(outsideHeap(result), 0, array.storage, array.offset);
  return array.dtype === "bool" ? Array.from(result as Uint8Array, stored => stored !== 0) : result;
}
