import { runErrors } from "../../errors/run";

/** The part of koffi that is used. It is optional, so its own types may be missing. */
export interface Koffi {
  load(path: string | null, options?: { global: boolean }): NativeLibrary;
}

export type NativeFunction = (...values: unknown[]) => number;

export interface NativeLibrary {
  func(name: string, result: string, parameters: string[]): NativeFunction;
  symbol(name: string): bigint;
}

export function loadKoffi(): Koffi {
  try {
    return process.getBuiltinModule("node:module").createRequire(__filename)("koffi") as Koffi;
  } catch (cause) {
    const problem = (cause as Error).message.split("\n")[0];
    throw runErrors.MPI_UNAVAILABLE(
      { what: "the optional package koffi", problem, needed: "it (`npm install koffi`) and an MPI" },
      { cause },
    );
  }
}
