import type { DType } from "../../memory/dtype";
import { lazyKernels } from "../../memory/kernels";
import bytes from "./reduce.wat";

type Lines = [state: number, from: number, apart: number, step: number, cells: number, length: number, fresh: number];

/** The functions of reduce.wat. */
interface Kernels {
  widen(to: number, from: number, type: number, size: number, mask: number, neutral: number, count: number): void;
  saturate(to: number, from: number, count: number): void;
  countBoth(a: number, b: number, count: number): number;
  sums(...lines: [...Lines, tests: number]): number;
  wholeSums(
    ...lines: [
      to: number,
      toApart: number,
      from: number,
      apart: number,
      step: number,
      cells: number,
      length: number,
      mask: number,
      maskApart: number,
      maskStep: number,
    ]
  ): number;
  extremes(...lines: [...Lines, sign: number]): void;
  locations(...lines: [...Lines, sign: number, first: number, indexStep: number]): void;
  results(to: number, apart: number, state: number, cells: number, adds: number, watched: number): number;
  mergeSums(own: number, other: number, cells: number): void;
  settleSums(state: number, cells: number): number;
  listSums(to: number, state: number, cells: number, length: number): void;
  dot(a: number, aStep: number, b: number, bStep: number, count: number, bulk: number): void;
}

export const reduceKernels = lazyKernels<Kernels>(bytes);

/** The dtypes that `widen` reads. */
export const KERNEL_TYPES: readonly DType[] = [
  "float64",
  "float32",
  "int32",
  "uint32",
  "int16",
  "uint16",
  "int8",
  "uint8",
  "bool",
];
