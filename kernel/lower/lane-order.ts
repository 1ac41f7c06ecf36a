import { gapOf } from "../analysis/cells";
import type { LanePlan } from "../ir/nodes";
import { upTo } from "./values";

/** Which of a vector's iterations each of its `count` lanes does. The order is the one that spares most shuffles. */
export function laneOrderOf({ shape, spreads }: LanePlan, count: number): number[] {
  const gaps = [...spreads.values()].flatMap(spread => gapOf(spread) ?? []);
  const mostly = (test: (gap: number) => boolean): boolean => 2 * gaps.filter(test).length > gaps.length;
  if (mostly(gap => gap < 0)) return upTo(count).reverse();
  // AVX2 moves lanes quickly only within each half of a vector.
  return shape === "f64" && count === 4 && mostly(gap => gap === 2) ? [0, 2, 1, 3] : upTo(count);
}
