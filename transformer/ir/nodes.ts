// The numeric language that kernels are built from. Expressions have no effects; loads, stores and checks are statements.
import type ts from "typescript";
import type { Fault, Scalar, Table } from "../../runtime/compiled/site";
import type { BinaryDType } from "../../runtime/memory/dtype";
import type { SignatureBuilder } from "../nests/signature";

export type Type = "number" | "boolean" | "bigint";

/** What is proved of a number or bigint. Finite bounds rule out NaN, and for a bigint mean that it has not wrapped. */
export interface Facts {
  readonly low: number;
  readonly high: number;
  /** A whole number within ±2^53, so that integer arithmetic gives it exactly. */
  readonly integer: boolean;
  readonly negativeZero: boolean;
}

/** Where a parameter lies in the kernel's argument area: `cell` cells into the record of a scalar, level, reference or table. */
export interface Source {
  readonly area: "scalars" | "levels" | "references" | "tables";
  readonly index: number;
  readonly cell: number;
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: Type;
  /** Whether it is assigned again after its declaration. A loop's counter is not: each iteration has its own. */
  readonly mutable: boolean;
  readonly source?: Source;
  /** An expression of immutable variables that it always equals. */
  definition?: Expr;
  /** Over all its values. */
  facts?: Facts;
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

/** `facts` holds what is known from outside the expression, as of a mutable variable at the point where it is read. */
export type Expr = { readonly type: Type; facts?: Facts } & (
  | { readonly kind: "constant"; readonly value: number | boolean | bigint }
  | { readonly kind: "read"; readonly variable: Variable }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expr }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "select"; readonly condition: Expr; readonly yes: Expr; readonly no: Expr }
  /** A function of `Math` that the kernel imports. */
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expr[] }
  /** NaN past the end of the row. */
  | { readonly kind: "element"; readonly table: number; readonly row: Expr; readonly column: Expr }
);

/** Per dimension, `offsets` has the shift of a location, or the integer subscript. */
export interface Access {
  readonly reference: number;
  readonly dtype: BinaryDType;
  readonly offsets: readonly Expr[];
}

export interface Label {
  readonly id: number;
}

/** A triplet that a loop picks anew on each entry. */
export interface Triplet {
  readonly first: Expr;
  readonly last: Expr;
  readonly step: Expr;
  readonly fault: number;
}

/** A body that does `width` iterations at once, without checks, when all of `requires` hold on entry. `prelude` runs once, before it. */
export type WideBody = {
  readonly requires: readonly Expr[];
  readonly width: number;
  readonly prelude?: readonly Statement[];
  readonly body: readonly Statement[];
} & (
  | { readonly kind: "vector"; readonly lanes: LanePlan }
  /** Unrolled, and jammed if it has inner loops. With `tiled`, the loop is run once for each tile of that inner loop's iterations. */
  | { readonly kind: "jam"; readonly tiled?: Loop }
);

export type Shape = "f64x2" | "i32x4" | "i16x8" | "i8x16";

export type Spread = "uniform" | "adjacent" | "strided" | "scattered";

export interface LanePlan {
  readonly shape: Shape;
  readonly spreads: ReadonlyMap<Access, Spread>;
  /** The variables that differ between lanes. */
  readonly varying: ReadonlySet<Variable>;
  /** Variables from outside the loop that the lanes update in turn. */
  readonly carried: ReadonlySet<Variable>;
  /** Whether the lanes are unsigned bytes that stick at 255. */
  readonly saturating: boolean;
}

export type Loop = { readonly counter: Variable; readonly body: readonly Statement[]; wide?: WideBody } &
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

export type Statement =
  | { readonly kind: "assign"; readonly variable: Variable; readonly value: Expr; readonly declares: boolean }
  | { readonly kind: "load"; readonly variable: Variable; readonly access: Access }
  | { readonly kind: "random"; readonly variable: Variable }
  | { readonly kind: "store"; readonly access: Access; readonly value: Expr }
  /** Ends the kernel with `fault` unless `value` is an integer within `low..high`. `detail` is for the error's message. */
  | {
      readonly kind: "check";
      readonly value: Expr;
      readonly low: Expr;
      readonly high: Expr;
      readonly fault: number;
      readonly detail?: Expr;
    }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly yes: readonly Statement[];
      readonly no: readonly Statement[];
    }
  | { readonly kind: "block"; readonly label: Label; readonly body: readonly Statement[] }
  /** Runs until a break leaves it. */
  | { readonly kind: "repeat"; readonly body: readonly Statement[] }
  | { readonly kind: "break"; readonly label: Label }
  | Loop;

/** Counts, indices, strides and addresses. */
const LAYOUT_FACTS: Facts = { low: -(2 ** 33), high: 2 ** 33, integer: true, negativeZero: false };

/** One nest in this language, with all that its guard and arguments need. */
export class Program {
  body: readonly Statement[] = [];
  readonly scalars: Scalar[] = [];
  readonly tables: Table[] = [];
  readonly faults: (Fault & { readonly node: ts.Node })[] = [];
  /** The captured variables that the body assigns, in the order of their scalars. */
  readonly outputs: { readonly name: ts.Identifier; readonly variable: Variable }[] = [];
  private readonly parameters = new Map<string, Variable>();
  private nextId = 0;

  constructor(readonly signature: SignatureBuilder) {}

  variable(name: string, type: Type, mutable = false): Variable {
    return { id: this.nextId++, name, type, mutable };
  }

  label(): Label {
    return { id: this.nextId++ };
  }

  /** The same source gives the same variable. */
  parameter(source: Source, name: string, type: Type = "number", mutable = false): Variable {
    const key = `${source.area} ${source.index} ${source.cell}`;
    const facts = source.area === "scalars" ? undefined : LAYOUT_FACTS;
    if (!this.parameters.has(key)) this.parameters.set(key, { id: this.nextId++, name, type, mutable, source, facts });
    return this.parameters.get(key)!;
  }

  scalarParameters(): Variable[] {
    return [...this.parameters.values()].filter(variable => variable.source!.area === "scalars");
  }
}

/** The source does something that a kernel cannot; the message says what. */
export class Unsupported extends Error {}
