// Carries out routes in rounds, so that the buffers stay small enough for the cache.
import type { BinaryDType, DType } from "../../memory/dtype";
import { world } from "../../model/world";
import { loopsSize, splitBox } from "../plan/box";
import type { Box } from "../plan/box";
import { FROM, TO } from "../plan/routes";
import type { Routes } from "../plan/routes";
import { NO_BYTES, Scratch, bytesOf, elementSize } from "./memory";
import type { Memory } from "./memory";
import { MoveMaker, runAll } from "./move";
import type { Move } from "./move";
import { ObjectTransfer } from "./object-transfer";

export interface Transfer {
  /** The source and the destination must not overlap. */
  run(to: Memory, toOffset: number, from: Memory, fromOffset: number): void;
}

/** Native code has done all of a transfer's `run`; or only its sends; or all but their ends; or has started what the transport will take up; or nothing. */
export type NativePart = "done" | "sent" | "received" | "started" | undefined;
export type NativeRun = (...operands: Parameters<Transfer["run"]>) => NativePart;

interface NativeTransfers {
  /** How many runs in the heap come before `offer`, if it is to be called. */
  runsBefore?(transfer: BinaryTransfer): number | undefined;
  /** Follows a run. It may set `native`, and `untilOffer` to be called again. */
  offer?(transfer: BinaryTransfer): void;
}

/** `node/transfers.ts` fills it in. */
export const nativeTransfers: NativeTransfers = {};

/** `transposes` says that the source's dimensions are in another order than the destination's. */
export function transferOf(dtype: DType, routes: Routes, transposes = false): Transfer {
  return dtype === "object" ? new ObjectTransfer(routes) : new BinaryTransfer(dtype, routes, transposes);
}

const KIB = 1024;
/** From this size on, a message that is one piece of an array travels without a buffer. */
const DIRECT_BYTES = 64;
export const LONGEST_MESSAGE = 512 * KIB;
export const staging = new Scratch();

/** Messages are shorter in a large group, so that a process that talks to everyone needs little buffer. */
export function messageLimit(): number {
  return Math.max(32 * KIB, Math.min(LONGEST_MESSAGE, Math.floor((4096 * KIB) / world.active.size())));
}

export interface Message {
  readonly peer: number;
  bytes: Uint8Array;
  /** Between the array and its consecutive parts. */
  readonly moves: readonly Move[];
  /** Where its elements start, in the buffer or, if it is direct, in the array. */
  readonly start: number;
  readonly count: number;
  readonly direct: boolean;
}

interface Aim {
  readonly address: number;
  readonly offset: number;
  readonly bytes: readonly Uint8Array[];
}

/** The sends or the receives of one round. */
class Side {
  readonly messages: Message[] = [];
  readonly direct: Message[] = [];
  /** Between the array and the buffer. */
  readonly moves: Move[] = [];

  /** The direct messages' bytes for the last two places in the heap, as time loops swap their arrays. */
  private readonly aims: Aim[] = [];

  /** Points the direct messages at an array. */
  aim({ data, address }: Memory, offset: number): void {
    const { direct, aims } = this;
    let aim = aims[0];
    if (aim === undefined || aim.address !== address || aim.offset !== offset) aim = aims[1];
    if (aim === undefined || aim.address !== address || aim.offset !== offset) {
      aim = { address, offset, bytes: direct.map(({ start, count }) => bytesOf(data, offset + start, count)) };
      if (address >= 0 && aims.unshift(aim) > 2) aims.pop();
    }
    for (let k = 0; k < direct.length; k++) direct[k].bytes = aim.bytes[k];
  }

  /** A view keeps an array alive only outside the heap. */
  forget(): void {
    for (let k = 0; k < this.direct.length; k++) this.direct[k].bytes = NO_BYTES;
  }
}

class Round {
  readonly sends = new Side();
  readonly receives = new Side();
  buffered = 0;

