/** What the portable part of the runtime asks of its platform. `node/install.ts` fills it in. */
export interface Host {
  /** Runs a full collection that also clears weak references, from synchronous code. */
  collectGarbage(): void;
  /** A hint that the memory behind `view` will be used in large pieces. */
  preferHugePages(view: ArrayBufferView): void;
  /** Called before a WebAssembly module is compiled. */
  prepareWasm(): void;
  /** Writes values to standard output as one `console.log` call would, without colours. */
  printLine(values: readonly unknown[]): void;
  /** One value as `console.log` shows it inside an array, on one line. */
  inspect(value: unknown): string;
  /** The two halves of a structured clone. `serialize` throws for a value that cannot be cloned. */
  serialize(value: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
  /** Whether two cloned values have the same structure and contents. */
  equal(a: unknown, b: unknown): boolean;
  /** An environment variable. */
  setting(name: string): string | undefined;
}

export const host: Host = {
  collectGarbage: () => undefined,
  preferHugePages: () => undefined,
  prepareWasm: () => undefined,
  printLine: values => console.log(...values),
  inspect: String,
  serialize: value => new TextEncoder().encode(JSON.stringify(value)),
  deserialize: bytes => JSON.parse(new TextDecoder().decode(bytes)),
  equal: (a, b) => JSON.stringify(a) === JSON.stringify(b),
  setting: () => undefined,
};
