// Times one row: the peers take turns, and every run's result is checked.
import { BenchError, runKernel } from "./peers";
import type { Measurement } from "./results";
import type { Peer, Row, Size } from "./rows";

/** Peers add their checksums in different orders, and C fuses multiplications with additions. */
const TOLERANCE = 1e-10;

export interface Job {
  readonly row: Row;
  readonly processes: number;
  readonly peers: readonly Peer[];
}

export function measure({ row, processes, peers }: Job, runsOf: (peer: Peer) => number): Measurement {
  const seen: { peer: Peer; size: Size; checksum: number }[] = [];

  function checkedSeconds(peer: Peer, size: Size): number {
    const { seconds, checksum, processes: used } = runKernel(peer, row.kernel, processes, size);
    if (used !== processes) throw new BenchError(`${row.id}: ${peer} ran on ${used} processes, not ${processes}.`);
    seen.push({ peer, size, checksum });
    for (const other of seen.filter(run => run.size === size)) {
      const tolerance = peer.startsWith("hpts") && other.peer.startsWith("hpts") ? 0 : (row.tolerance ?? TOLERANCE);
      if (Math.abs(checksum / other.checksum - 1) <= tolerance) continue;
      throw new BenchError(
        `${row.id}: the checksum of ${peer} is ${checksum}, but that of ${other.peer} is ${other.checksum}.`,
      );
    }
    return seconds;
  }

  function time(peer: Peer): number {
    const short = peer === "hpts-library" ? row.library : undefined;
    if (short === undefined) return checkedSeconds(peer, row);
    if (!seen.some(run => run.size === short)) checkedSeconds("hpts", short);
    return checkedSeconds(peer, short) * (row.steps / short.steps) * (row.n / short.n) ** short.power;
  }

  const seconds: Measurement["seconds"] = {};
  for (let run = 0; peers.some(peer => run < runsOf(peer)); run++) {
    const due = peers.filter(peer => run < runsOf(peer));
    // Each round starts one peer later, so that none always follows the same other.
    for (const peer of due.map((_, k) => due[(k + run) % due.length])) (seconds[peer] ??= []).push(time(peer));
  }
  return { id: row.id, processes, seconds };
}
