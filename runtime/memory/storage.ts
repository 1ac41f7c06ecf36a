import { host } from "../host";
import { TYPED_ARRAYS } from "./dtype";
import type { BinaryDType, DType, Elements, TypedArray } from "./dtype";
import { HUGE_PAGES_FROM, heap } from "./heap";
import { catchUp } from "./put-off";

/** V8 aborts, where it might have thrown, on plain arrays much longer than this. */
export const MAX_OBJECT_ELEMENTS = 2 ** 25;
/** A smaller block is zeroed sooner than it can be found out what its first use overwrites. */
const ZEROED_LATE_FROM = 2 << 20;

/** `length` elements, in the heap if they fit there. They stay allocated while the result is reachable. */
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
  /** `data` and `address`, for a caller that uses no element which may be stale. */
  stored: Elements;
  readonly start: number;
  /** While it lacks its zeros, how many elements from the first may hold what an earlier array has left. */
  stale: number | undefined = undefined;
  disposed = false;
  /** Whether work that has been put off reads or writes it. */
  isAwaited = false;
  private exposed: Elements | undefined;

  /** Throws a RangeError when the elements cannot be allocated. A caller that writes them all need not have them `zeroed`. */
  constructor(dtype: DType, length: number, zeroed = true) {
    if (dtype === "object") {
      if (length > MAX_OBJECT_ELEMENTS) throw new RangeError("too many objects");
      this.stored = new Array<unknown>(length).fill(undefined);
      this.start = -1;
    } else {
      const size = TYPED_ARRAYS[dtype].BYTES_PER_ELEMENT;
      const usedUpTo = zeroed && length * size >= ZEROED_LATE_FROM ? heap()?.usedUpTo() : undefined;
      const data = allocateElements(dtype, length, zeroed && usedUpTo === undefined);
      this.stored = data;
      this.start = data.buffer === heap()?.buffer ? data.byteOffset : -1;
      if (usedUpTo !== undefined && this.start >= 0 && this.start < usedUpTo)
        this.stale = Math.min(length, (usedUpTo - this.start) / size);
    }
  }

  get data(): Elements {
    if (this.stale !== undefined) this.zeroAll();
    return this.stored;
  }

  /** Where `data` starts in the heap, or -1 when it lives outside. */
  get address(): number {
    if (this.stale !== undefined) this.zeroAll();
    return this.start;
  }

  private zeroAll(): void {
    this.zero(0, Infinity);
    this.stale = undefined;
  }

  /** Zeroes the stale elements from `first` up to `end`. */
  zero(first: number, end: number): void {
    const size = (this.stored as TypedArray).BYTES_PER_ELEMENT;
    heap()!.zero(this.start + first * size, this.start + Math.min(end, this.stale!) * size);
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
    if (!this.disposed && this.start >= 0 && this.exposed === undefined) heap()?.release(this.stored as TypedArray);
    this.disposed = true;
    this.stored = [];
    this.stale = undefined;
    this.exposed = undefined;
  }
}
