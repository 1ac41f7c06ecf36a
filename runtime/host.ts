/** What the portable part of the runtime asks of its platform. `node/install.ts` or `web/install.ts` fills it in. */
export interface Host {
  /** Runs a full collection that also clears weak references, from synchronous code. */
  collectGarbage(): void;
  /** Whether that clears even those made in the running task. */
  clearsNewReferences?: true;
  /** A hint that the memory behind `view` will be used in large pieces. */
  preferHugePages(view: ArrayBufferView): void;
  /** Told of an array of this many bytes for which the heap has no room. */
  heapOverflowed(bytes: number): void;
  /** Called before a kernel is loaded. */
  prepareEngine(): void;
  /** Told of a collective's work on this many elements of the heap. Gives native code for it, once that pays and is ready. */
  routinesFor(elements: number): Routines | undefined;
  /** Writes values to standard output as one `console.log` call would, without colours. */
  printLine(values: readonly unknown[]): void;
  /** One value as `console.log` shows it inside an array, on one line. */
  inspect(value: unknown): string;
  /** The two halves of a structured clone. `serialize` throws for a value that cannot be cloned. */
  serialize(value: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
  /** Whether two cloned values have the same structure and contents. */
  equal(a: unknown, b: unknown): boolean;
  /** Writes a line to the standard error. */
  warn(line: string): void;
  /** Shows a line to a person: only on the first process, and only if the standard error is a terminal. */
  advise(line: string): void;
  isProxy(value: unknown): boolean;
  /** Whether an array has fields besides its elements and its length. */
  hasNamedKeys(list: readonly unknown[]): boolean;
  fromBase64(text: string): Uint8Array<ArrayBuffer>;
  /** The bytes of a core's own cache, and of the larger one that it shares, with how many cores share that. */
  caches(): Caches;
  /** Cheaply notes where in the program this is. The result gives that as `file:line:column`, at a greater cost. */
  markPosition(): (() => string | undefined) | undefined;
  /** An environment variable. */
  setting(name: string): string | undefined;
}

/** Moves `count` items between a list and a table. Addresses, `step` and `scale` are in bytes. */
export type IndexedRoutine = (
  how: number,
  list: number,
  step: number,
  table: number,
  scale: number,
  targets: number,
  count: number,
  /** 1 or 0. WebAssembly cannot. */
  prefetches: number,
) => void;

/** Inner loops of the collectives. The last three take lines of at least eight float64s, with steps in elements. */
export interface Routines {
  /** For items of 4 or 8 bytes. */
  readonly pick: IndexedRoutine;
  /** For the first four kinds. */
  readonly fold: IndexedRoutine;
  /** Leaves the state of a sum at address 0. The factors' step is 1 or -1, or 0 if there are none. */
  dot(values: number, factors: number, step: number, count: number): void;
  /** A tile's states, for `count` lines that lie side by side. Returns whether any is flagged. */
  sums(state: number, from: number, step: number, count: number, length: number, tests: number): number;
  /** The greatest of each line times `sign`, and unless `indices` is 0 its index as an int32. It takes at least eight lines. */
  extremes(to: number, indices: number, from: number, lines: Lines, sign: number): void;
  /**
   * Turns fractions into normal numbers, and may change the seven that follow. One in a tail gets only its distance from the
   * middle, and its place is listed at `tails`. Returns how many are.
   */
  centres(numbers: number, tails: number, count: number): number;
  /** Reads backwards from `from`. The two lines must lie apart. */
  reverse(to: number, from: number, count: number): void;
}

/** `count` lines that are `apart` from each other, each of `length` doubles that are `step` apart. */
export type Lines = Readonly<Record<"count" | "apart" | "length" | "step" | "firstIndex" | "indexStep", number>>;

export interface Caches {
  readonly own: number;
  readonly shared: number;
  readonly sharers: number;
}

/** Few processors have less. */
export const MODEST_CACHES: Caches = { own: 512 << 10, shared: 8 << 20, sharers: 4 };

/** Named keys come after the indices. */
export function hasNamedKeys(list: readonly unknown[]): boolean {
  const last = Object.keys(list).at(-1);
  return last !== undefined && `${Number(last) >>> 0}` !== last;
}

export const host: Host = {
  collectGarbage: () => undefined,
  preferHugePages: () => undefined,
  heapOverflowed: () => undefined,
  prepareEngine: () => undefined,
  routinesFor: () => undefined,
  printLine: values => console.log(...values),
  inspect: String,
  serialize: value => new TextEncoder().encode(JSON.stringify(value)),
  deserialize: bytes => JSON.parse(new TextDecoder().decode(bytes)),
  equal: (a, b) => JSON.stringify(a) === JSON.stringify(b),
  warn: line => console.error(line),
  advise: () => undefined,
  // Without a way to tell, no object can be trusted.
  isProxy: value => typeof value === "object" && !ArrayBuffer.isView(value),
  hasNamedKeys,
  fromBase64: text => Uint8Array.from(atob(text), character => character.charCodeAt(0)),
  caches: () => MODEST_CACHES,
  markPosition: () => undefined,
  setting: () => undefined,
};
