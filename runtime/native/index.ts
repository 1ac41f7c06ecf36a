// The native tier: kernels as C, built in the background by the system's compiler and called through koffi.
import { endianness } from "node:os";
import type { Native } from "../compiled/toolchain";
import { openCache } from "./cache";
import { digestOf } from "./digest";
import { findCompiler } from "./compiler";
import { loadKoffi } from "../koffi";
import { PendingKernel } from "./pending-kernel";
import { describeProcessor } from "./processor";

export { bindRoutines } from "./routine-calls";
export { Routine, routinesSource } from "./routines";
export { tileRunnerOf } from "./tiles";
export { mpiCarrier } from "./transfers/mpi";
export { NO_CARRIER, ringCarrier } from "./transfers/rings";
export { transferSource } from "./transfers/source";
export { Table, isShort, nativeRunOf } from "./transfers/table";
export { driverSource } from "./turns/source";

/** A string says why there is no native tier. */
export function openNative(environment: NodeJS.ProcessEnv = process.env): Native | string {
  if (process.platform === "win32" || !process.arch.endsWith("64") || endianness() !== "LE")
    return "native code needs a POSIX system and a 64-bit, little-endian processor";
  const compiler = findCompiler(environment);
  if (typeof compiler === "string") return compiler;
  const cache = openCache(environment);
  if (typeof cache === "string") return cache;
  const koffi = loadKoffi();
  if (koffi instanceof Error) return "the optional package koffi is not installed, or cannot be loaded";

  const { identity, vectorBytes } = describeProcessor();
  const prefix = digestOf(Buffer.from(`${compiler.identity}\n${identity}`));
  const queue = { folder: cache.folder, prefix, compiler, environment };
  return {
    vectorBytes,
    addressOf: view => Number(koffi.address(view)),
    request(source, wait, digest) {
      const kernel = new PendingKernel(koffi, queue, source, digest);
      if (wait) kernel.wait();
      else kernel.poll();
      return kernel;
    },
  };
}
