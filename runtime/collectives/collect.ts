// Bringing elements to every process.
import { show } from "../errors/catalogue";
import { collectiveErrors } from "../errors/collectives";
import { TYPED_ARRAYS, fromStored } from "../memory/dtype";
import type { DType, Elements } from "../memory/dtype";
import { MAX_OBJECT_ELEMENTS } from "../memory/storage";
import { rowMajorStrides, volume } from "../model/arithmetic";
import { checkArray } from "../model/array";
import type { DistArray } from "../model/array";
import { Axis } from "../model/axis";
import type { Group } from "../model/group";
import { CollapsedRange } from "../model/ranges";
import { world } from "../model/world";
import type { Call } from "../transport/transport";
import { join, joinSmall, partial } from "./butterfly";
import type { Merger } from "./butterfly";
import { outsideHeap } from "./move/memory";
import { freeze, thaw } from "./move/objects";
import { transferOf } from "./move/transfer";
import type { Transfer } from "./move/transfer";
import { PlanCache } from "./plan/cache";
import { begin, callOf } from "./plan/call";
import { Layout, layoutOf } from "./plan/layout";
import { windowLink } from "./plan/links";
import type { Window } from "./plan/links";
import { routesOf } from "./plan/routes";
import type { TransferPlan } from "./remap";
import { allOrNone, cloning } from "./share";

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

export function collect(array: DistArray): Elements {
  const layout = layoutOf(checkArray("The argument of collect()", array));
  const result = flatArray(array.dtype, array.shape);
  const { call, transfer } = collects.get(layout, layout);
  begin(call);
  transfer.run(outsideHeap(result), 0, array.storage, array.offset);
  return array.dtype === "bool" ? Array.from(result as Uint8Array, stored => stored !== 0) : result;
}

const broadcasts = new PlanCache<{ call: Call; isRoot: boolean }>(src => {
  if (src.shape.length > 0) throw collectiveErrors.NOT_RANK_ZERO({ shape: show(src.shape) });
  return { call: callOf("broadcast", [src]), isRoot: src.holdsFirstCopy };
});

/** The state is whether it has the element, then the element: a number, or the two halves of a bigint. */
const HOLDER: Merger = { merge: (state, other) => void (other[0] === 1 && state.set(other)) };

export function broadcast(array: DistArray): unknown {
  const layout = layoutOf(checkArray("The argument of broadcast()", array));
  const { dtype } = array;
  const { call, isRoot } = broadcasts.get(layout, layout);
  begin(call);
  const element = isRoot ? array.storage.data[array.offset] : 0;
  if (dtype === "object")
    return thaw(
      join(
        world.active,
        allOrNone(() => (isRoot ? [freeze(element)] : [])),
        cloning(),
        (own, other) => own.concat(other),
      )[0],
    );
  partial[0] = isRoot ? 1 : 0;
  partial[1] = Number(typeof element === "bigint" ? element >> 32n : element);
  partial[2] = typeof element === "bigint" ? Number(BigInt.asUintN(32, element)) : 0;
  joinSmall(world.active, HOLDER, 3);
  return dtype === "int64" ? (BigInt(partial[1]) << 32n) + BigInt(partial[2]) : fromStored(dtype, partial[1]);
}
