// A square of cells whose edges wrap around, shared out among the processes.
import { ExtBlockRange, Procs2, writeHalo, zeros } from "hpts";
import type { DistArray, Range } from "hpts";

export const SIZE = 384;
/** How many cells away a process can see, and so how far the fluid may move in one step. */
export const REACH = 6;

const p = new Procs2();
export const rows = new ExtBlockRange(SIZE, p.dim(0), REACH);
export const columns = new ExtBlockRange(SIZE, p.dim(1), REACH);

export type Field = DistArray<[Range, Range]>;

export const newField = (): Field => zeros([rows, columns]);

/** Fetches the cells up to `width` away from the neighbours. */
export function share(fields: readonly Field[], width = 1): void {
  for (const field of fields) writeHalo(field, { width, mode: "cyclic" });
}
