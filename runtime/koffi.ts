/** The part of koffi that is used. It is optional, so its own types may be missing. */
export interface Koffi {
  load(path: string | null, options?: { global: boolean }): NativeLibrary;
  address(view: ArrayBufferView): bigint;
  encode(pointer: bigint, type: string, value: bigint): void;
}

export type NativeFunction = (...values: unknown[]) => number;

export interface NativeLibrary {
  func(name: string, result: string, parameters: readonly string[]): NativeFunction;
  symbol(name: string): bigint;
}

/** An error says why it cannot be loaded. */
export function loadKoffi(): Koffi | Error {
  try {
    return process.getBuiltinModule("node:module").createRequire(__filename)("koffi") as Koffi;
  } catch (error) {
    // Under jest, what Node throws is of another realm.
    return new Error((error as Error).message, { cause: error });
  }
}
