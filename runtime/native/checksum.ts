// Hashes in plain JavaScript: loading node:crypto would take longer than all the rest of a look-up.

/** 64 bits, in hexadecimal. */
export function digestOf(bytes: Uint8Array): string {
  let low = 0x6a09e667;
  let high = bytes.length;
  for (let k = 0; k < bytes.length; k++) {
    low = Math.imul(low ^ bytes[k], 0x85ebca6b);
    high = Math.imul(high ^ (low >>> 13), 0xc2b2ae35);
    low = (low + (high >>> 11)) | 0;
  }
  return [low, high].map(half => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

let remainders: Int32Array | undefined;

function remainderOf(byte: number): number {
  let remainder = byte << 24;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? 0x04c11db7 : 0);
  return remainder;
}

function extend(crc: number, bytes: ArrayLike<number>): number {
  const table = (remainders ??= new Int32Array(256).map((_, byte) => remainderOf(byte)));
  for (let k = 0; k < bytes.length; k++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[k]];
  return crc;
}

/** What POSIX's `cksum` prints for the parts, one after another: their CRC and their length. */
export function checksumOf(...parts: readonly Uint8Array[]): string {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const lengthBytes: number[] = [];
  for (let rest = length; rest > 0; rest >>>= 8) lengthBytes.push(rest & 255);
  return `${~extend(parts.reduce(extend, 0), Uint8Array.from(lengthBytes)) >>> 0} ${length}`;
}
