// How each peer's kernels are started.
import { builtBinary, builtProgram } from "./build";
import type { VectorBits } from "./build";
import { CLI, execute, findPython, openMpi } from "./commands";
import type { Row, Size } from "./rows";

export const PEERS = [
  "c",
  "hpts",
  "hpts-untiled",
  "hpts-mpi",
  "hpts-simd",
  "hpts-first",
  "js",
  "numba",
  "openblas",
  "hpts-js",
  "hpts-library",
] as const;
export type Peer = (typeof PEERS)[number];

/** A peer, or an untimed run of hpts that waits until the cache holds its native code. */
export type Runner = Peer | "hpts-native" | "hpts-native-mpi";

export function canRun(peer: Peer, row: Row): boolean {
  if (peer === "js" || peer === "numba") return row.section === "compute" || row.section === "large";
  if (peer === "openblas") return row.kernel === "matmul";
  return peer !== "hpts-library" || row.library !== undefined;
}

/** What every kernel prints. */
export interface Outcome {
  readonly seconds: number;
  readonly checksum: number;
  readonly processes: number;
}

/** hpts and NumPy ask for huge pages by themselves. */
const HUGE_PAGES = { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" };

export function runKernel(
  runner: Runner,
  kernel: string,
  processes: number,
  { n, steps }: Size,
  bits?: VectorBits,
): Outcome {
  const node = process.execPath;
  const count = String(processes);
  const mpirun = [openMpi("mpirun"), "-n", count];
  const onThreads = [node, CLI, "run", "-n", count, builtProgram(kernel)];
  const start = (command: string[], env?: Record<string, string>): Outcome =>
    JSON.parse(execute([...command, String(n), String(steps)], env));
  switch (runner) {
    case "c":
    case "openblas":
      return start([...mpirun, builtBinary(runner, kernel, bits)], HUGE_PAGES);
    case "hpts":
    case "hpts-first":
      return start(onThreads);
    case "hpts-untiled":
      return start(onThreads, { HPTS_TILING: "off" });
    case "hpts-mpi":
      return start([...mpirun, node, builtProgram(kernel)]);
    case "hpts-native-mpi":
      return start([...mpirun, node, builtProgram(kernel)], { HPTS_TIER: "native" });
    case "hpts-native":
    case "hpts-simd":
    case "hpts-js":
    case "hpts-library":
      return start(onThreads, { HPTS_TIER: runner.slice("hpts-".length) });
    case "js":
      return start([node, "bench/js/harness.mjs", kernel, count], HUGE_PAGES);
    case "numba":
      return start([findPython(), "bench/numba/main.py", kernel], { NUMBA_NUM_THREADS: count });
  }
}
