// Writes out a transfer for `source.ts`, and calls that.
import { elementSize } from "../../collectives/move/memory";
import type { Move } from "../../collectives/move/move";
import type { BinaryTransfer, Message, NativeRun } from "../../collectives/move/transfer";
import type { EntryPoint, Native } from "../../compiled/toolchain";
import type { Link } from "../../transport/link";
import type { Carrier } from "./carrier";
import { Argument, Status } from "./source";

/** Longer copies gain nothing, and WebAssembly has better ways to transpose them. */
const MOST_LOCAL_BYTES = 64 << 10;

export interface Engine {
  readonly run: EntryPoint;
  readonly native: Native;
  readonly carrier: Carrier;
  /** Where the heap lies. */
  readonly origin: number;
}

const elementsIn = (moves: readonly Move[]): number =>
  moves.reduce((total, { walk }) => total + walk.rows * walk.count, 0);

/** Whether it is one round of short messages, with moves that are all flat. */
export function isShort({ dtype, rounds, local }: BinaryTransfer, { longest }: Carrier): boolean {
  const size = elementSize(dtype);
  const fits = (moves: readonly Move[], bytes: number): boolean =>
    moves.every(({ walk }) => walk.planes === 1 && !walk.tiled) && elementsIn(moves) * size <= bytes;
  const messages = rounds.flatMap(({ sends, receives }) => sends.messages.concat(receives.messages));
  return rounds.length <= 1 && fits(local, MOST_LOCAL_BYTES) && messages.every(({ moves }) => fits(moves, longest));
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

/**
 * For a short transfer that has just run in the current collective, so that its links are open and have carried the call's name.
 * The result does nothing in another collective, outside the heap, or once the transport has been restarted.
 */
export function nativeRunOf(transfer: BinaryTransfer, { run, native, carrier, origin }: Engine): NativeRun {
  const { transport } = carrier;
  const { ledger, traffic } = transport;
  const { hash } = ledger;
  const size = elementSize(transfer.dtype);
  const sends = transfer.rounds[0]?.sends.messages ?? [];
  const receives = transfer.rounds[0]?.receives.messages ?? [];
  const linkOf = ({ peer }: Message): Link => transport.links[peer]!;
  const recordOf = (message: Message, isSend: boolean): number[] => {
    const tally = native.addressOf(tallyOf(linkOf(message))) + (isSend ? 0 : 8);
    return [message.moves.length, message.count * size, tally, 0, ...carrier.endOf(linkOf(message), isSend)];
  };
  const fields = [
    ...[origin, size, hash, carrier.polls, sends.length, receives.length, transfer.local.length],
    ...carrier.shared,
    ...sends.flatMap(message => recordOf(message, true)),
    ...receives.flatMap(message => recordOf(message, false)),
    ...sends.flatMap(({ moves }) => movesOf(moves, size, "to")),
    ...movesOf(transfer.local, size),
    ...receives.flatMap(({ moves }) => movesOf(moves, size, "from")),
  ];
  const table = new Float64Array(new ArrayBuffer(8 * (Argument.count + fields.length)));
  new BigInt64Array(table.buffer).set(fields.map(BigInt), Argument.count);
  const address = native.addressOf(table);
  const [sendLinks, receiveLinks] = [sends.map(linkOf), receives.map(linkOf)];
  const messages = sends.length;
  const bytes = sends.reduce((total, { count }) => total + count * size, 0);

  return (to, toOffset, from, fromOffset) => {
    const { address: target } = to;
    const { address: source } = from;
    if (transport.ledger !== ledger || ledger.hash !== hash || target < 0 || source < 0) return undefined;
    const { postponed } = ledger;
    table[Argument.to] = target + toOffset * size;
    table[Argument.from] = source + fromOffset * size;
    table[Argument.stamp] = ledger.stamp;
    table[Argument.postponed] = postponed === undefined ? 0 : 1;
    const status = run(address);
    if (status !== Status.done) {
      if (status === Status.untouched) return undefined;
      if (status === Status.started && !carrier.handOver(sendLinks, receiveLinks)) return "started";
      if (status & Status.wakePeers) receiveLinks.forEach(carrier.wake);
      if (status & Status.metUnchained) postponed!.isAlone = true;
    }
    traffic.messages += messages;
    traffic.bytes += bytes;
    return status === Status.started ? "sent" : "done";
  };
}
