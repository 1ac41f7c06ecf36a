// The low-level tree that targets print: locals, labels, addresses, and operations on machine types.
import type { BinaryDType } from "../../runtime/memory/dtype";

/** A `pointer` is moved by an `offset`, in bytes. Both have the width of the target's addresses. */
export type ScalarType = "bool" | "i32" | "i64" | "f64" | "offset" | "pointer";

/**
 * Each fills a vector. Beside lanes of `f64x`, a `mask` has a boolean for each, and `words` has a 32-bit integer in the low
 * half of each. Integer lanes are their own masks: all ones, or all zeros. Sums of `u8x` stick at 255.
 */
export type VectorType = "f64x" | "mask" | "words" | "i32x" | "i16x" | "i8x" | "u8x";
export type ValueType = ScalarType | VectorType;

export const LANE_BYTES: Readonly<Record<VectorType, number>> = {
  f64x: 8,
  mask: 8,
  words: 8,
  i32x: 4,
  i16x: 2,
  i8x: 1,
  u8x: 1,
};
export const isVector = (type: ValueType): type is VectorType => type in LANE_BYTES;
export const isFloat = (dtype: BinaryDType): boolean => dtype === "float64" || dtype === "float32";

export type Comparison = "lt" | "le" | "gt" | "ge" | "eq" | "ne" | "ltUnsigned" | "leUnsigned";

/** Integers wrap. No operation traps, provided that an integer divisor is not 0, nor -1 where it has a sign. */
export type Operator =
  | Comparison
  | ("add" | "sub" | "mul" | "div" | "divUnsigned" | "remUnsigned" | "neg" | "abs" | "clz")
  /** JavaScript's own, on doubles. */
  | ("rem" | "min" | "max" | "sqrt" | "floor" | "ceil" | "trunc" | "fround" | "toInt32")
  /** `b < a ? b : a` and `a < b ? b : a`, or `min` and `max` where those are no slower. */
  | ("lesser" | "greater")
  | ("and" | "or" | "xor" | "not" | "andNot" | "copysign")
  /** The count is taken modulo the width. For lanes it is a constant. */
  | ("shl" | "shr" | "shrUnsigned")
  /** `a * b + c` on lanes of doubles, where the product is exact. Only for a target that `fuses`. */
  | "mulAdd"
  /** One over a positive power of two up to 2^1022, which is exact; else 0. Only for a target that `inverts`. */
  | "exactInverse"
  /** Of a condition and two values. */
  | "select"
  /** Between scalars. A double that is out of range gives any integer. A pointer is made from an offset into the heap. */
  | ("convert" | "convertUnsigned")
  /** The same bits, between `f64x` and `words`. */
  | "reinterpret"
  /** A vector of one scalar, and of a scalar for each lane. */
  | ("splat" | "pack")
  /** Whether any lane of a mask is set. */
  | "any";

export interface Local {
  readonly kind: "local";
  readonly type: ValueType;
  readonly id: number;
}

export interface Address {
  readonly pointer: Value;
  /** In bytes. */
  readonly offset: number;
}

/** An element of a table that is reached through the host. */
export interface RemoteElement {
  readonly reference: number;
  readonly index: Value;
}

export type Value =
  | Local
  | ({ readonly type: ValueType } &
      /** A vector's is all zeros, or for -1 all ones. */
      (
        | { readonly kind: "constant"; readonly value: number | bigint }
        | { readonly kind: "operation"; readonly operator: Operator; readonly operands: readonly Value[] }
        /** An f64 or i64, or adjacent elements converted to lanes. Those that are `reused` belong in a register. */
        | { readonly kind: "load"; readonly dtype: BinaryDType; readonly address: Address; readonly reused?: boolean }
        /** Lanes of two vectors, by their positions in both. */
        | { readonly kind: "shuffle"; readonly low: Value; readonly high: Value; readonly lanes: readonly number[] }
        /** One, two or four doubles, again and again to fill `f64x`. */
        | { readonly kind: "loadRepeated"; readonly address: Address; readonly count: number }
        /** The `f64x` that starts some `lanes` into `low`, and goes on in `high`. */
        | { readonly kind: "slide"; readonly low: Value; readonly high: Value; readonly lanes: number }
        /** An f64 of `f64x`, a bool of `mask`, all 64 bits of `words`, or else an i32. */
        | { readonly kind: "lane"; readonly vector: Value; readonly lane: number }
        /** A function of `Math`. */
        | { readonly kind: "call"; readonly name: string; readonly operands: readonly Value[] }
        | ({ readonly kind: "peek" } & RemoteElement)
      ));

export interface StoreLanes {
  readonly kind: "storeLanes";
  readonly dtype: BinaryDType;
  readonly address: Address;
  /** `f64x` for the float dtypes, and integers for the others. */
  readonly value: Value;
  /** Whether the integers are proved to fit the dtype's bits without a sign. */
  readonly fits: boolean;
  readonly mask?: Value;
  /** Whether another thread may be writing the elements of idle lanes. */
  readonly shared: boolean;
}

export type Instruction =
  | { readonly kind: "set"; readonly local: Local; readonly value: Value }
  /** `value` is an f64 for the float dtypes, an i64 for int64, and an i32 for the others. */
  | { readonly kind: "store"; readonly dtype: BinaryDType; readonly address: Address; readonly value: Value }
  | StoreLanes
  /** To every second double, leaving those between untouched. Only for vectors of a whole cache line. */
  | { readonly kind: "storeAlternate"; readonly address: Address; readonly value: Value }
  | ({ readonly kind: "poke"; readonly value: Value } & RemoteElement)
  /** A hint, which reads nothing and cannot fault. */
  | { readonly kind: "prefetch"; readonly address: Address }
  /** Has a vector computed before any later load. */
  | { readonly kind: "pin"; readonly value: Value }
  | {
      readonly kind: "if";
      readonly condition: Value;
      readonly yes: readonly Instruction[];
      readonly no: readonly Instruction[];
    }
  /** A jump to a block's label leaves it. A jump to a loop's starts it again, and without one it runs once. */
  | { readonly kind: "block" | "loop"; readonly label: number; readonly body: readonly Instruction[] }
  | { readonly kind: "jump"; readonly label: number; readonly condition?: Value }
  | { readonly kind: "return"; readonly status: number }
  /** Returns, and goes on from here when it is resumed. It is never in a loop. */
  | { readonly kind: "yield"; readonly status: number; readonly answer: Local };

/** A kernel's one function. Its locals start at zero. */
export interface Routine {
  readonly locals: readonly Local[];
  readonly body: readonly Instruction[];
}

/** What lowering must know of the machine. */
export interface Target {
  readonly vectorBytes: number;
  /** If an address's `offset` cannot be negative: how far pointers stay before their elements. */
  readonly bias?: number;
  /** Whether long runs of vector loads need `pin`s between them. */
  readonly pins: boolean;
  /** Whether vectors are so wide that it pays to align them, and to mask those at a loop's ends. */
  readonly aligns: boolean;
  readonly prefetches: boolean;
  readonly fuses: boolean;
  /** Whether it pays to test a divisor, so as to multiply where that gives the same bits. */
  readonly inverts: boolean;
}
