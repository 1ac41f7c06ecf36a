// A turn's arguments, for one arrangement of the arrays that change places.
import { tilingSetting } from "../chain/setting";
import { LEAST_BYTES, cachedBytes } from "../chain/tiles";
import { elementSize } from "../collectives/move/memory";
import { area } from "../compiled/area";
import { MOST_TABLE_BYTES } from "../compiled/chainer";
import { Column } from "../compiled/columns";
import type { LoadedKernel } from "../compiled/kernel";
import { membersOf } from "../compiled/plan";
import type { TypedArray } from "../memory/dtype";
import type { Storage } from "../memory/storage";
import type { DistArray } from "../model/array";

/**
 * The kernel's area, ready for a call; undefined if JavaScript must take the turn. `tables` is given the copies of the tables,
 * which the caller disposes of.
 */
export function imageOf(kernel: LoadedKernel, inputs: readonly unknown[], tables: Storage[]): Int32Array | undefined {
  const arrays = kernel.planner.arrays.flatMap(({ array }) => membersOf(inputs[array]));
  if (arrays.some(({ storage }) => storage.address < 0) || isForChains(kernel, arrays)) return undefined;
  const isTooLong = kernel.tables.some(({ array, dtypes }) => {
    const input = inputs[array];
    const table = (input instanceof Column ? input.data : input) as { length: number } | undefined;
    return (table?.length ?? 0) * elementSize(dtypes[0]) > MOST_TABLE_BYTES;
  });
  return isTooLong ? undefined : unlessInDoubt(arrays, () => written(kernel, inputs, tables));
}

function written(kernel: LoadedKernel, inputs: readonly unknown[], tables: Storage[]): Int32Array | undefined {
  try {
    const plan = kernel.planner.planFor(inputs);
    if (kernel.obstacleIn(plan, inputs) !== undefined) return undefined;
    kernel.prepare(plan, inputs, tables);
    return area().copyWords();
  } catch {
    // The nests as written will either succeed or throw the precise error.
    return undefined;
  }
}

/** A nest notes, as it starts, that it may leave an array's copies unequal. A turn cannot at each nest, so it must not be one that would. */
function unlessInDoubt<T>(arrays: readonly DistArray[], prepare: () => T): T | undefined {
  const before = [...new Set(arrays.map(({ copies }) => copies))].map(copies => ({ copies, ...copies }));
  for (const { copies } of before) copies.settle();
  const prepared = prepare();
  const isInDoubt = before.some(({ copies }) => copies.inDoubt);
  for (const { copies, inDoubt, writer } of before) Object.assign(copies, { inDoubt, writer });
  return isInDoubt ? undefined : prepared;
}

/** Whether its arrays are beyond the cache, and nothing in it would end a chain. */
function isForChains({ kernel }: LoadedKernel, arrays: readonly DistArray[]): boolean {
  const storages = [...new Set(arrays.map(({ storage }) => storage))];
  const bytes = storages.reduce((total, { data }) => total + (data as TypedArray).byteLength, 0);
  return (
    tilingSetting() !== "off" &&
    kernel.faults.every(fault => fault.kind !== "collective" || fault.name === "writeHalo" || fault.name === "copy") &&
    bytes > LEAST_BYTES &&
    bytes > cachedBytes(kernel.outrunsCache)
  );
}
