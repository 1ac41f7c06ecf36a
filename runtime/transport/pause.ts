let never: Int32Array | undefined;

/** Blocks this thread. */
export function pause(milliseconds: number): void {
  Atomics.wait((never ??= new Int32Array(new SharedArrayBuffer(4))), 0, 0, milliseconds);
}
