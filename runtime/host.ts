/** What the portable part of the runtime asks of its platform. `node/install.ts` fills it in. */
export interface Host {
  /** Runs a full collection that also clears weak references, from synchronous code. */
  collectGarbage(): void;
  /** Called before a WebAssembly module is compiled. */
  prepareWasm(): void;
  /** Writes values to standard output as one `console.log` call would, without colours. */
  printLine(values: readonly unknown[]): void;
  /** An environment variable. */
  setting(name: string): string | undefined;
}

export const host: Host = {
  collectGarbage: () => undefined,
  prepareWasm: () => undefined,
  printLine: values => console.log(...values),
  setting: () => undefined,
};
