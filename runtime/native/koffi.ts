/** The part of koffi that is used. It is optional, so its own types may be missing. */
export interface Koffi {
  load(path: string | null): SharedLibrary;
  address(view: ArrayBufferView): bigint;
  encode(pointer: bigint, type: string, value: bigint): void;
}

export interface SharedLibrary {
  func(name: string, result: string, parameters: readonly string[]): (...operands: number[]) => number;
  symbol(name: string): bigint;
}

export function loadKoffi(): Koffi | undefined {
  try {
    return process.getBuiltinModule("node:module").createRequire(__filename)("koffi") as Koffi;
  } catch {
    return undefined;
  }
}
