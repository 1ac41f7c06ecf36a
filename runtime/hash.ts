const { imul } = Math;

/** A well-mixed 32-bit hash of an integer, chained on `seed`. */
export function hashInteger(value: number, seed = 0): number {
  let hash = imul(seed ^ (seed >>> 15), 0x2c1b3c6d) + value + 0x6a09e667;
  hash = imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

const names = new Map<string, number>();

/** As `hashText`, and quicker, for one of a few strings. */
export function hashName(name: string, seed: number): number {
  let hash = names.get(name);
  if (hash === undefined) names.set(name, (hash = hashText(name)));
  return hashInteger(hash, seed);
}

/** A 32-bit hash of a string, chained on `seed`. */
export function hashText(text: string, seed = 0): number {
  let hash = seed;
  for (let k = 0; k < text.length; k++) hash = imul(hash ^ text.charCodeAt(k), 0x01000193);
  return hashInteger(hash, text.length);
}
