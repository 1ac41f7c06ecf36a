import { copyBytes, partOf } from "../copy";
import type { Ledger } from "../ledger";
import { HEADER_BYTES, Link, NAME_BYTES } from "../link";
import type { Incoming } from "../transport";
import { newRequest } from "./library";
import type { Mpi } from "./library";

export const HEAD_TAG = 1;
export const BODY_TAG = 2;
/** The header word that holds the size of the body's chunks. */
export const CHUNK = 0;
/** A message up to this long travels in its head, which stays within the 4 KiB that both MPIs send eagerly. */
export const INLINE_BYTES = 3840;
export const HEAD_BYTES = HEADER_BYTES + INLINE_BYTES + NAME_BYTES;

const inlined = (length: number): number => (length <= INLINE_BYTES ? length : 0);

/** One direction of a link. */
class Lane {
  readonly head = new Uint8Array(HEAD_BYTES);
  readonly words = new Int32Array(this.head.buffer);
  readonly headRequest = newRequest();
  readonly bodyRequest = newRequest();
  started = false;
  headPending = false;
  bodyPending = false;
  /** Whether native code has started all of the message. */
  isPosted = false;
}

/**
 * A message is a head (header, short payload, name) and, if long, a body that goes straight from buffer to buffer,
 * in chunks because MPI counts in 32 bits. No byte reaches the destination before its header has been checked.
 */
export class MpiLink extends Link {
  readonly out: Lane = new Lane();
  readonly in: Lane = new Lane();

  constructor(
    private readonly mpi: Mpi,
    peer: number,
    ledger: Ledger,
    private readonly chunkBytes: number,
  ) {
    super(peer, ledger);
  }

  trySend(message: Uint8Array): boolean {
    const { mpi, out } = this;
    const starting = !out.started;
    if (starting) this.sendHead(message);
    // Native code may have sent the head, or all.
    this.sentBytes ||= out.isPosted ? message.length : inlined(message.length);
    out.bodyPending ||= out.isPosted && message.length > INLINE_BYTES;
    out.isPosted = false;
    if (out.bodyPending) {
      if (!mpi.test(out.bodyRequest)) return false;
      out.bodyPending = false;
    }
    if (this.sentBytes < message.length) {
      const chunk = partOf(message, this.sentBytes, this.chunkBytes);
      mpi.send(chunk, chunk.length, this.peer, BODY_TAG, out.bodyRequest);
      this.sentBytes += chunk.length;
      return (out.bodyPending = true);
    }
    if (!mpi.test(out.headRequest)) return starting;
    out.started = this.sending = false;
    return true;
  }

  private sendHead(message: Uint8Array): void {
    const { out } = this;
    const inline = inlined(message.length);
    if (inline > 0) copyBytes(out.head, HEADER_BYTES, message);
    out.words[CHUNK] = this.chunkBytes;
    const nameLength = this.writeHeader(out.words, 0, message.length, out.head, HEADER_BYTES + inline);
    this.mpi.send(out.head, HEADER_BYTES + inline + nameLength, this.peer, HEAD_TAG, out.headRequest);
    out.started = true;
  }

  tryReceive(message: Incoming): boolean {
    const { mpi, in: lane } = this;
    if (!lane.started) {
      mpi.receive(lane.head, HEAD_BYTES, this.peer, HEAD_TAG, lane.headRequest);
      lane.started = lane.headPending = true;
    }
    if (lane.headPending ? !mpi.test(lane.headRequest) || !this.takeHead(message) : !mpi.test(lane.bodyRequest))
      return false;
    if (this.receivedBytes < message.bytes!.length) {
      const chunk = partOf(message.bytes!, this.receivedBytes, lane.words[CHUNK]);
      mpi.receive(chunk, chunk.length, this.peer, BODY_TAG, lane.bodyRequest);
      this.receivedBytes += chunk.length;
    } else lane.started = this.receiving = false;
    return true;
  }

  private takeHead(message: Incoming): boolean {
    const { head, words } = this.in;
    const inline = inlined(this.lengthIn(words, 0));
    this.in.headPending = false;
    if (!this.acceptHeader(words, 0, message)) {
      this.noteStray(words, 0, head, HEADER_BYTES + inline);
      return false;
    }
    if (inline > 0) copyBytes(message.bytes!, 0, partOf(head, HEADER_BYTES, inline));
    this.receivedBytes = inline;
    return true;
  }
}
