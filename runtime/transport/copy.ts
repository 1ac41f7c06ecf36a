/** From this length a real memcpy repays its greater fixed cost. A browser has none. */
const LONG = typeof Buffer === "function" ? 4096 : Infinity;

/** Copies all of `source` to `target[to…]`. They must not overlap. */
export function copyBytes(target: Uint8Array, to: number, source: Uint8Array): void {
  // On shared memory `set` moves a word at a time, or a byte when misaligned. Buffer's `fill` is a plain memcpy.
  if (source.length < LONG) target.set(source, to);
  else Buffer.prototype.fill.call(partOf(target, to, source.length), source);
}

/** Up to `limit` bytes, from `from` on. */
export function partOf(bytes: Uint8Array, from: number, limit: number): Uint8Array {
  return from === 0 && bytes.length <= limit
    ? bytes
    : new Uint8Array(bytes.buffer, bytes.byteOffset + from, Math.min(limit, bytes.length - from));
}
