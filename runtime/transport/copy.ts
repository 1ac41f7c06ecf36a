/** Up to this length a loop beats a call into the engine. */
const SHORT = 32;
/** From this length a real memcpy repays its greater fixed cost. */
const LONG = 2048;

/** Copies `length` bytes between buffers that do not overlap. */
export function copyBytes(target: Uint8Array, to: number, source: Uint8Array, from: number, length: number): void {
  if (length <= SHORT) {
    for (let k = 0; k < length; k++) target[to + k] = source[from + k];
    return;
  }
  const part = length === source.length ? source : source.subarray(from, from + length);
  // On shared memory `set` moves a word at a time, or a byte when misaligned. Buffer's `fill` is a plain memcpy.
  if (length < LONG) target.set(part, to);
  else Buffer.prototype.fill.call(target.subarray(to, to + length), part);
}
