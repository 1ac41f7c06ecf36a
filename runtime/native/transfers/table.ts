// Writes out a transfer for `source.ts`, and calls that.
import { elementSize } from "../../collectives/move/memory";
import type { Move } from "../../collectives/move/move";
import type { BinaryTransfer, Message, NativePart, NativeRun } from "../../collectives/move/transfer";
import type { EntryPoint, Native } from "../../compiled/toolchain";
import type { Link } from "../../transport/link";
import type { Carrier } from "./carrier";
import { Argument, Status } from "./source";

/** Longer copies gain nothing, and WebAssembly has better ways to transpose them. */
const MOST_LOCAL_BYTES = 64 << 10;
const MOVE_FIELDS = 8;

export interface Engine {
  readonly run: EntryPoint;
  readonly native: Native;
  readonly carrier: Carrier;
  /** Where the heap lies. */
  readonly origin: number;
}

/** A message, with the fields of its moves. */
interface Parcel {
  readonly peer: number;
  readonly bytes: number;
  readonly moves: readonly number[];
  /** Whether it is one piece of its array. */
  readonly direct: boolean;
}

interface Parts {
  /** The bytes of an element. */
  readonly size: number;
  readonly sends: readonly Parcel[];
  readonly receives: readonly Parcel[];
  readonly local: readonly number[];
}

const elementsIn = (moves: readonly Move[]): number =>
  moves.reduce((total, { walk }) => total + walk.rows * walk.count, 0);

/** Whether it is one round of short messages, with moves that are all flat. */
export function isShort({ dtype, rounds, local }: BinaryTransfer, { longestInTable }: Carrier): boolean {
  const size = elementSize(dtype);
  const fits = (moves: readonly Move[], bytes: number): boolean =>
    moves.every(({ walk }) => walk.planes === 1 && !walk.tiled) && elementsIn(moves) * size <= bytes;
  const messages = rounds.flatMap(({ sends, receives }) => sends.messages.concat(receives.messages));
  return (
    rounds.length <= 1 && fits(local, MOST_LOCAL_BYTES) && messages.every(({ moves }) => fits(moves, longestInTable))
  );
}

const tallies = new WeakMap<Link, Float64Array>();

/** Where native code counts a link's sends and its receives. */
function tallyOf(link: Link): Float64Array {
  if (!tallies.has(link)) {
    const counts = new Float64Array(new ArrayBuffer(16));
    tallies.set(link, counts);
    link.tally = () => {
      link.sends += counts[0];
      link.receives += counts[1];
      counts.fill(0);
    };
  }
  return tallies.get(link)!;
}

/** In bytes. A message's parts lie one after another in its payload, on the track that is not the array's. */
function movesOf(moves: readonly Move[], size: number, payload?: "to" | "from"): number[] {
  return moves.flatMap(move => {
    const { rows, count, toRow, toStep, fromRow, fromStep } = move.walk;
    const to = payload === "to" ? move.to - moves[0].to : move.to;
    const from = payload === "from" ? move.from - moves[0].from : move.from;
    return [rows, count, ...[to, toRow, toStep, from, fromRow, fromStep].map(elements => elements * size)];
  });
}

/** The links that it uses must be open. */
export class Table {
  /** It starts with the `Argument`s. */
  readonly cells: Float64Array;
  readonly address: number;
  private readonly sendLinks: Link[];
  private readonly receiveLinks: Link[];
  private readonly carrier: Carrier;
  /** Where long messages are packed. */
  private readonly buffers: Uint8Array[] = [];

