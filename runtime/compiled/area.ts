// The memory that kernels take their arguments from, and in which they reach typed arrays from outside the heap.
import type { TypedArray } from "../memory/dtype";
import { KERNEL_AREA, heap } from "../memory/heap";
import type { Heap } from "../memory/heap";
import { Storage } from "../memory/storage";
import { RUN, RUN_CELLS } from "./kernel-area";
import type { UnitRun } from "./level-frame";
import { Refusal } from "./refusal";
import type { Native } from "./toolchain";

const ALIGNMENT = 64;
/** WebAssembly keeps its pointers some way before their elements. */
const LOWEST_TABLE = 1024;
/** A block for copies is kept from one entry to the next unless it is larger than this. */
const MOST_KEPT = 16 << 20;
/** Native code reaches a larger typed array where it is. */
export const MOST_COPIED_FOR_NATIVE = 1024;

export class Area {
  readonly heap: Heap | undefined = heap();
  readonly buffer: ArrayBuffer = this.heap?.buffer ?? new ArrayBuffer(KERNEL_AREA);
  readonly cells: Float64Array = new Float64Array(this.buffer, 0, KERNEL_AREA / 8);
  readonly bigCells: BigInt64Array = new BigInt64Array(this.buffer, 0, KERNEL_AREA / 8);
  readonly words: Int32Array = new Int32Array(this.buffer, 0, KERNEL_AREA / 4);
  /** Set while the arguments are for native code. */
  private native: Native | undefined;
  /** Set while they are for a later call: the room that it will need. */
  private saved: Storage[] | undefined;
  private origin = 0;
  private next = 0;
  private block: TypedArray | undefined;
  private blockUsed = 0;
  /** What must stay allocated until the kernel has run, and the copies that must then be copied back. */
  private readonly held: TypedArray[] = [];
  private readonly changed: [original: TypedArray, address: number][] = [];
  private readonly outsiders = new WeakMap<Storage, number>();

  /** Starts on a kernel's arguments, whose cells end at `end`. Returns where native code finds the area. */
  begin(end: number, native: Native | undefined, saved?: Storage[]): number {
    this.saved = saved;
    this.native = native;
    this.next = 8 * end;
    this.blockUsed = 0;
    return native === undefined ? 0 : (this.origin ||= native.addressOf(this.cells));
  }

  addressOfStorage(storage: Storage): number {
    if (storage.address >= 0) return storage.address;
    if (this.native === undefined) throw new Refusal("an array lies outside the WebAssembly heap");
    if (storage.data.length === 0) return LOWEST_TABLE;
    if (!this.outsiders.has(storage))
      this.outsiders.set(storage, this.native.addressOf(storage.data as TypedArray) - this.origin);
    return this.outsiders.get(storage)!;
  }

  /** The address of a level's records. */
  placeRuns(runs: readonly UnitRun[]): number {
    const length = 2 * RUN_CELLS * runs.length;
    const address = this.next;
    const fits = address + 4 * length <= KERNEL_AREA;
    const words = fits ? this.words : new Int32Array(length);
    for (let k = 0, record = fits ? address >> 2 : 0; k < runs.length; k++, record += 2 * RUN_CELLS) {
      words[record + RUN.count] = runs[k].count;
      words[record + RUN.index] = runs[k].index;
      words[record + RUN.unit] = runs[k].unit;
    }
    if (!fits) return this.place(words as TypedArray, false);
    this.next += 4 * length;
    return address;
  }

  /** Where the kernel finds a typed array's elements: in a copy, unless native code can have the array itself. */
  place(table: TypedArray, written: boolean, copy = true): number {
    if (this.saved !== undefined) {
      const address = this.reserve(table.byteLength);
      (this.saved.at(-1)!.data as Uint8Array).set(bytesOf(table));
      return address;
    }
    if (this.native !== undefined && (table.byteLength > MOST_COPIED_FOR_NATIVE || !copy)) {
      this.held.push(table);
      return this.native.addressOf(table) - this.origin;
    }
    const address = this.reserve(table.byteLength);
    new Uint8Array(this.buffer, address, table.byteLength).set(bytesOf(table));
    if (written) this.changed.push([table, address]);
    return address;
  }

  /** The address of room that lasts until `end`. Its first elements can be read even if it has none. */
  reserve(bytes: number): number {
    const size = Math.ceil((bytes + 8) / ALIGNMENT) * ALIGNMENT;
    if (this.saved !== undefined) {
      this.saved.push(new Storage("uint8", size, false));
      return this.addressOfStorage(this.saved.at(-1)!);
    }
    const inArea = Math.max(LOWEST_TABLE, Math.ceil(this.next / ALIGNMENT) * ALIGNMENT);
    if (inArea + size <= KERNEL_AREA) {
      this.next = inArea + size;
      return inArea;
    }
    if (this.heap === undefined) return this.place(new Uint8Array(size), false, false);
    if (this.block === undefined || this.blockUsed + size > this.block.length) {
      if (this.block !== undefined) this.held.push(this.block);
      this.block = this.heap.allocate("uint8", size + (size < MOST_KEPT ? 2 * this.blockUsed : 0));
      this.blockUsed = 0;
      if (this.block === undefined) throw new Refusal("the WebAssembly heap is full");
    }
    this.blockUsed += size;
    return this.block.byteOffset + this.blockUsed - size;
  }

  /** A copy of the arguments that have been written, from a cell on. */
  copyWords(cell = 0): Int32Array {
    return this.words.slice(2 * cell, this.next / 4);
  }

  restoreWords(cell: number, words: Int32Array): void {
    this.words.set(words, 2 * cell);
    this.next = 8 * cell + 4 * words.length;
  }

  /** Whether anything has been placed outside the area itself. */
  get hasSpilled(): boolean {
    return this.blockUsed > 0 || this.held.length > 0 || (this.saved?.length ?? 0) > 0;
  }

  /** Copies back what the kernel wrote, if it `ran`, and frees the copies. */
  end(ran: boolean): void {
    const { changed, held } = this;
    if (this.blockUsed === 0 && changed.length === 0 && held.length === 0) return;
    for (let copy = changed.pop(); copy !== undefined; copy = changed.pop()) {
      if (ran) bytesOf(copy[0]).set(new Uint8Array(this.buffer, copy[1], copy[0].byteLength));
    }
    if (this.block !== undefined && this.block.length > MOST_KEPT) {
      held.push(this.block);
      this.block = undefined;
    }
    while (held.length > 0) {
      const table = held.pop()!;
      this.heap?.release(table);
    }
  }
}

const bytesOf = ({ buffer, byteOffset, byteLength }: TypedArray): Uint8Array =>
  byteLength === 0 ? new Uint8Array(0) : new Uint8Array(buffer, byteOffset, byteLength);

let created: Area | undefined;

export const area = (): Area => (created ??= new Area());
