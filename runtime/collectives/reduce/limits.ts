import type { DType } from "../../memory/dtype";

const LIMITS: Partial<Record<DType, readonly [least: number | bigint, greatest: number | bigint]>> = {
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  int16: [-32768, 32767],
  uint16: [0, 65535],
  int8: [-128, 127],
  uint8: [0, 255],
  bool: [0, 1],
};

export const isInteger = (dtype: DType): boolean => dtype in LIMITS;

/** An integer dtype has no infinities, so the least or greatest of no elements is its own limit. */
export function finiteFor(dtype: DType, value: number | bigint): number | bigint {
  return value === Infinity || value === -Infinity ? (LIMITS[dtype]?.[value > 0 ? 1 : 0] ?? value) : value;
}
