import type { DType, TYPED_ARRAYS } from "../memory/dtype";
import { Storage } from "../memory/storage";
import type { DistArray } from "../model/array";
import { allocate } from "../model/create";
import { liesBeside } from "./checks";
import { convertDense, denseIn, loadDense } from "./move/dense";
import type { Memory } from "./move/memory";
import { layoutOf } from "./plan/layout";
import type { Placement } from "./plan/layout";
import { remapped } from "./remap";

/** The working arrays of one collective. Disposing of them spares the heap a collection; after an error it has one. */
export class Temporaries {
  private readonly storages: Storage[] = [];

  keep(storage: Storage): Storage {
    this.storages.push(storage);
    return storage;
  }

  /** Zeros in the heap, whose pages, unlike a new buffer's, are mostly mapped already. */
  list<Type extends "float64" | "int32">(dtype: Type, length: number): InstanceType<(typeof TYPED_ARRAYS)[Type]> {
    return this.keep(new Storage(dtype, length)).data as InstanceType<(typeof TYPED_ARRAYS)[Type]>;
  }

  /** Elements with any values, for a caller that writes them all. */
  raw(dtype: DType, length: number): Storage {
    return this.keep(new Storage(dtype, length, false));
  }

  /** The local elements as one list, to be read. It is a copy if they have gaps, or if writing `written` may change them. */
  dense(array: DistArray, written?: DistArray): Memory {
    return (array.storage === written?.storage ? undefined : denseIn(array)) ?? this.keep(loadDense(array));
  }

  /** A new array like `array`, placed elsewhere. */
  like(array: DistArray, { ranges, group }: Placement): DistArray {
    const result = allocate(ranges, array.dtype, group);
    this.keep(result.storage);
    return result;
  }

  remapped(array: DistArray, placement: Placement): DistArray {
    const result = remapped(array, placement);
    this.keep(result.storage);
    return result;
  }

  /** The elements of `array`, on exactly the processes of `placement`. It is remapped only if they lack them. */
  beside(array: DistArray, placement: Placement): DistArray {
    if (!liesBeside(layoutOf(array), placement)) return this.remapped(array, placement);
    return array.group === placement.group ? array : array.view(placement.group, array.axes, array.offset);
  }

  /** The local elements of `array`, when placed so, as float64s. */
  numbers(array: DistArray, placement: Placement): Float64Array {
    return this.keep(convertDense(loadDense(this.beside(array, placement)), array.dtype, "float64"))
      .data as Float64Array;
  }

  dispose(): void {
    for (const storage of this.storages) storage.dispose();
  }
}
