import type { Ledger } from "./ledger";
import type { LinkState, Stray } from "./snapshot";
import type { Incoming } from "./transport";

// A message's header, in words. Word 0 is the transport's own.
export const STAMP = 1;
export const HASH = 2;
export const LENGTH_LOW = 3;
export const LENGTH_HIGH = 4;
export const NAME_LENGTH = 5;
export const POSTPONED = 6;
export const HEADER_BYTES = 32;
/** The room for a call's text, which travels with its first message so that a receiver can name it unaided. */
export const NAME_BYTES = 96;
const HIGH = 2 ** 30;
const MAX_NAMED = 1024;

// A call whose bounds move has a new name each time, so that writing one must allocate nothing.
const encoder = new TextEncoder();
const encoded = new Uint8Array(NAME_BYTES);
const prefixes = new Array<Uint8Array | undefined>(NAME_BYTES + 1).fill(undefined);

/** The traffic between this process and one peer: at most one unfinished message each way. */
export abstract class Link implements LinkState {
  sends = 0;
  receives = 0;
  sending = false;
  receiving = false;
  /** The bytes moved so far of the unfinished messages. */
  sentBytes = 0;
  receivedBytes = 0;
  /** Set when the peer's message belongs to another call. */
  stray: Stray | undefined;
  /** Adds to `sends` and `receives` the messages that native code has moved since it was last called. */
  tally: (() => void) | undefined = undefined;
  private readonly named = new Set<number>();
  private lastNamed = 0;

  constructor(
    readonly peer: number,
    private readonly ledger: Ledger,
  ) {}

  /** Each takes a step if it can, says whether it did, and clears `sending` or `receiving` after the last. */
  abstract trySend(message: Uint8Array): boolean;
  abstract tryReceive(message: Incoming): boolean;

  /** Returns the length of the name that it wrote at `bytes[nameAt]`. */
  protected writeHeader(words: Int32Array, header: number, length: number, bytes: Uint8Array, nameAt: number): number {
    const { stamp, hash, postponed } = this.ledger;
    const nameLength = hash === this.lastNamed ? 0 : this.writeName(bytes, nameAt);
    words[header + STAMP] = stamp;
    words[header + HASH] = hash;
    words[header + LENGTH_LOW] = length & (HIGH - 1);
    words[header + LENGTH_HIGH] = length < HIGH ? 0 : length / HIGH;
    words[header + NAME_LENGTH] = nameLength;
    words[header + POSTPONED] = postponed === undefined ? 0 : 1;
    return nameLength;
  }

  private writeName(bytes: Uint8Array, at: number): number {
    const { hash, text } = this.ledger;
    if (this.named.has((this.lastNamed = hash))) return 0;
    if (this.named.size === MAX_NAMED) this.named.clear();
    this.named.add(hash);
    const { written } = encoder.encodeInto(text, encoded);
    bytes.set((prefixes[written] ??= encoded.subarray(0, written)), at);
    return written;
  }

  protected lengthIn(words: Int32Array, header: number): number {
    return words[header + LENGTH_HIGH] * HIGH + words[header + LENGTH_LOW];
  }

  /** Whether the header is that of `message`, which then has its buffer. */
  protected acceptHeader(words: Int32Array, header: number, message: Incoming): boolean {
    const length = words[header + LENGTH_HIGH] === 0 ? words[header + LENGTH_LOW] : this.lengthIn(words, header);
    const { stamp, postponed } = this.ledger;
    if (postponed !== undefined && words[header + POSTPONED] === 0) postponed.isAlone = true;
    return words[header + STAMP] === stamp && (message.bytes ??= new Uint8Array(length)).length === length;
  }

  protected noteStray(words: Int32Array, header: number, bytes: Uint8Array, nameAt: number): void {
    const name = new TextDecoder().decode(bytes.slice(nameAt, nameAt + words[header + NAME_LENGTH]));
    this.stray = { peer: this.peer, hash: words[header + HASH], text: name || undefined };
  }
}
