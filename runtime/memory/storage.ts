import { host } from "../host";
import { TYPED_ARRAYS } from "./dtype";
import type { BinaryDType, DType, Elements, TypedArray } from "./dtype";
import { HUGE_PAGES_FROM, heap } from "./heap";
import { catchUp } from "./put-off";

/** V8 aborts, where it might have thrown, on plain arrays much longer than this. */
export const MAX_OBJECT_ELEMENTS = 2 ** 25;

/** `length` zeros, in the heap if they fit there. They stay allocated while the result is reachable. */
function allocateElements(dtype: BinaryDType, length: number, zeroed: boolean): TypedArray {
  const inHeap = heap()?.allocate(dtype, length, zeroed);
  if (inHeap !== undefined) return inHeap;
  const outside = new TYPED_ARRAYS[dtype](length);
  host.heapOverflowed(outside.byteLength);
  if (outside.byteLength > HUGE_PAGES_FROM) host.preferHugePages(outside);
  return outside;
}

/** Maps a view given to the user to the one whose reachability keeps the memory. */
const owners = new WeakMap<object, object>();

function ownedView(view: TypedArray, owner: object): TypedArray {
  owners.set(view, owner);
  const subarray = view.subarray.bind(view) as (start?: number, end?: number) => TypedArray;
  return Object.defineProperty(view, "subarray", {
    value: (start?: number, end?: number) => ownedView(subarray(start, end), owner),
  });
}

/** One process's elements of an array, shared by the array's sections. */
export class Storage {
  readonly data: Elements;
  /** Where `data` starts in the heap, or -1 when it lives outside. */
  readonly address: number;
  disposed = false;
  /** Whether work that has been put off reads or writes it. */
  isAwaited = false;
  private exposed: Elements | undefined;

  /** Throws a RangeError when the elements cannot be allocated. A caller that writes them all need not have them `zeroed`. */
  constructor(dtype: DType, length: number, zeroed = true) {
    if (dtype === "object") {
      if (length > MAX_OBJECT_ELEMENTS) throw new RangeError("too many objects");
      this.data = new Array<unknown>(length).fill(undefined);
      this.address = -1;
    } else {
      const data = allocateElements(dtype, length, zeroed);
      this.data = data;
      this.address = data.buffer === heap()?.buffer ? data.byteOffset : -1;
    }
  }

  /** Whether user code may reach the elements unseen. */
  get isExposed(): boolean {
    return this.exposed !== undefined;
  }

  /** The elements for user code, which may outlive the array. */
  expose(): Elements {
    if (this.isAwaited) catchUp("local()");
    const data = this.data as TypedArray;
    return (this.exposed ??= this.address < 0 ? data : ownedView(data.subarray(), data));
  }

  dispose(): void {
    if (this.isAwaited) catchUp("the freeing of an array");
    // Memory that user code can still see must not be handed out again, so it waits for the collector.
    if (!this.disposed && this.address >= 0 && this.exposed === undefined) heap()?.release(this.data as TypedArray);
    this.disposed = true;
    (this as { data: Elements }).data = [];
    this.exposed = undefined;
  }
}
