// WebAssembly's text format, in folded form.

export type Code = string;
export type ValueType = "i32" | "i64" | "f64" | "v128";

/** `op("i32.add", a, b)` → `(i32.add a b)` */
export const op = (...parts: readonly (Code | number)[]): Code => `(${parts.join(" ")})`;
export const lines = (...parts: readonly (Code | readonly Code[])[]): Code =>
  parts
    .flat()
    .filter(part => part !== "")
    .join("\n");

export const get = (local: string): Code => op("local.get", local);
export const set = (local: string, value: Code): Code => op("local.set", local, value);
export const tee = (local: string, value: Code): Code => op("local.tee", local, value);

export const i32 = (value: number): Code => op("i32.const", value | 0);
export const i64 = (value: number | bigint): Code => op("i64.const", `${BigInt.asIntN(64, BigInt(value))}`);
export const f64 = (value: number): Code =>
  op("f64.const", Number.isNaN(value) ? "nan" : Object.is(value, -0) ? "-0" : `${value}`.replace("Infinity", "inf"));

export const wrap = (value: Code): Code => op("i32.wrap_i64", value);
export const floatToInt = (value: Code): Code => op("i64.trunc_sat_f64_s", value);
export const intToFloat = (value: Code): Code => op("f64.convert_i64_s", value);

/** `local += amount`, for an i64. */
export const increase = (local: string, amount: Code): Code => set(local, op("i64.add", get(local), amount));
export const when = (condition: Code, yes: Code, no = ""): Code =>
  op("if", condition, op("then", yes), no && op("else", no));
