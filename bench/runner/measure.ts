// Times one row: the peers take turns, and every run's result is checked.
import fs from "node:fs";
import { VECTOR_BITS } from "./build";
import type { VectorBits } from "./build";
import { BenchError, KERNEL_CACHE } from "./commands";
import { runKernel } from "./peers";
import type { Peer, Runner } from "./peers";
import { median } from "./results";
import type { Measurement } from "./results";
import type { Row, Size } from "./rows";
import type { SuiteName } from "./suites";

/** Peers add their checksums in different orders, and C fuses multiplications with additions. */
const TOLERANCE = 1e-10;

export interface Job {
  readonly suite: SuiteName;
  readonly row: Row;
  readonly processes: number;
  readonly peers: readonly Peer[];
}

/** C enters once for each vector width. */
interface Entrant {
  readonly peer: Peer;
  readonly bits?: VectorBits;
  readonly runs: number[];
}

type Timer = (runner: Runner, size: Size, bits?: VectorBits) => number;

/** Gives a function that times a run, and compares its checksum with those of the earlier ones. */
function checkingTimer({ row, processes }: Job): Timer {
  const seen: { runner: Runner; size: Size; checksum: number }[] = [];
  return (runner, size, bits) => {
    const { seconds, checksum, processes: used } = runKernel(runner, row.kernel, processes, size, bits);
    if (used !== processes) throw new BenchError(`${row.id}: ${runner} ran on ${used} processes, not ${processes}.`);
    seen.push({ runner, size, checksum });
    for (const other of seen.filter(run => run.size === size)) {
      const tolerance = runner.startsWith("hpts") && other.runner.startsWith("hpts") ? 0 : (row.tolerance ?? TOLERANCE);
      if (Math.abs(checksum / other.checksum - 1) <= tolerance) continue;
      throw new BenchError(
        `${row.id}: the checksum of ${runner} is ${checksum}, but that of ${other.runner} is ${other.checksum}.`,
      );
    }
    return seconds;
  };
}

/** The untimed runs that fill the cache for these peers. After a first run, the native one also waits for its compilers. */
function primersFor(peers: readonly Peer[]): Runner[] {
  const usesNative = peers.some(peer => ["hpts", "hpts-untiled", "hpts-mpi", "hpts-first"].includes(peer));
  const primers: Runner[] = usesNative ? ["hpts-native"] : [];
  // Transfers have native code for each transport.
  if (peers.includes("hpts-mpi")) primers.push("hpts-native-mpi");
  return [...primers, ...peers.filter(peer => peer === "hpts-simd")];
}

export function measure(job: Job, runsOf: (peer: Peer) => number): Measurement {
  const { suite, row, processes, peers } = job;
  const secondsOf = checkingTimer(job);
  const prime = (): void => primersFor(peers).forEach(primer => secondsOf(primer, row));

  function timeFirstRun(): number {
    fs.rmSync(KERNEL_CACHE, { recursive: true, force: true });
    const seconds = secondsOf("hpts-first", row);
    prime();
    return seconds;
  }

  function time({ peer, bits }: Entrant): number {
    if (peer === "hpts-first") return timeFirstRun();
    const short = peer === "hpts-library" ? row.library : undefined;
    if (short === undefined) return secondsOf(peer, row, bits);
    secondsOf("hpts-js", short);
    return secondsOf(peer, short) * (row.steps / short.steps) * (row.n / short.n) ** short.power;
  }

  if (!peers.includes("hpts-first")) prime();
  // Messages alone gain nothing from vectors.
  const widths = row.needsPartner ? VECTOR_BITS.slice(0, 1) : VECTOR_BITS;
  const entrants = peers
    .toSorted((a, b) => Number(b === "hpts-first") - Number(a === "hpts-first"))
    .flatMap((peer): Entrant[] =>
      peer === "c" ? widths.map(bits => ({ peer, bits, runs: [] })) : [{ peer, runs: [] }],
    );
  const fastestOf = (peer: Peer): Entrant =>
    entrants.filter(entrant => entrant.peer === peer).sort((a, b) => median(a.runs) - median(b.runs))[0];
  // The slower width drops out after two rounds.
  const isDue = (entrant: Entrant, run: number): boolean =>
    run < runsOf(entrant.peer) && (run < 2 || entrant === fastestOf(entrant.peer));
  for (let run = 0; peers.some(peer => run < runsOf(peer)); run++) {
    const due = entrants.filter(entrant => isDue(entrant, run));
    // Each round starts one peer later, so that none always follows the same other.
    for (const entrant of due.map((_, k) => due[(k + run) % due.length])) entrant.runs.push(time(entrant));
  }

  const seconds = Object.fromEntries(peers.map(peer => [peer, fastestOf(peer).runs]));
  const vectorBits = peers.includes("c") && widths.length > 1 ? fastestOf("c").bits : undefined;
  return { suite, id: row.id, processes, seconds, vectorBits };
}
