/// <reference lib="es2020.bigint" />

/** What an element of each dtype is in a program. */
export interface Elements {
  float64: number;
  float32: number;
  int32: number;
  uint32: number;
  int16: number;
  uint16: number;
  int8: number;
  uint8: number;
  int64: bigint;
  bool: boolean;
  object: any;
}

/** The element type of an array. Stores convert as typed arrays do; `object` elements travel by structured clone. */
export type DType = keyof Elements;

/** The dtypes that have arithmetic. */
export type NumericDType = Exclude<DType, "bool" | "object">;

/** The dtypes that can be added and compared: a `bool` counts as 0 or 1. */
export type ReducibleDType = Exclude<DType, "object">;

/** What a reduction of each dtype returns. */
export interface Scalars extends Omit<Elements, "bool" | "object"> {
  bool: number;
}

/** What `collect` returns for each dtype. */
export interface FlatArrays {
  float64: Float64Array;
  float32: Float32Array;
  int32: Int32Array;
  uint32: Uint32Array;
  int16: Int16Array;
  uint16: Uint16Array;
  int8: Int8Array;
  uint8: Uint8Array;
  int64: BigInt64Array;
  bool: boolean[];
  object: any[];
}

/** What stores the elements of each dtype. A `bool` is a byte that holds 0 or 1. */
export interface Buffers extends Omit<FlatArrays, "bool"> {
  bool: Uint8Array;
}
