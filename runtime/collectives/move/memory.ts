import { TYPED_ARRAYS } from "../../memory/dtype";
import type { BinaryDType, DType, Elements, TypedArray } from "../../memory/dtype";
import { Storage } from "../../memory/storage";

/** Elements, and where they start in the heap: -1 when they live outside. A Storage is one. */
export interface Memory {
  readonly data: Elements;
  readonly address: number;
}

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** 0 for objects. */
export const elementSize = (dtype: DType): number => (dtype === "object" ? 0 : TYPED_ARRAYS[dtype].BYTES_PER_ELEMENT);

export const outsideHeap = (data: Elements): Memory => ({ data, address: -1 });

/** Some consecutive elements of a binary dtype. */
export function partOf({ data, address }: Memory, start: number, count: number): Memory {
  const part = (data as TypedArray).subarray(start, start + count);
  return { data: part, address: address < 0 ? -1 : part.byteOffset };
}

export function bytesOf(data: Elements, start = 0, count = data.length - start): Uint8Array {
  const { buffer, byteOffset, BYTES_PER_ELEMENT: size } = data as TypedArray;
  return new Uint8Array(buffer, byteOffset + start * size, count * size);
}

/** The elements in a message. */
export function elementsOf(dtype: BinaryDType, bytes: Uint8Array): TypedArray {
  const type = TYPED_ARRAYS[dtype];
  const aligned = bytes.byteOffset % type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new type(aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / type.BYTES_PER_ELEMENT);
}

/** Working space that all plans share, as only one runs at a time. A plan keeps the space that it was given. */
export class Scratch {
  private storage: Storage | undefined;
  private views: Partial<Record<DType, Memory & { readonly owner: Storage }>> = {};

  /** Room for at least `count` elements. */
  reserve(dtype: DType, count: number): Memory {
    if (dtype === "object") return outsideHeap(new Array<unknown>(count));
    const bytes = count * elementSize(dtype);
    if (this.storage === undefined || this.storage.data.length < bytes) {
      this.storage = new Storage("uint8", 2 ** Math.ceil(Math.log2(Math.max(bytes, 4096))));
      this.views = {};
    }
    const owner = this.storage;
    return (this.views[dtype] ??= { data: elementsOf(dtype, owner.data as Uint8Array), address: owner.address, owner });
  }
}