  constructor({ size, sends, receives, local }: Parts, { native, carrier, origin }: Engine) {
    const linkOf = ({ peer }: Parcel): Link => carrier.transport!.links[peer]!;
    const isLong = ({ bytes }: Parcel): boolean => bytes > carrier.longest;
    const bufferOf = (parcel: Parcel): number => {
      if (parcel.direct || !isLong(parcel)) return 0;
      this.buffers.push(new Uint8Array(parcel.bytes));
      return native.addressOf(this.buffers.at(-1)!);
    };
    const recordOf = (parcel: Parcel, isSend: boolean): number[] => {
      const tally = native.addressOf(tallyOf(linkOf(parcel))) + (isSend ? 0 : 8);
      const end = carrier.endOf(linkOf(parcel), isSend);
      return [parcel.moves.length / MOVE_FIELDS, parcel.bytes, tally, bufferOf(parcel), 0, ...end];
    };
    const fields = [
      ...[origin, size, carrier.polls, sends.length, receives.length, local.length / MOVE_FIELDS],
      Number(sends.some(isLong) || receives.some(isLong)),
      ...carrier.shared,
      ...sends.flatMap(parcel => recordOf(parcel, true)),
      ...receives.flatMap(parcel => recordOf(parcel, false)),
      ...sends.flatMap(({ moves }) => moves),
      ...local,
      ...receives.flatMap(({ moves }) => moves),
    ];
    this.cells = new Float64Array(new ArrayBuffer(8 * (Argument.count + fields.length)));
    new BigInt64Array(this.cells.buffer).set(fields.map(BigInt), Argument.count);
    this.address = native.addressOf(this.cells);
    this.sendLinks = sends.map(linkOf);
    this.receiveLinks = receives.map(linkOf);
    this.carrier = carrier;
  }

  /** For a short transfer. */
  static of({ dtype, rounds, local }: BinaryTransfer, engine: Engine): Table {
    const size = elementSize(dtype);
    const parcels = (payload: "to" | "from", messages: readonly Message[] = []): Parcel[] =>
      messages.map(({ peer, count, moves, direct }) => ({
        peer,
        bytes: count * size,
        moves: movesOf(moves, size, payload),
        direct,
      }));
    const [sends, receives] = [parcels("to", rounds[0]?.sends.messages), parcels("from", rounds[0]?.receives.messages)];
    return new Table({ size, sends, receives, local: movesOf(local, size) }, engine);
  }

  /** For messages that each take `bytes` as they lie. */
  static ofPlain(sends: readonly number[], receives: readonly number[], bytes: number, engine: Engine): Table {
    const parcel = (peer: number): Parcel => ({ peer, bytes, moves: [1, bytes, 0, 0, 1, 0, 0, 1], direct: true });
    return new Table({ size: 1, sends: sends.map(parcel), receives: receives.map(parcel), local: [] }, engine);
  }

  /** Does what a status asks of JavaScript, but for the rest of the exchange. Tells how much of that has been done. */
  takeOver(status: number): NativePart {
    const { carrier } = this;
    if (status === Status.untouched) return undefined;
    if (status === Status.started || status === Status.posted)
      return carrier.handOver(this.sendLinks, this.receiveLinks, status === Status.posted) ? "sent" : "started";
    if (status & Status.received) {
      carrier.handOver(this.sendLinks, [], true);
      return "received";
    }
    if (status & Status.wakePeers) this.receiveLinks.forEach(carrier.wake);
    return "done";
  }
}

/**
 * For a short transfer that has just run in the current collective, so that its links are open and have carried the call's name.
 * The result does nothing in another collective, outside the heap, or once the transport has been restarted.
 */
export function nativeRunOf(transfer: BinaryTransfer, engine: Engine): NativeRun {
  const { run } = engine;
  const transport = engine.carrier.transport!;
  const { ledger, traffic } = transport;
  const { hash } = ledger;
  const size = elementSize(transfer.dtype);
  const table = Table.of(transfer, engine);
  const { cells, address } = table;
  const sends = transfer.rounds[0]?.sends.messages ?? [];
  const messages = sends.length;
  const bytes = sends.reduce((total, { count }) => total + count * size, 0);
  cells[Argument.hash] = hash;

  return (to, toOffset, from, fromOffset) => {
    const { address: target } = to;
    const { address: source } = from;
    if (transport.ledger !== ledger || ledger.hash !== hash || target < 0 || source < 0) return undefined;
    const { postponed } = ledger;
    cells[Argument.to] = target + toOffset * size;
    cells[Argument.from] = source + fromOffset * size;
    cells[Argument.stamp] = ledger.stamp;
    cells[Argument.postponed] = postponed === undefined ? 0 : 1;
    const status = run(address);
    const part = status === Status.done ? "done" : table.takeOver(status);
    if (status & Status.metUnchained) postponed!.isAlone = true;
    if (part !== "done" && part !== "sent") return part;
    traffic.messages += messages;
    traffic.bytes += bytes;
    return part;
  };
}
