import type { DistArray } from "./array";

interface AsLoops {
  fill(array: DistArray, value: number): void;
  copy(dst: DistArray, src: DistArray): void;
}

/** Operations on whole arrays as nests, which join a chain where the usual code would end it. `compiled/map.ts` fills them in. */
export const asLoops = {} as AsLoops;
