import type { IndexedRoutine } from "../../host";
import { lazyKernels } from "../../memory/kernels";
import bytes from "./indexed.wat";

/** The functions of indexed.wat. */
interface Kernels {
  highest(at: number, count: number): number;
  narrow(to: number, from: number, count: number): void;
  seed(to: number, mask: number, count: number, origin: number): void;
  flatten(to: number, from: number, count: number, extent: number, stride: number): number;
  pick: IndexedRoutine;
  fold: IndexedRoutine;
  deal(
    next: number,
    targets: number,
    count: number,
    factor: number,
    shift: number,
    places: number,
    sorted: number,
  ): void;
}

export const indexedKernels = lazyKernels<Kernels>(bytes);
