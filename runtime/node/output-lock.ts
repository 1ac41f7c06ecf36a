const OWNER = 0;
const CLOSED = 1;
const WRITING = 2;

/** Lets one thread write at a time, since a pipe splits long writes, and tells the pool when none is left writing. */
export class OutputLock {
  private readonly words: Int32Array;

  static allocate(count: number): SharedArrayBuffer {
    return new SharedArrayBuffer((WRITING + count) * 4);
  }

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  /** Runs `write` alone; or not at all, once the lock is closed. */
  hold(process: number, write: () => void): void {
    const { words } = this;
    Atomics.store(words, WRITING + process, 1);
    try {
      if (Atomics.load(words, CLOSED) !== 0) return;
      for (let owner; (owner = Atomics.compareExchange(words, OWNER, 0, process + 1)) !== 0;)
        Atomics.wait(words, OWNER, owner);
      write();
    } finally {
      this.release(process);
    }
  }

  /** Also called for a thread that died. */
  release(process: number): void {
    if (Atomics.compareExchange(this.words, OWNER, process + 1, 0) === process + 1) Atomics.notify(this.words, OWNER);
    Atomics.store(this.words, WRITING + process, 0);
  }

  /** Admits no more writes, and resolves when those that have begun are done. */
  async close(): Promise<void> {
    Atomics.store(this.words, CLOSED, 1);
    while (this.words.subarray(WRITING).includes(1)) await new Promise(resolve => setTimeout(resolve, 5));
  }
}
