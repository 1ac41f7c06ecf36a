/** A well-mixed 32-bit hash of an integer, chained on `seed`. */
export function hashInteger(value: number, seed = 0): number {
  let hash = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) + value + 0x6a09e667;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** A 32-bit hash of a string, chained on `seed`. */
export function hashText(text: string, seed = 0): number {
  let hash = seed;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return hashInteger(hash, text.length);
}
