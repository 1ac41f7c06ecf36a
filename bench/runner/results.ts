// What a run records, and the figures drawn from it.
import os from "node:os";
import type { VectorBits } from "./build";
import { execute, findPython, openMpi } from "./commands";
import type { Peer } from "./peers";
import type { SuiteName } from "./suites";

export interface Measurement {
  readonly suite: SuiteName;
  readonly id: string;
  readonly processes: number;
  /** The time of each run. */
  readonly seconds: Partial<Record<Peer, number[]>>;
  /** The width at which C was faster, where there is a choice. */
  readonly vectorBits?: VectorBits;
}

export interface Results {
  readonly machine: string;
  readonly measurements: Measurement[];
  readonly overheads: Record<string, number>;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b),
    middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Half the distance from the fastest run to the slowest, as a share of the median. */
export const spread = (values: readonly number[]): number =>
  (Math.max(...values) - Math.min(...values)) / 2 / median(values);

/** One peer's median time over another's, if both ran. */
export function ratio({ seconds }: Measurement, peer: Peer, base: Peer): number | undefined {
  return seconds[peer] && seconds[base] && median(seconds[peer]) / median(seconds[base]);
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);

/** `older`, with whatever `newer` measured again replaced. Figures from different machines never mix. */
export function merge(older: Results | undefined, newer: Results): Results {
  if (older === undefined || hardwareOf(older) !== hardwareOf(newer)) return newer;
  const kept = older.measurements.filter(old => !newer.measurements.some(fresh => keyOf(fresh) === keyOf(old)));
  const machine = newer.machine.length >= older.machine.length ? newer.machine : older.machine;
  return {
    machine,
    measurements: [...kept, ...newer.measurements],
    overheads: { ...older.overheads, ...newer.overheads },
  };
}

const keyOf = ({ suite, id, processes }: Measurement): string => `${suite} ${id} ${processes}`;
const hardwareOf = ({ machine }: Results): string => machine.split(";")[0];

/** The hardware, then the versions of the tools that `peers` use. */
export function describeMachine(peers: ReadonlySet<Peer>): string {
  const version = (command: string[]): string | undefined => /\d+(\.\d+)+/.exec(execute(command))?.[0];
  const tools = [`Node ${process.versions.node}`];
  if (peers.has("c"))
    tools.push(
      `gcc ${version([openMpi("mpicc"), "-dumpfullversion"])}`,
      `Open MPI ${version([openMpi("mpirun"), "--version"])}`,
    );
  if (peers.has("numba"))
    tools.push(`Numba ${version([findPython(), "-c", "import numba; print(numba.__version__)"])}`);
  return `${os.cpus()[0].model.trim()}, ${os.availableParallelism()} cores, ${Math.round(os.totalmem() / 2 ** 30)} GiB; ${tools.join(", ")}`;
}
