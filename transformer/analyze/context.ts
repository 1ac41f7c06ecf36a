import type ts from "typescript";

/** The host's compiler and its view of the program. Flag values differ between versions, so `ts` is never imported as a value. */
export interface Context {
  readonly ts: typeof ts;
  readonly checker: ts.TypeChecker;
}
