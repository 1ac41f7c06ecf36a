// Functions that kernels call. A module gets only those that it names.
import { f64, i64 } from "./tree";
import type { Tree, WasmType } from "./tree";

export function importOf(id: string, from: string, name: string, takes: readonly WasmType[], gives?: WasmType): Tree {
  return [
    "import",
    `"${from}"`,
    `"${name}"`,
    ["func", id, ["param", ...takes], gives ? ["result", gives] : ["result"]],
  ];
}

const [A, B, J] = ["$a", "$b", "$j"].map((name): Tree => ["local.get", name]);
const toInt = (value: Tree): Tree => ["i64.trunc_sat_f64_s", value];
const isWhole = (value: Tree): Tree => ["f64.eq", ["f64.trunc", value], value];
const isSmall = (value: Tree): Tree => ["f64.lt", ["f64.abs", value], f64(2 ** 62)];
const returnIf = (condition: Tree, value: Tree): Tree => ["if", condition, ["then", ["return", value]]];

/** JavaScript's %, without leaving WebAssembly when both sides are integers or nothing is to be taken away. */
const MODULO: Tree = [
  "func",
  "$modulo",
  ["param", "$a", "f64"],
  ["param", "$b", "f64"],
  ["result", "f64"],
  ["local", "$j", "i64"],
  returnIf(["f64.lt", ["f64.abs", A], ["f64.abs", B]], A),
  ["local.set", "$j", toInt(B)],
  returnIf(
    ["i32.and", ["i32.and", isWhole(A), isWhole(B)], ["i32.and", isSmall(A), ["i64.ne", J, i64(0)]]],
    ["f64.copysign", ["f64.convert_i64_s", ["i64.rem_s", toInt(A), J]], A],
  ),
  ["call", "$remainder", A, B],
];

/** The module's fields that each name needs. */
export const SUPPORT: Readonly<Record<string, readonly Tree[]>> = {
  $modulo: [importOf("$remainder", "hpts", "remainder", ["f64", "f64"], "f64"), MODULO],
  $peek: [importOf("$peek", "hpts", "peek", ["i32", "f64"], "f64")],
  $peek64: [importOf("$peek64", "hpts", "peek64", ["i32", "f64"], "i64")],
  $poke: [importOf("$poke", "hpts", "poke", ["i32", "f64", "f64"])],
  $poke64: [importOf("$poke64", "hpts", "poke64", ["i32", "f64", "i64"])],
};
