// The comparisons that the benchmark makes. Each includes its own base, so that a ratio never spans two runs.
import type { Peer } from "./peers";
import type { Row } from "./rows";

export type SuiteName = "main" | "large" | "languages" | "tiers";

export interface Suite {
  readonly title: string;
  readonly sections: readonly Row["section"][];
  /** The peer whose time divides the others'. */
  readonly base: Peer;
  readonly peers: (row: Row, processes: number) => Peer[];
  readonly processes: (row: Row) => number[];
}

function mainPeers(row: Row, processes: number): Peer[] {
  if (row.section === "collective") return ["c", "hpts"];
  const onThreads: Peer[] = ["c", "hpts", "hpts-untiled", "hpts-simd", "hpts-first"];
  return processes > 1 ? [...onThreads, "hpts-mpi"] : onThreads;
}

export const SUITES: Record<SuiteName, Suite> = {
  main: {
    title: "Kernels",
    sections: ["compute", "application", "collective"],
    base: "c",
    peers: mainPeers,
    processes: () => [1, 2],
  },
  large: {
    title: "Large kernels",
    sections: ["large"],
    base: "c",
    peers: () => ["c", "hpts", "hpts-untiled"],
    processes: row => (row.huge ? [2] : [1, 2]),
  },
  languages: {
    title: "Other languages",
    sections: ["compute"],
    base: "hpts",
    peers: () => ["hpts", "js", "numba", "openblas"],
    processes: () => [1, 2],
  },
  tiers: {
    title: "The slower tiers",
    sections: ["compute"],
    base: "js",
    peers: () => ["js", "hpts-js", "hpts-library"],
    processes: () => [1],
  },
};

/** How often a peer is timed unless a number is asked for. The slow ones would take most of the benchmark's time. */
export function defaultRuns(row: Row, peer: Peer): number {
  if (row.huge || peer === "hpts-library" || peer === "hpts-first") return 1;
  return peer === "c" || peer === "hpts" || peer === "hpts-untiled" ? 3 : 2;
}
