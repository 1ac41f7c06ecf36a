import { host } from "../host";
import { TYPED_ARRAYS } from "./dtype";
import type { BinaryDType, TypedArray } from "./dtype";
import { FreeList } from "./free-list";

const PAGE = 65536;
const MIB = 1 << 20;
const CACHE_LINE = 64;
/** One page short of 4 GiB, so that a pointer just past an array never wraps to 0. */
const MAX_PAGES = 65535;
/** The bytes from address 0 belong to whichever kernel is running: its arguments and results. */
export const KERNEL_AREA = PAGE;
/** A collection takes milliseconds, so it waits until this much has been handed out. */
const MIN_BYTES_BETWEEN_COLLECTIONS = 64 * MIB;
/** A program that uses less than this would spend longer asking for huge pages than they save. */
export const HUGE_PAGES_FROM = 8 * MIB;
/** What a small array weighs on the JavaScript heap, where it also stays until a collection. */
const BLOCK_OVERHEAD = 1024;

interface Block {
  readonly size: number;
  /** A weak reference is slow to make and keeps its target from dying young, so on Node it is made only for a collection. */
  view: TypedArray | WeakRef<TypedArray>;
}

/** The WebAssembly memory that holds array elements. A block is freed once its typed array is unreachable. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly buffer: ArrayBuffer;
  private readonly bytes: Uint8Array;
  private readonly free: FreeList;
  private readonly blocks = new Map<number, Block>();
  /** Memory from here up has never been handed out, so it is still zero. */
  private untouched = KERNEL_AREA;
  private weight = 0;
  /** Of the blocks that have not been freed. Infinite once an array has not fitted. */
  held = 0;
  private collectAt = MIN_BYTES_BETWEEN_COLLECTIONS;

  // Growing would detach every view, so the memory has its full size at once; only touched pages cost anything.
  constructor(pages: number) {
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.buffer = this.memory.buffer;
    this.bytes = new Uint8Array(this.buffer);
    // Kernels may read a vector that runs past an array's end.
    this.free = new FreeList(KERNEL_AREA, pages * PAGE - CACHE_LINE);
  }

  /** `length` zeros, or any values unless `zeroed`; undefined when they do not fit. */
  allocate(dtype: BinaryDType, length: number, zeroed = true): TypedArray | undefined {
    const type = TYPED_ARRAYS[dtype];
    const size = blockSize(length * type.BYTES_PER_ELEMENT);
    if (size > this.bytes.length) return this.refuse();
    // A large block pays for its collection itself, and does not leave it to the next small one.
    const due = this.weight + size >= this.collectAt;
    if (due) this.collect(size);
    let address = this.free.take(size);
    if (address < 0 && !due) {
      this.collect(size);
      address = this.free.take(size);
    }
    if (address < 0) return this.refuse();

    if (zeroed && address < this.untouched) this.bytes.fill(0, address, Math.min(address + size, this.untouched));
    if (this.untouched <= HUGE_PAGES_FROM && address + size > HUGE_PAGES_FROM)
      host.preferHugePages(this.bytes.subarray(this.untouched));
    this.untouched = Math.max(this.untouched, address + size);
    const view = new type(this.buffer, address, length);
    this.blocks.set(address, { size, view: host.clearsNewReferences ? view : new WeakRef(view) });
    this.weight += size + BLOCK_OVERHEAD;
    this.held += size;
    return view;
  }

  /** What lies from here up is zero. */
  usedUpTo(): number {
    return this.untouched;
  }

  zero(start: number, end: number): void {
    this.bytes.fill(0, start, end);
  }

  private refuse(): undefined {
    this.held = Infinity;
  }

  /** Frees a block now. Nothing may use `view` afterwards. */
  release(view: TypedArray): void {
    const block = view.buffer === this.buffer ? this.blocks.get(view.byteOffset) : undefined;
    if (block === undefined) return;
    this.drop(view.byteOffset, block);
    this.weight -= block.size;
  }

  private drop(address: number, { size }: Block): void {
    this.blocks.delete(address);
    this.free.give(address, size);
    this.held -= size;
  }

  /** `incoming` bytes are about to be handed out. */
  private collect(incoming: number): void {
    if (host.clearsNewReferences) this.blocks.forEach(weaken);
    if (this.blocks.size > 0) host.collectGarbage();
    this.weight = 0;
    for (const [address, block] of this.blocks) {
      if ((block.view as WeakRef<TypedArray>).deref() !== undefined) this.weight += block.size + BLOCK_OVERHEAD;
      else this.drop(address, block);
    }
    const live = this.weight + incoming;
    this.collectAt = live + Math.max(MIN_BYTES_BETWEEN_COLLECTIONS, live / 2);
  }
}

function weaken(block: Block): void {
  if (!(block.view instanceof WeakRef)) block.view = new WeakRef(block.view);
}

/** Whole cache lines, plus a few for large blocks, so that equal arrays do not all start in the same cache set. */
function blockSize(bytes: number): number {
  return (Math.ceil(Math.max(bytes, 1) / CACHE_LINE) + (bytes >= PAGE ? 5 : 0)) * CACHE_LINE;
}

let created: Heap | null | undefined;

/** This process's heap; undefined where it cannot be created, as under a limit on address space. */
export function heap(): Heap | undefined {
  if (created === undefined) created = createHeap();
  return created ?? undefined;
}

/** No less than the bytes of this process's arrays. */
export const heldBytes = (): number => heap()?.held ?? Infinity;

/** Without creating it. */
export const heapBuffer = (): ArrayBuffer | undefined => created?.buffer;

function createHeap(): Heap | null {
  const limit = Number(host.setting("HPTS_HEAP_MIB") || Infinity);
  for (let pages = Math.min(MAX_PAGES, Math.floor((limit * MIB) / PAGE)); pages > 1; pages >>= 1) {
    try {
      return new Heap(pages);
    } catch {
      // A machine with little memory may still grant a smaller one; each refusal costs a collection, so few are tried.
      if (pages < MAX_PAGES / 8) break;
    }
  }
  return null;
}
