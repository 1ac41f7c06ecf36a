// Moves elements between a list and the places in a table that its targets name, within one process.
import { host } from "../../host";
import type { DType } from "../../memory/dtype";
import { combine } from "../combine";
import type { Operation } from "../combine";
import { elementSize } from "../move/memory";
import type { Memory } from "../move/memory";
import { indexedKernels } from "./kernels";

/** Item k starts at element `start + k * step` of the memory. */
export interface Strided {
  readonly memory: Memory;
  readonly start: number;
  readonly step: number;
}

export const stridedFrom = (memory: Memory, start = 0, step = 1): Strided => ({ memory, start, step });

const inHeap = (list: Strided, table: Strided, targets: Memory): boolean =>
  list.memory.address >= 0 && table.memory.address >= 0 && targets.address >= 0;

/** `list[k] = table[targets[first + k]]` for items of `width` elements. A negative target is passed over. */
export function pickInto(
  dtype: DType,
  list: Strided,
  table: Strided,
  targets: Memory,
  first: number,
  count: number,
  width = 1,
): void {
  if (count === 0) return;
  const size = elementSize(dtype);
  if (inHeap(list, table, targets)) return run("pick", width * size, size, list, table, targets, first, count);
  const [to, from] = [list.memory.data, table.memory.data];
  for (let k = 0; k < count; k++) {
    const target = targets.data[first + k] as number;
    for (let w = 0; target >= 0 && w < width; w++)
      to[list.start + k * list.step + w] = from[table.start + target * table.step + w];
  }
}

/** What the kernel can do, in its order: an operation or a plain store, and the dtypes for which its bits are right. */
const FOLDS = [
  "sum float64",
  "sum int32 uint32",
  "store float64 int64",
  "store float32 int32 uint32",
  "store int16 uint16",
  "store int8 uint8 bool",
  "sum int64",
  "sum int16 uint16",
  "sum int8 uint8",
  "product float64",
  "min float64",
  "max float64",
  "sum float32",
  "product float32",
  "min float32",
  "max float32",
  "min int32",
  "max int32",
];

const NATIVE_FOLDS = 4;
/** In bytes. Prefetching only slows the reading of a smaller one. */
const CACHED_TABLE = 1 << 18;

const KINDS: Record<string, Partial<Record<string, number>>> = {};
FOLDS.forEach((entry, kind) => {
  const [operation, ...dtypes] = entry.split(" ");
  for (const dtype of dtypes) (KINDS[operation] ??= {})[dtype] = kind;
});

/** Stores `list[k]` in `table[targets[first + k]]`, or folds it in, for each k in turn. A negative target is passed over. */
export function foldFrom(
  dtype: DType,
  operation: Operation | undefined,
  list: Strided,
  table: Strided,
  targets: Memory,
  first: number,
  count: number,
): void {
  if (count === 0) return;
  const kind = KINDS[operation ?? "store"][dtype];
  if (kind !== undefined && inHeap(list, table, targets))
    return run("fold", kind, elementSize(dtype), list, table, targets, first, count);
  const [from, to] = [list.memory.data as number[], table.memory.data as number[]];
  for (let k = 0; k < count; k++) {
    const target = targets.data[first + k] as number;
    if (target < 0) continue;
    const at = table.start + target * table.step;
    const given = from[list.start + k * list.step];
    const value = operation === undefined ? given : combine(operation, to[at], given);
    to[at] = dtype === "bool" && value !== 0 ? 1 : value;
  }
}

function run(
  kernel: "pick" | "fold",
  how: number,
  size: number,
  list: Strided,
  table: Strided,
  targets: Memory,
  first: number,
  count: number,
): void {
  const hasRoutine = kernel === "pick" ? how === 4 || how === 8 : how < NATIVE_FOLDS;
  const routines = hasRoutine ? host.routinesFor(count) : undefined;
  (routines ?? indexedKernels())[kernel](
    how,
    list.memory.address + list.start * size,
    list.step * size,
    table.memory.address + table.start * size,
    table.step * size,
    targets.address + 4 * first,
    count,
    table.memory.data.length * size > CACHED_TABLE ? 1 : 0,
  );
}
