// Brings a block of elements, row after row, to scratch space in the form that a reduction wants.
import type { DType, TypedArray } from "../../memory/dtype";
import type { DistArray } from "../../model/array";
import { Scratch, elementSize } from "../move/memory";
import type { Memory } from "../move/memory";
import { copyRows } from "../move/move";
import { KERNEL_TYPES, reduceKernels } from "./kernels";

/** The tracks of a scan: the array, its mask or factors, the result cell and the index. */
export const VALUE = 0;
export const OTHER = 1;
export const CELL = 2;
export const INDEX = 3;
export const NOTHING: Memory = { data: [], address: -1 };

/** The dtype wanted. With "truth", each element is the float64 0 or 1. */
type Form = DType | "truth";

class Loaded {
  memory = NOTHING;
  start = 0;
  private readonly raw = new Scratch();
  private readonly wide = new Scratch();

  load(array: DistArray, offset: number, rowStep: number, step: number, rows: number, count: number, as: Form): void {
    const { dtype, storage } = array;
    this.memory = storage;
    this.start = offset;
    if (step !== 1 || (rows > 1 && rowStep !== count)) {
      this.memory = this.raw.reserve(dtype, rows * count);
      this.start = 0;
      copyRows(elementSize(dtype), this.memory, 0, count, 1, storage, offset, rowStep, step, rows, count);
    }
    if (as !== dtype) this.widen(dtype, as, rows * count, undefined, 0);
  }

  /** Converts the block to float64s, with `neutral` where the mask's block is false. */
  widen(dtype: DType, as: Form, length: number, mask: Loaded | undefined, neutral: number): void {
    const { memory, start } = this;
    const { data, address } = memory;
    // The kernel writes four at a time.
    const wide = this.wide.reserve("float64", (length + 3) & ~3);
    const tested = as === "truth" && dtype !== "bool";
    if (!tested && address >= 0 && wide.address >= 0 && mask?.memory.address !== -1) {
      const size = elementSize(dtype);
      const maskAt = mask === undefined ? 0 : mask.memory.address + mask.start;
      reduceKernels().widen(
        wide.address,
        address + start * size,
        KERNEL_TYPES.indexOf(dtype),
        size,
        maskAt,
        neutral,
        length,
      );
    } else {
      if (tested) for (let k = 0; k < length; k++) wide.data[k] = data[start + k] ? 1 : 0;
      else
        (wide.data as Float64Array).set((data as Exclude<TypedArray, BigInt64Array>).subarray(start, start + length));
      for (let k = 0; mask !== undefined && k < length; k++)
        if (mask.memory.data[mask.start + k] === 0) wide.data[k] = neutral;
    }
    this.memory = wide;
    this.start = 0;
  }

  /** Whether a widened block of up to this length will have an address. */
  hasRoomInHeap(length: number): boolean {
    return this.wide.reserve("float64", length).address >= 0;
  }
}

export const values = new Loaded();
export const others = new Loaded();

/** Leaves in `values` a block as float64s, with `neutral` for what the mask leaves out. `down` and `across` are steps by track. */
export function loadBlock(
  array: DistArray,
  offset: number,
  mask: DistArray | undefined,
  maskOffset: number,
  neutral: number,
  down: readonly number[],
  rows: number,
  across: readonly number[],
  count: number,
): void {
  values.load(array, offset, down[VALUE], across[VALUE], rows, count, array.dtype);
  if (mask !== undefined) others.load(mask, maskOffset, down[OTHER], across[OTHER], rows, count, "bool");
  values.widen(array.dtype, "float64", rows * count, mask && others, neutral);
  others.memory = NOTHING;
}
