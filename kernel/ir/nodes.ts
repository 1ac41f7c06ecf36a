// The numeric language that kernels are built from. Expressions have no effects; loads and stores are statements.
import type { Place, Type } from "../../runtime/compiled/variant";
import type { BinaryDType } from "../../runtime/memory/dtype";

export type { Type };

/** What is proved of a number or bigint. Finite bounds rule out NaN. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
  /** A whole number within ±2^53, so that integer arithmetic gives it exactly. */
  readonly integer: boolean;
  readonly negativeZero: boolean;
}

/** Where a parameter lies in the kernel's argument area: `cell` cells into the record of a scalar, level or reference. */
export interface Origin {
  readonly area: "scalars" | "levels" | "references";
  readonly index: number;
  readonly cell: number;
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  /** A mutable variable has a `declare`, and any number of assignments; any other has one. Each iteration has its own counter. */
  readonly mutable: boolean;
  /** For a parameter, which is never assigned. */
  readonly origin?: Origin;
  /** A short expression of immutable variables that it always equals. */
  definition?: Expr;
  /** Over all its values. */
  bounds?: Bounds;
}

export type UnaryOperator =
  | "negate"
  | "not"
  | "abs"
  | "sqrt"
  | "floor"
  | "ceil"
  | "trunc"
  | "round"
  | "fround"
  | "clz32"
  | "toNumber"
  | "toBigInt"
  | "wrap64";
export type Comparison = "<" | "<=" | ">" | ">=" | "===" | "!==";
export type BinaryOperator =
  | "+"
  | "-"
  | "*"
  | "/"
  | "%"
  | "&"
  | "|"
  | "^"
  | "<<"
  | ">>"
  | ">>>"
  | "min"
  | "max"
  | "imul"
  | "and"
  | "or"
  | Comparison;

/** A bigint is held as its low 64 bits. Where more matters, `isUnsigned` or `isSigned` is proved of it. */
export type Expr = { readonly type: Type; readonly bounds?: Bounds } & (
  | { readonly kind: "constant"; readonly value: number | boolean | bigint }
  | { readonly kind: "read"; readonly variable: Variable }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expr }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "select"; readonly condition: Expr; readonly yes: Expr; readonly no: Expr }
  /** A function of `Math` that has no instruction. */
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expr[] }
  /** Whether `value` is an integer from `low` to `high`, which are integers. */
  | { readonly kind: "within"; readonly value: Expr; readonly low: Expr; readonly high: Expr }
);

/** Per dimension, `offsets` has the shift of a location, or the integer subscript. Each is whole, though it may not be proved so. */
export interface Access {
  readonly reference: number;
  readonly dtype: BinaryDType;
  readonly offsets: readonly Expr[];
  /** Whether it lies within its array even where no `fail` before it has been tested. */
  readonly safe: boolean;
}

export interface Label {
  readonly id: number;
}

/** A triplet that a loop picks anew on each entry. It has been checked, and its step has the sign of the level's `moving`, or else is 1. */
export interface Triplet {
  readonly first: Expr;
  readonly last: Expr;
  readonly step: Expr;
}

/**
 * A body that does several iterations at once, when all of `requires` hold on entry. `prelude` runs once, before it.
 * The loop's own body does the rest.
 */
export type WideBody = {
  readonly requires: readonly Expr[];
  readonly prelude: readonly Statement[];
  readonly body: readonly Statement[];
} & (
  | {
      readonly kind: "vector";
      readonly lanes: LanePlan;
      /** How many vectors hold each value, so that it does this many times the lanes of a vector. */
      readonly registers: number;
      /** After `body`, each lane runs these in turn. They only assign, branch and break, and may read the varying variables. */
      readonly serial: readonly Statement[];
      /** If present, `serial` changes nothing that outlasts it unless this holds in some lane. */
      readonly trigger?: Expr;
      /** If present, `serial` only adds these terms, which are integers. */
      readonly integerSums?: readonly Sum[];
    }
  /** Unrolled, and jammed if it has inner loops. With `tiled`, the loop is run once for each tile of the inner loop with that counter. */
  | { readonly kind: "unrolled"; readonly width: number; readonly tiled?: Variable }
);

export interface Sum {
  readonly total: Variable;
  readonly term: Variable;
}

/** What a lane holds. The `bytes` are unsigned, and stick at 255. */
export type Shape = "f64" | "i32" | "i16" | "i8" | "bytes";

/**
 * How the lanes of an access lie in memory. A number is how many elements each lies after the one before, where those are few
 * and known. Only a load is ever `scattered`: each lane has offsets of its own.
 */
export type Spread = "uniform" | "adjacent" | number | "strided" | "scattered";

export interface LanePlan {
  readonly shape: Shape;
  /** By the variable that a load gives, or by a store's access. */
  readonly spreads: ReadonlyMap<Variable | Access, Spread>;
  /** The variables that differ between lanes. */
  readonly varying: ReadonlySet<Variable>;
}

/** How far an iteration of an outer loop moves an array. */
export interface CellStep {
  readonly bytes: Expr;
  readonly elementBytes: number;
}

export type Loop = {
  readonly counter: Variable;
  readonly body: readonly Statement[];
  readonly place: Place;
  /** Set on the few iterations that have been split off a loop, and on a version that seldom runs. They are left as they are. */
  readonly border?: boolean;
  /** What the body makes of the counter, in a way that holds even where the loop `absorbs` another. */
  readonly component?: Variable;
  wide?: WideBody;
  /** If its iterations span each of the steps, it does at once all that are left of the loop around it, which has this counter. */
  absorbs?: { readonly counter: Variable; readonly steps: readonly CellStep[] };
} &
  /** The counter is the location's index. */
  (
    | { readonly kind: "overall"; readonly level: number; readonly triplet?: Triplet }
    /** `step` is positive, and is subtracted when `test` is `>` or `>=`. */
    | {
        readonly kind: "count";
        readonly first: Expr;
        readonly test: "<" | "<=" | ">" | ">=";
        readonly limit: Expr;
        readonly step: Expr;
      }
  );

/** A variable may be read after the `if` or block that assigns it, but not after the loop that declares it. */
export type Statement =
  /** Its value is 0 or false, which nothing relies on. */
  | { readonly kind: "declare"; readonly variable: Variable }
  | { readonly kind: "assign"; readonly variable: Variable; readonly value: Expr }
  | { readonly kind: "load"; readonly variable: Variable; readonly access: Access }
  | { readonly kind: "random"; readonly variable: Variable }
  | { readonly kind: "store"; readonly access: Access; readonly value: Expr }
  /** Ends the kernel. Its results are the program's outputs, then `values`. */
  | { readonly kind: "fail"; readonly fault: number; readonly values: readonly Expr[] }
  /** Leaves a turn as `fail` does, and goes on with a collective's answer. Any element may have changed. It is never in a loop. */
  | { readonly kind: "yield"; readonly fault: number; readonly values: readonly Expr[]; readonly variable: Variable }
  /** In a wide body, before any store: if an iteration gets here, the loop's own body takes over from this group's first. */
  | { readonly kind: "retreat" }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly yes: readonly Statement[];
      readonly no: readonly Statement[];
    }
  | { readonly kind: "block"; readonly label: Label; readonly body: readonly Statement[] }
  /** Runs until a break leaves it. */
  | { readonly kind: "repeat"; readonly body: readonly Statement[]; readonly place: Place }
  | { readonly kind: "break"; readonly label: Label }
  | Loop;
