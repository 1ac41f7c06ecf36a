// The memory that the threads of a run share: a doorbell for each, and a ring of slots for each ordered pair.

export const MAX_THREADS = 512;
/** Slots in a ring. A power of two. */
export const SLOTS = 16;
/** Two cache lines, because processors fetch them in pairs. */
const LINE = 128;
/** Rings shrink as the pairs grow in number, to stay near this total. Only the pages that are used cost memory. */
const TOTAL_BYTES = 256 << 20;

/** The bytes of a message that one slot holds. */
function capacity(count: number): number {
  const share = 2 ** Math.floor(Math.log2(TOTAL_BYTES / (count * count * SLOTS)));
  return Math.min(Math.max(share, LINE), 64 << 10);
}

/** The extra lines hold a header and the name of a call, and keep the slots out of each other's cache sets. */
const slotBytes = (count: number): number => capacity(count) + 2 * LINE;
const ringBytes = (count: number): number => LINE + SLOTS * slotBytes(count);

/** A page that is not cross-origin isolated cannot share memory, and so runs one process, for which plain memory does. */
export const canShareMemory = (): boolean => typeof SharedArrayBuffer === "function";

export const sharedBuffer = (bytes: number): SharedArrayBuffer =>
  new (canShareMemory() ? SharedArrayBuffer : ArrayBuffer)(bytes) as SharedArrayBuffer;

export class Mailboxes {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly slotBytes: number;
  readonly capacity: number;

  static allocate(count: number): SharedArrayBuffer {
    return sharedBuffer(LINE + count * LINE + count * count * ringBytes(count));
  }

  constructor(
    buffer: SharedArrayBuffer,
    private readonly count: number,
  ) {
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.slotBytes = slotBytes(count);
    this.capacity = capacity(count);
  }

  /** The word that is 1 while a process sleeps. */
  doorbell(process: number): number {
    return (this.origin + process * LINE) >> 2;
  }

  /** The word that counts the packets taken from a ring. */
  taken(from: number, to: number): number {
    return (this.origin + this.count * LINE + (from * this.count + to) * ringBytes(this.count)) >> 2;
  }

  /** The byte at which a ring's first slot starts. */
  slots(from: number, to: number): number {
    return this.taken(from, to) * 4 + LINE;
  }

  wakeAll(): void {
    for (let process = 0; process < this.count; process++) {
      Atomics.store(this.words, this.doorbell(process), 0);
      Atomics.notify(this.words, this.doorbell(process));
    }
  }

  /** Empties the rings, while no thread uses them. A slot's first word numbers its packet; unused pages stay untouched. */
  clear(): void {
    const zero = (word: number): unknown => this.words[word] !== 0 && Atomics.store(this.words, word, 0);
    for (let from = 0; from < this.count; from++) {
      for (let to = 0; to < this.count; to++) {
        zero(this.taken(from, to));
        for (let slot = 0; slot < SLOTS; slot++) zero((this.slots(from, to) + slot * this.slotBytes) >> 2);
      }
    }
  }

  /** A buffer this large is mapped by malloc, which puts it 16 bytes into a page; this offset then starts a line. */
  private get origin(): number {
    return LINE - 16;
  }
}
