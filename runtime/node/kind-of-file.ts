import type { BigIntStats } from "node:fs";

/**
 * The status of a descriptor or a path that may be a pipe or a socket. After a plain `stat` of one, Node's next `require`
 * stops following symbolic links, and so may load a linked package a second time.
 */
export function kindOfFile(file: number | string): BigIntStats {
  const { fstatSync, statSync } = process.getBuiltinModule("node:fs");
  return typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
}
