import type { Operator, ValueType, VectorType } from "../../lower/code";
import { upTo } from "../../lower/values";
import { SHAPES, i32 } from "./tree";
import type { Tree } from "./tree";

const ON_BITS: Readonly<Partial<Record<Operator, string>>> = {
  and: "v128.and",
  or: "v128.or",
  xor: "v128.xor",
  not: "v128.not",
  andNot: "v128.andnot",
  any: "v128.any_true",
};
const ON_DOUBLES: Readonly<Partial<Record<Operator, string>>> = { lesser: "pmin", greater: "pmax" };
/** These end in `_s` or `_u`. */
const ORDERING: Readonly<Partial<Record<Operator, string>>> = {
  lt: "lt",
  le: "le",
  gt: "gt",
  ge: "ge",
  lesser: "min",
  greater: "max",
  shr: "shr",
};

/** `type` is that of the lanes worked on, and `from` that of the first operand. */
export function vectorOperation(
  operator: Operator,
  type: VectorType,
  from: ValueType,
  operands: readonly Tree[],
): Tree {
  const [a, b, c] = operands;
  const shape = SHAPES[type];
  switch (operator) {
    case "reinterpret":
      return a;
    case "select":
      return ["v128.bitselect", b, c, a];
    case "splat":
      return from === "bool" ? ["i32x4.splat", ["i32.sub", i32(0), a]] : [`${shape}.splat`, a];
    case "pack":
      return pack(shape, operands);
    case "fround":
      return ["f64x2.promote_low_f32x4", ["f32x4.demote_f64x2_zero", a]];
    case "shrUnsigned":
      return [`${shape}.shr_u`, a, b];
  }
  if (operator in ON_BITS) return [ON_BITS[operator]!, ...operands];
  if (type === "f64x") return [`f64x2.${ON_DOUBLES[operator] ?? operator}`, ...operands];
  if (operator in ORDERING) return [`${shape}.${ORDERING[operator]}_${type === "u8x" ? "u" : "s"}`, ...operands];
  return [type === "u8x" && operator === "add" ? "i8x16.add_sat_u" : `${shape}.${operator}`, ...operands];
}

function pack(shape: string, [first, ...rest]: readonly Tree[]): Tree {
  if (first[0] === "f64.load" && rest[0][0] === "f64.load") {
    const [, offset, pointer] = rest[0];
    return ["v128.load64_lane", offset, "1", pointer, ["v128.load64_zero", first[1], first[2]]];
  }
  return rest.reduce(
    (vector, lane, before) => [`${shape}.replace_lane`, `${before + 1}`, vector, lane],
    [`${shape}.splat`, first],
  );
}

export function shuffle(low: Tree, high: Tree, lanes: readonly number[]): Tree {
  const size = 16 / lanes.length;
  return ["i8x16.shuffle", ...lanes.flatMap(lane => upTo(size).map(byte => `${lane * size + byte}`)), low, high];
}

export function extractLane(type: VectorType, vector: Tree, lane: number): Tree {
  if (type === "words") return ["i64x2.extract_lane", `${lane}`, vector];
  if (type === "mask") return ["i32.and", ["i32x4.extract_lane", `${2 * lane}`, vector], i32(1)];
  const sign = type === "u8x" ? "_u" : type === "i8x" || type === "i16x" ? "_s" : "";
  return [`${SHAPES[type]}.extract_lane${sign}`, `${lane}`, vector];
}
