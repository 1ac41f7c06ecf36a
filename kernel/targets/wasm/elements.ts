// Loading and storing one element of each dtype.
import type { BinaryDType } from "../../../runtime/memory/dtype";
import { ELEMENT_BYTES } from "../../ir/element-bytes";
import type { Address } from "./address";
import { op } from "./text";
import type { Code } from "./text";

export const isFloat = (dtype: BinaryDType): boolean => dtype.startsWith("float");
export const signOf = (dtype: BinaryDType): "s" | "u" => (dtype.startsWith("int") ? "s" : "u");

/** An f64 for the float dtypes, and an i64 for the others. */
export function loadElement(dtype: BinaryDType, address: Address): Code {
  if (isFloat(dtype))
    return dtype === "float64" ? op("f64.load", ...address) : op("f64.promote_f32", op("f32.load", ...address));
  return op(dtype === "int64" ? "i64.load" : `i64.load${8 * ELEMENT_BYTES[dtype]}_${signOf(dtype)}`, ...address);
}

/** `value` is an f64 for the float dtypes, an i64 for int64, and an i32 for the others. */
export function storeElement(dtype: BinaryDType, address: Address, value: Code): Code {
  if (isFloat(dtype))
    return dtype === "float64"
      ? op("f64.store", ...address, value)
      : op("f32.store", ...address, op("f32.demote_f64", value));
  return op(
    ({ 8: "i64.store", 4: "i32.store", 2: "i32.store16", 1: "i32.store8" } as Record<number, string>)[
      ELEMENT_BYTES[dtype]
    ],
    ...address,
    value,
  );
}
