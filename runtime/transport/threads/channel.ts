import { copyBytes, partOf } from "../copy";
import type { Ledger } from "../ledger";
import { HEADER_BYTES, Link } from "../link";
import type { Incoming } from "../transport";
import { SLOTS } from "./mailboxes";
import type { Mailboxes } from "./mailboxes";

/** The header word that publishes a packet. It shares a cache line with the first bytes, so a short message is one transfer. */
const NUMBER = 0;
/** The receiver reports its progress once in this many packets. */
const BATCH = SLOTS / 4;
const CACHE_LINE = 64;

/** Where a packet's bytes start. A longer one keeps off the line that the receiver is polling until it is complete. */
const payloadAt = (length: number): number => (length <= CACHE_LINE - HEADER_BYTES ? HEADER_BYTES : CACHE_LINE);

/** Both rings between this thread and one peer. A message travels as one or more packets, each in a slot. */
export class Channel extends Link {
  // Packet counts, which wrap.
  private put = 0;
  private mayPutUntil = SLOTS;
  private taken = 0;
  /** The last payload of each incoming slot. The next is usually as long, and then needs no new view. */
  private readonly payloads: Uint8Array[] = new Array<Uint8Array>(SLOTS).fill(new Uint8Array(0));

  private readonly words: Int32Array;
  private readonly bytes: Uint8Array;
  private readonly slotBytes: number;
  private readonly capacity: number;
  private readonly outSlots: number;
  private readonly outTaken: number;
  private readonly inSlots: number;
  private readonly inTaken: number;
  private readonly doorbell: number;

  constructor(mailboxes: Mailboxes, id: number, peer: number, ledger: Ledger) {
    super(peer, ledger);
    this.words = mailboxes.words;
    this.bytes = mailboxes.bytes;
    this.slotBytes = mailboxes.slotBytes;
    this.capacity = mailboxes.capacity;
    this.outSlots = mailboxes.slots(id, peer);
    this.outTaken = mailboxes.taken(id, peer);
    this.inSlots = mailboxes.slots(peer, id);
    this.inTaken = mailboxes.taken(peer, id);
    this.doorbell = mailboxes.doorbell(peer);
  }

  /** Sends the next packet of `message`, if the ring has room. */
  trySend(message: Uint8Array): boolean {
    const { words } = this;
    if (this.put === this.mayPutUntil) {
      this.mayPutUntil = (Atomics.load(words, this.outTaken) + SLOTS) | 0;
      if (this.put === this.mayPutUntil) return false;
    }
    const slot = this.outSlots + (this.put & (SLOTS - 1)) * this.slotBytes;
    const header = slot >> 2;
    const { length } = message;
    const part = Math.min(length - this.sentBytes, this.capacity);
    if (part > 0) copyBytes(this.bytes, slot + payloadAt(part), partOf(message, this.sentBytes, part));
    this.writeHeader(words, header, length, this.bytes, slot + CACHE_LINE + this.capacity);
    Atomics.store(words, header + NUMBER, (this.put = (this.put + 1) | 0));
    this.wakePeer();
    this.sentBytes += part;
    this.sending = this.sentBytes < length;
    return true;
  }

  /** Takes the next packet into `message`, if it has arrived. */
  tryReceive(message: Incoming): boolean {
    const { words } = this;
    const index = this.taken & (SLOTS - 1);
    const slot = this.inSlots + index * this.slotBytes;
    const header = slot >> 2;
    const number = (this.taken + 1) | 0;
    if (Atomics.load(words, header + NUMBER) !== number) return false;
    if (!this.acceptHeader(words, header, message)) {
      this.noteStray(words, header, this.bytes, slot + CACHE_LINE + this.capacity);
      return false;
    }
    const { length } = message.bytes!;
    const part = Math.min(length - this.receivedBytes, this.capacity);
    if (part > 0) {
      if (this.payloads[index].length !== part) this.payloads[index] = partOf(this.bytes, slot + payloadAt(part), part);
      copyBytes(message.bytes!, this.receivedBytes, this.payloads[index]);
    }
    this.taken = number;
    if ((number & (BATCH - 1)) === 0) {
      Atomics.store(words, this.inTaken, number);
      this.wakePeer();
    }
    this.receivedBytes += part;
    this.receiving = this.receivedBytes < length;
    return true;
  }

  private wakePeer(): void {
    const { words, doorbell } = this;
    if (Atomics.load(words, doorbell) !== 0 && Atomics.exchange(words, doorbell, 0) !== 0)
      Atomics.notify(words, doorbell);
  }
}
