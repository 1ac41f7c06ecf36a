// Loaded on first use, to keep start-up short.
import type * as fflate from "fflate";

// eslint-disable-next-line @typescript-eslint/no-require-imports
export const zipLibrary = (): typeof fflate => require("fflate") as typeof fflate;

/** Continues a CRC-32. */
export function checksum(bytes: Uint8Array, before: number): number {
  return bytes.length === 0 ? before : process.getBuiltinModule("node:zlib").crc32(bytes, before);
}
