import { argumentErrors } from "../errors/arguments";
import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";

/** The typed array behind each dtype but `object`. A `bool` is a byte that holds 0 or 1. */
export const TYPED_ARRAYS = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int64: BigInt64Array,
  bool: Uint8Array,
} as const;

export type BinaryDType = keyof typeof TYPED_ARRAYS;
export type DType = BinaryDType | "object";
export type TypedArray = InstanceType<(typeof TYPED_ARRAYS)[BinaryDType]>;

/** A typed array or, for `object`, a plain one. */
export interface Elements {
  [offset: number]: unknown;
  readonly length: number;
}

export function checkDType(dtype: unknown): DType {
  if (dtype === "object" || (typeof dtype === "string" && Object.hasOwn(TYPED_ARRAYS, dtype))) return dtype as DType;
  throw argumentErrors.BAD_ARGUMENT({
    what: "The dtype",
    value: show(dtype),
    expected: `one of ${Object.keys(TYPED_ARRAYS).join(", ")} or object`,
  });
}

/** What to assign to an element so that it holds `value`. */
export function toStored(dtype: DType, value: unknown): unknown {
  if (dtype === "object") return value;
  if (dtype === "bool") return value ? 1 : 0;
  if ((typeof value === "bigint") !== (dtype === "int64")) throw modelErrors.BAD_ELEMENT({ value: show(value), dtype });
  return value;
}

export function fromStored(dtype: DType, stored: unknown): unknown {
  return dtype === "bool" ? stored !== 0 : stored;
}
