// Keeps processes out of each other's pages. An NFS client writes a page back whole, so two hosts that wrote parts of
// one would each overwrite the other's part with zeros.
import { begin } from "../collectives/plan/call";
import { world } from "../model/world";
import type { Call, Incoming } from "../transport/transport";
import { fromEach, onAll } from "./together";

/** The largest page in use, on some ARM and POWER systems. Every smaller one divides it. */
export const PAGE_BYTES = 1 << 16;

/** Bytes within one page. */
interface Piece {
  readonly position: number;
  readonly bytes: Uint8Array;
}

type Extent = readonly [position: number, length: number];

const pageOf = (position: number): number => Math.floor(position / PAGE_BYTES);

/** Writes whole pages at once, and holds parts of pages back until `settle` brings each page's parts to one process. */
export class PageWriter {
  private readonly held = new Map<number, Piece[]>();
  /** For each page that was written in parts, the rank that writes it: the first that had a part. */
  private readonly owners = new Map<number, number>();

  constructor(
    private readonly call: Call,
    private readonly store: (position: number, bytes: Uint8Array) => void,
  ) {}

  write(position: number, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    const end = position + byteLength;
    const part = (from: number, to: number): Uint8Array =>
      new Uint8Array(buffer, byteOffset + from - position, to - from);
    const wholeStart = Math.min(end, Math.ceil(position / PAGE_BYTES) * PAGE_BYTES);
    const wholeEnd = Math.max(wholeStart, pageOf(end) * PAGE_BYTES);
    if (position < wholeStart) this.hold(position, part(position, wholeStart));
    if (wholeStart < wholeEnd) this.storePages(wholeStart, part(wholeStart, wholeEnd));
    if (wholeEnd < end) this.hold(wholeEnd, part(wholeEnd, end));
  }

  /** Collective: writes all that is held. */
  settle(): void {
    const pieces = [...this.held.values()].flat();
    this.held.clear();
    const extents = fromEach(this.call, () => pieces.map(({ position, bytes }): Extent => [position, bytes.length]));
    extents.forEach((list, rank) => {
      for (const [position] of list) if (!this.owners.has(pageOf(position))) this.owners.set(pageOf(position), rank);
    });
    const own = this.trade(pieces, extents);
    onAll(this.call, () => own.forEach(({ position, bytes }) => this.store(position, bytes)));
  }

  private storePages(position: number, bytes: Uint8Array): void {
    for (let page = pageOf(position); page < pageOf(position + bytes.length); page++) this.held.delete(page);
    this.store(position, bytes);
  }

  /** Copies the bytes, and joins them to the piece that they continue. */
  private hold(position: number, bytes: Uint8Array): void {
    const pieces = this.held.get(pageOf(position)) ?? [];
    const last = pieces.at(-1);
    const piece =
      last !== undefined && last.position + last.bytes.length === position
        ? { position: last.position, bytes: Buffer.concat([pieces.pop()!.bytes, bytes]) }
        : { position, bytes: bytes.slice() };
    if (piece.bytes.length === PAGE_BYTES) this.storePages(piece.position, piece.bytes);
    else this.held.set(pageOf(position), [...pieces, piece]);
  }

  /** Sends each piece to its page's owner, in one message a peer. Returns the pieces that this process is to write. */
  private trade(pieces: readonly Piece[], extents: readonly Extent[][]): Piece[] {
    const { active, transport } = world;
    const ownerOf = (position: number): number => this.owners.get(pageOf(position))!;
    const own: Piece[] = [];
    const outgoing = new Map<number, Uint8Array[]>();
    for (const piece of pieces) {
      const owner = ownerOf(piece.position);
      if (owner === active.ownRank) own.push(piece);
      else if (outgoing.has(owner)) outgoing.get(owner)!.push(piece.bytes);
      else outgoing.set(owner, [piece.bytes]);
    }
    const receives: Incoming[] = [];
    extents.forEach((list, rank) => {
      const coming = list.filter(([position]) => ownerOf(position) === active.ownRank);
      if (rank === active.ownRank || coming.length === 0) return;
      const bytes = new Uint8Array(coming.reduce((total, [, length]) => total + length, 0));
      let used = 0;
      for (const [position, length] of coming) own.push({ position, bytes: bytes.subarray(used, (used += length)) });
      receives.push({ peer: active.processAt(rank), bytes });
    });
    begin(this.call);
    transport.exchange(
      [...outgoing].map(([rank, parts]) => ({ peer: active.processAt(rank), bytes: Buffer.concat(parts) })),
      receives,
    );
    return own;
  }
}