  add(peer: number, boxes: readonly Box[], maker: MoveMaker): void {
    const { dtype, track } = maker;
    const side = track === FROM ? this.sends : this.receives;
    let count = 0;
    const moves = boxes.map(box => {
      const move = maker.make(box, this.buffered + count);
      count += loopsSize(box.loops);
      return move;
    });
    const direct = moves.length === 1 && moves[0].walk.contiguous && count * elementSize(dtype) >= DIRECT_BYTES;
    const start = direct ? boxes[0].starts[track!] : this.buffered;
    const message = { peer, bytes: NO_BYTES, moves, start, count, direct };
    side.messages.push(message);
    if (direct) return void side.direct.push(message);
    for (const move of moves) side.moves.push(move);
    this.buffered += count;
  }
}

export class BinaryTransfer implements Transfer {
  readonly local: Move[];
  readonly rounds: Round[] = [];
  private readonly buffer: Memory;
  native: NativeRun | undefined = undefined;
  /** Counts down the runs in which `native` does nothing. */
  untilOffer: number | undefined;

  constructor(
    readonly dtype: BinaryDType,
    { local, sends, receives }: Routes,
    transposes: boolean,
  ) {
    const limit = Math.floor(messageLimit() / elementSize(dtype));
    const localMaker = new MoveMaker(dtype);
    this.local = local.map(box => localMaker.make(box));
    for (const [track, routes] of [
      [FROM, sends],
      [TO, receives],
    ] as const) {
      const maker = new MoveMaker(dtype, track);
      for (const [peer, boxes] of routes)
        batches(boxes, limit, transposes).forEach((batch, k) =>
          (this.rounds[k] ??= new Round()).add(peer, batch, maker),
        );
    }
    this.buffer = staging.reserve(
      dtype,
      this.rounds.reduce((most, round) => Math.max(most, round.buffered), 0),
    );
    for (const round of this.rounds) {
      for (const message of [...round.sends.messages, ...round.receives.messages])
        if (!message.direct) message.bytes = bytesOf(this.buffer.data, message.start, message.count);
    }
    this.untilOffer = nativeTransfers.runsBefore?.(this);
  }

  /** `begun` is for a caller that has had native code try already. */
  run(to: Memory, toOffset: number, from: Memory, fromOffset: number, begun?: NativePart): void {
    const nativePart = begun ?? this.native?.(to, toOffset, from, fromOffset);
    if (nativePart === "done") return;
    const { rounds, buffer } = this;
    const hasReceived = nativePart === "received";
    for (let k = 0; k < rounds.length; k++) {
      const { sends, receives } = rounds[k];
      if (sends.moves.length > 0) runAll(sends.moves, buffer, 0, from, fromOffset);
      if (sends.direct.length > 0) sends.aim(from, fromOffset);
      if (receives.direct.length > 0) receives.aim(to, toOffset);
      world.transport.exchange(nativePart === "sent" ? [] : sends.messages, hasReceived ? [] : receives.messages);
      if (from.address < 0) sends.forget();
      if (to.address < 0) receives.forget();
      if (receives.moves.length > 0 && !hasReceived) runAll(receives.moves, to, toOffset, buffer, 0);
    }
    if (this.local.length > 0) runAll(this.local, to, toOffset, from, fromOffset);
    if (nativePart === undefined) this.noteRun(to, from);
  }

  private noteRun(to: Memory, from: Memory): void {
    if (this.untilOffer === undefined || to.address < 0 || from.address < 0 || --this.untilOffer > 0) return;
    this.untilOffer = undefined;
    nativeTransfers.offer!(this);
  }
}

/** Regroups boxes into messages of at most `limit` elements. */
function batches(boxes: readonly Box[], limit: number, tiles: boolean): Box[][] {
  const messages: Box[][] = [];
  let room = 0;
  for (const box of boxes) {
    for (const part of splitBox(box, limit, tiles)) {
      const size = loopsSize(part.loops);
      if (size > room) {
        messages.push([]);
        room = limit;
      }
      messages[messages.length - 1].push(part);
      room -= size;
    }
  }
  return messages;
}
