// WebAssembly's text format in folded form, as the tree that watr assembles: `["i32.add", a, b]` is `(i32.add a b)`.
import { isVector } from "../../lower/code";
import type { ValueType, VectorType } from "../../lower/code";

export type Tree = readonly (string | number | bigint | Tree)[];
export type WasmType = "i32" | "i64" | "f64" | "v128";

export const wasmTypeOf = (type: ValueType): WasmType =>
  type === "i64" || type === "f64" ? type : isVector(type) ? "v128" : "i32";

export const SHAPES: Readonly<Record<VectorType, string>> = {
  f64x: "f64x2",
  mask: "i32x4",
  words: "i32x4",
  i32x: "i32x4",
  i16x: "i16x8",
  i8x: "i8x16",
  u8x: "i8x16",
};

export const i32 = (value: number): Tree => ["i32.const", value | 0];
export const i64 = (value: number | bigint): Tree => ["i64.const", BigInt.asIntN(64, BigInt(value))];
export const f64 = (value: number): Tree => ["f64.const", Number.isNaN(value) ? "nan" : value];

/** What printing an operation may need of the function and module around it. */
export interface Context {
  /** Code that gives `value` and keeps it, and code that gives it again. */
  keep(type: WasmType, value: Tree): [first: Tree, again: Tree];
  /** A call of one of the functions in support.ts. */
  support(name: string, ...operands: readonly Tree[]): Tree;
}
