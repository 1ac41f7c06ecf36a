/** 64 bits, in hexadecimal. Loading node:crypto would take longer than all the rest of a look-up. */
export function digestOf(bytes: Uint8Array): string {
  const words = new Int32Array((bytes.length + 3) >> 2);
  new Uint8Array(words.buffer).set(bytes);
  let low = 0x6a09e667;
  let high = bytes.length;
  for (let k = 0; k < words.length; k++) {
    low = Math.imul(low ^ words[k], 0x85ebca6b);
    high = Math.imul(high ^ low ^ (low >>> 15), 0xc2b2ae35);
    low = (low + (high >>> 13)) | 0;
  }
  return [low, high].map(half => (half >>> 0).toString(16).padStart(8, "0")).join("");
}
