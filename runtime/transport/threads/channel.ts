import { copyBytes, partOf } from "../copy";
import type { Ledger } from "../ledger";
import { HEADER_BYTES, Link } from "../link";
import type { Incoming } from "../transport";
import { SLOTS } from "./mailboxes";
import type { Mailboxes } from "./mailboxes";
import { LONG_WAIT, comesWithin } from "./spin";

/** The receiver reports its progress once in this many packets. */
export const BATCH = SLOTS / 4;
const LAST_SLOT = SLOTS - 1;
export const CACHE_LINE = 64;
/**
 * A header's first word publishes its packet. This many bytes share its cache line, so a short message is one transfer.
 * A longer one keeps off that line, which the receiver is polling.
 */
export const INLINE_BYTES = CACHE_LINE - HEADER_BYTES;
const { load, store } = Atomics;
const PUT = 0;
const MAY_PUT_UNTIL = 1;
const TAKEN = 2;

/** Both rings between this thread and one peer. A message travels as one or more packets, each in a slot. */
export class Channel extends Link {
  /** Of packets. They wrap, and `native/transfers/rings.ts` moves them on too. */
  readonly counts: Int32Array = Int32Array.of(0, SLOTS, 0);
  /** The last payload of each incoming slot. The next is usually as long, and then needs no new view. */
  private readonly payloads: Uint8Array[] = new Array<Uint8Array>(SLOTS).fill(new Uint8Array(0));

  private readonly words: Int32Array;
  private readonly bytes: Uint8Array;
  private readonly slotBytes: number;
  private readonly capacity: number;
  /** Where a slot has the name of a call. */
  private readonly nameAt: number;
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
    this.nameAt = CACHE_LINE + this.capacity;
    this.outSlots = mailboxes.slots(id, peer);
    this.outTaken = mailboxes.taken(id, peer);
    this.inSlots = mailboxes.slots(peer, id);
    this.inTaken = mailboxes.taken(peer, id);
    this.doorbell = mailboxes.doorbell(peer);
  }

  /** Sends the next packet of `message`, if the ring has room. */
  trySend(message: Uint8Array): boolean {
    const { length } = message;
    const part = Math.min(length - this.sentBytes, this.capacity);
    if (!this.putPacket(partOf(message, this.sentBytes, part), length)) return false;
    this.sentBytes += part;
    this.sending = this.sentBytes < length;
    return true;
  }

  /** Takes the next packet into `message`, if it has arrived. */
  tryReceive(message: Incoming): boolean {
    const part = this.takePacket(message, this.receivedBytes, 0);
    if (part < 0) return false;
    this.receivedBytes += part;
    this.receiving = this.receivedBytes < message.bytes!.length;
    return true;
  }

  /** Sends a message that is one packet, if the ring has room. */
  sendWhole(message: Uint8Array): boolean {
    const { length } = message;
    if (length > this.capacity || !this.putPacket(message, length)) return false;
    this.sends++;
    return true;
  }

  /** Takes a message that is known to be one packet, if it arrives within some looks. */
  receiveWhole(message: Incoming, looks: number): boolean {
    const { bytes } = message;
    if (bytes === undefined || bytes.length > this.capacity || this.takePacket(message, 0, looks) < 0) return false;
    this.receives++;
    return true;
  }

  /** Returns once the next packet has come, or after some looks, as far apart as they get. */
  watch(looks: number): void {
    const taken = this.counts[TAKEN];
    const header = (this.inSlots + (taken & LAST_SLOT) * this.slotBytes) >> 2;
    comesWithin(LONG_WAIT, LONG_WAIT + looks, this.words, header, (taken + 1) | 0);
  }

  private putPacket(payload: Uint8Array, messageLength: number): boolean {
    const { words, bytes, counts, doorbell } = this;
    const put = counts[PUT];
    if (put === counts[MAY_PUT_UNTIL] && put === (counts[MAY_PUT_UNTIL] = (load(words, this.outTaken) + SLOTS) | 0))
      return false;
    const slot = this.outSlots + (put & LAST_SLOT) * this.slotBytes;
    const { length } = payload;
    if (length > INLINE_BYTES) copyBytes(bytes, slot + CACHE_LINE, payload);
    else if (length > 0) bytes.set(payload, slot + HEADER_BYTES);
    this.writeHeader(words, slot >> 2, messageLength, bytes, slot + this.nameAt);
    store(words, slot >> 2, (counts[PUT] = (put + 1) | 0));
    if (load(words, doorbell) !== 0) this.wakePeer();
    return true;
  }

  /** Returns how many bytes it has stored from `at`, or -1 if no packet of this message has come. */
  private takePacket(message: Incoming, at: number, looks: number): number {
    const { words, counts } = this;
    const taken = counts[TAKEN];
    const index = taken & LAST_SLOT;
    const slot = this.inSlots + index * this.slotBytes;
    const header = slot >> 2;
    const number = (taken + 1) | 0;
    if (load(words, header) !== number && !comesWithin(0, looks, words, header, number)) return -1;
    if (!this.acceptHeader(words, header, message)) {
      this.noteStray(words, header, this.bytes, slot + this.nameAt);
      return -1;
    }
    const bytes = message.bytes!;
    const rest = bytes.length - at;
    const part = rest < this.capacity ? rest : this.capacity;
    if (part > 0) {
      let payload = this.payloads[index];
      if (payload.length !== part)
        payload = this.payloads[index] = partOf(
          this.bytes,
          slot + (part > INLINE_BYTES ? CACHE_LINE : HEADER_BYTES),
          part,
        );
      copyBytes(bytes, at, payload);
    }
    counts[TAKEN] = number;
    if ((number & (BATCH - 1)) === 0) {
      store(words, this.inTaken, number);
      this.wakePeer();
    }
    return part;
  }

  wakePeer(): void {
    const { words, doorbell } = this;
    if (load(words, doorbell) !== 0 && Atomics.exchange(words, doorbell, 0) !== 0) Atomics.notify(words, doorbell);
  }
}
