// Three frames in shared memory: one being drawn, one being shown, and the latest whole one between them. Each side swaps
// its own with that one, so neither ever waits for the other.

/** A frame in one buffer: these words, then its pixels. */
export const HEAD = { width: 0, height: 1, channels: 2, colormap: 3 } as const;
export const HEAD_BYTES = 16;

/** A frame of its own, where memory cannot be shared; or a reel that has a new one. */
export type Offer = ArrayBuffer | SharedArrayBuffer;

/** The word that holds the number of the slot between, and the word in which the application keeps its own. */
const BETWEEN = 0;
const SHOWN = 1;
const STATE_BYTES = 16;
/** Added to the slot between until the application has taken it. */
const FRESH = 4;

export class Reel {
  readonly capacity: number;
  private readonly state: Int32Array;
  private drawn = 2;

  static create(frameBytes: number): Reel {
    const reel = new Reel(new SharedArrayBuffer(STATE_BYTES + 3 * Math.ceil(frameBytes / 16) * 16));
    reel.state[BETWEEN] = 1;
    return reel;
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.state = new Int32Array(buffer, 0, 2);
    this.capacity = (buffer.byteLength - STATE_BYTES) / 3;
  }

  /** Where to draw. */
  blank(): Uint8Array {
    return this.slot(this.drawn);
  }

  /** Makes the frame just drawn the latest. Returns whether the one before was taken, and so the application needs telling. */
  publish(): boolean {
    const before = Atomics.exchange(this.state, BETWEEN, this.drawn | FRESH);
    this.drawn = before & ~FRESH;
    return before < FRESH;
  }

  /** For the application: the latest frame, unless it has had that. */
  take(): Uint8Array | undefined {
    const { state } = this;
    if (Atomics.load(state, BETWEEN) < FRESH) return undefined;
    return this.slot((state[SHOWN] = Atomics.exchange(state, BETWEEN, state[SHOWN]) & ~FRESH));
  }

  /** Withdraws a frame that nobody came for, so that the next is announced. */
  rewind(): void {
    Atomics.and(this.state, BETWEEN, ~FRESH);
  }

  private slot(number: number): Uint8Array {
    return new Uint8Array(this.buffer, STATE_BYTES + number * this.capacity, this.capacity);
  }
}
