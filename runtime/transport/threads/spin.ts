// Waits for a word without sleeping. A tight loop would soon be hot, and V8 would compile it on the run's cores, which stalls
// every process for milliseconds. So the time between looks is passed in a builtin, and grows with the wait.

/** The looks that come at once, and those after which the gaps grow no more. */
const SHORT_WAIT = 24;
export const LONG_WAIT = 48;
const GROWTH = 128;
/** Searching all of these takes a microsecond or two. */
const zeros = new Uint8Array((LONG_WAIT - SHORT_WAIT) * GROWTH);
const { load } = Atomics;

/** Makes the looks of a wait from `first` until `end`. */
export function comesWithin(first: number, end: number, words: Int32Array, word: number, value: number): boolean {
  for (let look = first; look < end; look++) {
    if (load(words, word) === value) return true;
    if (look >= SHORT_WAIT) zeros.indexOf(1, look < LONG_WAIT ? (LONG_WAIT - look) * GROWTH : 0);
  }
  return false;
}
