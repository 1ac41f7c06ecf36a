import { copyBytes } from "../copy";
import type { Ledger } from "../ledger";
import { HEADER_BYTES, Link, NAME_BYTES } from "../link";
import type { Incoming } from "../transport";
import { SLOTS } from "./mailboxes";
import type { Mailboxes } from "./mailboxes";

/** The header word that publishes a packet. It shares a cache line with the first bytes, so a short message is one transfer. */
const NUMBER = 0;
/** The receiver reports its progress once in this many packets. */
const BATCH = SLOTS / 4;

/** Both rings between this thread and one peer. A message travels as one or more packets, each in a slot. */
export class Channel extends Link {
  // Packet counts, which wrap.
  private put = 0;
  private mayPutUntil = SLOTS;
  private taken = 0;

  private readonly words: Int32Array;
  private readonly bytes: Uint8Array;
  private readonly slotBytes: number;
  /** A slot holds a header, this many bytes of a message, and the name of its call. */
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
    this.capacity = this.slotBytes - HEADER_BYTES - NAME_BYTES;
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
    const slot = this.outSlots + (this.put & (SLOTS - 1)) * this.slotBytes, header = slot >> 2;
    const { length } = message, part = Math.min(length - this.sentBytes, this.capacity);
    copyBytes(this.bytes, slot + HEADER_BYTES, message, this.sentBytes, part);
    this.writeHeader(words, header, length, this.bytes, slot + HEADER_BYTES + this.capacity);
    Atomics.store(words, header + NUMBER, (this.put = (this.put + 1) | 0));
    this.wakePeer();
    this.sentBytes += part;
    this.sending = this.sentBytes < length;
    return true;
  }

  /** Takes the next packet into `message`, if it has arrived. */
  tryReceive(message: Incoming): boolean {
    const { words } = this;
    const slot = this.inSlots + (this.taken & (SLOTS - 1)) * this.slotBytes, header = slot >> 2;
    const number = (this.taken + 1) | 0;
    if (Atomics.load(words, header + NUMBER) !== number) return false;
    if (!this.acceptHeader(words, header, message)) {
      this.noteStray(words, header, this.bytes, slot + HEADER_BYTES + this.capacity);
      return false;
    }
    const { length } = message.bytes!, part = Math.min(length - this.receivedBytes, this.capacity);
    copyBytes(message.bytes!, this.receivedBytes, this.bytes, slot + HEADER_BYTES, part);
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
    if (Atomics.load(words, doorbell) !== 0 && Atomics.exchange(words, doorbell, 0) !== 0) Atomics.notify(words, doorbell);
  }
}
