import type { BinaryDType } from "../../runtime/memory/dtype";

export const ELEMENT_BYTES: Readonly<Record<BinaryDType, number>> = {
  float64: 8,
  float32: 4,
  int32: 4,
  uint32: 4,
  int16: 2,
  uint16: 2,
  int8: 1,
  uint8: 1,
  int64: 8,
  bool: 1,
};
