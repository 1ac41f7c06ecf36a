// Loads and stores, which convert between a dtype and what registers hold.
import type { BinaryDType } from "../../../runtime/memory/dtype";
import { ELEMENT_BYTES } from "../../ir/element-bytes";
import { LANE_BYTES, isFloat } from "../../lower/code";
import type { StoreLanes, VectorType } from "../../lower/code";
import { i32 } from "./tree";
import type { Context, Tree } from "./tree";

/** The operands of a load or store: its `offset=…` and its pointer. */
export type Place = readonly [offset: string, pointer: Tree];

const INTEGER_SHAPES: Readonly<Record<number, string>> = { 1: "i8x16", 2: "i16x8", 4: "i32x4" };
const INTEGER_STORES: Readonly<Record<number, string>> = {
  1: "i32.store8",
  2: "i32.store16",
  4: "i32.store",
  8: "i64.store",
};
/** The bytes of the low half of each 64-bit lane, twice over. */
const LOW_HALVES = [0, 8, 0, 8].flatMap(start => [0, 1, 2, 3].map(byte => `${start + byte}`));

const signOf = (dtype: BinaryDType): "s" | "u" => (dtype.startsWith("int") ? "s" : "u");

export function loadElement(dtype: BinaryDType, place: Place): Tree {
  if (isFloat(dtype)) return dtype === "float64" ? ["f64.load", ...place] : ["f64.promote_f32", ["f32.load", ...place]];
  return [dtype === "int64" ? "i64.load" : `i64.load${8 * ELEMENT_BYTES[dtype]}_${signOf(dtype)}`, ...place];
}

export function storeElement(dtype: BinaryDType, place: Place, value: Tree): Tree {
  if (dtype === "float32") return ["f32.store", ...place, ["f32.demote_f64", value]];
  return [dtype === "float64" ? "f64.store" : INTEGER_STORES[ELEMENT_BYTES[dtype]], ...place, value];
}

export function loadLanes(dtype: BinaryDType, type: VectorType, place: Place): Tree {
  // A whole vector is read even where part would do, as V8 folds the offset only into such loads. The heap ends with room for that.
  let value: Tree = ["v128.load", ...place];
  if (isFloat(dtype)) return dtype === "float64" ? value : ["f64x2.promote_low_f32x4", value];
  for (let width = ELEMENT_BYTES[dtype]; width < Math.min(4, LANE_BYTES[type]); width *= 2)
    value = [`${INTEGER_SHAPES[2 * width]}.extend_low_${INTEGER_SHAPES[width]}_${signOf(dtype)}`, value];
  return type === "f64x" ? [`f64x2.convert_low_i32x4_${dtype === "uint32" ? "u" : "s"}`, value] : value;
}

/** No other thread sees the heap, so idle lanes write back what the array holds. */
export function storeLanes(context: Context, store: StoreLanes, place: Place, value: Tree, mask?: Tree): Tree {
  const size = ELEMENT_BYTES[store.dtype];
  const width = LANE_BYTES[store.value.type as VectorType];
  const narrow = (lanes: Tree, sign: "s" | "u"): Tree => {
    for (let from = width; from > size; from /= 2) {
      const halves = context.keep("v128", lanes);
      lanes =
        from === 8
          ? ["i8x16.shuffle", ...LOW_HALVES, ...halves]
          : [`${INTEGER_SHAPES[from / 2]}.narrow_${INTEGER_SHAPES[from]}_${sign}`, ...halves];
    }
    return lanes;
  };
  // Narrowing saturates, where a typed array wraps.
  const wraps = !store.fits && size < Math.min(width, 4);
  const lowBits = (): Tree => [`${INTEGER_SHAPES[Math.min(width, 4)]}.splat`, i32(2 ** (8 * size) - 1)];
  let packed: Tree =
    store.dtype === "float32"
      ? ["f32x4.demote_f64x2_zero", value]
      : narrow(wraps ? ["v128.and", value, lowBits()] : value, "u");
  if (mask !== undefined) packed = ["v128.bitselect", packed, ["v128.load", ...place], narrow(mask, "s")];
  if (size === width) return ["v128.store", ...place, packed];
  return [`v128.store${(128 * size) / width}_lane`, place[0], "0", place[1], packed];
}
