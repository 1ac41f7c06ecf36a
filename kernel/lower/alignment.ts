// A wide load that straddles two cache lines, and misses, is slow. So a long loop starts with a few iterations that
// bring the access most likely to miss onto a boundary.
import { ELEMENT_BYTES } from "../ir/element-bytes";
import { linearOf } from "../ir/linear";
import type { Access } from "../ir/nodes";
import { accessesIn } from "../ir/walk";
import { addressOf } from "./address";
import type { Value } from "./code";
import type { FunctionBuilder } from "./function-builder";
import { add, convert, i64, op } from "./values";
import type { VectorBody } from "./vector-values";

/** That is a load before a store, of the array with most dimensions, in the row furthest ahead, and unshifted within it. */
export function leadingAccessOf({ body, lanes }: VectorBody): Access | undefined {
  const candidates = accessesIn(body)
    .filter(use => lanes.spreads.get(use.kind === "load" ? use.variable : use.access) === "adjacent")
    .map(({ kind, access }) => {
      const shifts = access.offsets.map(offset => linearOf(offset).constant);
      const along = shifts.pop()!;
      return { access, merits: [shifts.length, kind === "load" ? 1 : 0, ...shifts, -Math.abs(along)] };
    });
  candidates.sort((a, b) => b.merits.map((merit, k) => merit - a.merits[k]).find(gap => gap !== 0) ?? 0);
  return candidates[0]?.access;
}

/** How many iterations from now `access` will start a whole vector's worth of its elements. */
export function iterationsToAlign(fn: FunctionBuilder, access: Access, lanes: number): Value {
  const { pointer, offset } = addressOf(fn, access);
  const address = add(convert("i64", pointer), i64(offset));
  return op("and", op("neg", op("shr", address, i64(Math.log2(ELEMENT_BYTES[access.dtype])))), i64(lanes - 1));
}
