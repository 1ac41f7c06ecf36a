// Expressions on lanes. A boolean is a mask.
import { varies } from "../analysis/lanes";
import { boundsOf, fitsSigned } from "../ir/bounds";
import { and, binary, constant, numberIn, read, select } from "../ir/build";
import type { Expr, Loop, Shape, Type, WideBody } from "../ir/nodes";
import { keyOf, mapOperands, operandsOf } from "../ir/walk";
import { exactProductIn } from "../passes/fuse-exact-products";
import { counterStepOf } from "./address";
import { LANE_BYTES } from "./code";
import type { Operator, Value, VectorType } from "./code";
import { extreme, hypot, knowsHypot, round } from "./doubles";
import type { FunctionBuilder } from "./function-builder";
import { laneOrderOf } from "./lane-order";
import { quotient } from "./quotients";
import { ARITHMETIC, BITWISE, COMPARISONS, asBoolean, asFloat, asInt32, assignValue } from "./scalar";
import {
  add,
  choose,
  compare,
  convert,
  f64,
  i32,
  isActive,
  laneOf,
  literal,
  mul,
  op,
  sub,
  typed,
  upTo,
} from "./values";
import { fromWords, toWords } from "./words";

export type VectorBody = WideBody & { kind: "vector" };
type Binary = Expr & { kind: "binary" };

const VECTOR_TYPES: Readonly<Record<Shape, VectorType>> = {
  f64: "f64x",
  i32: "i32x",
  i16: "i16x",
  i8: "i8x",
  bytes: "u8x",
};

export const laneCountOf = (fn: FunctionBuilder, { lanes }: VectorBody): number =>
  fn.target.vectorBytes / LANE_BYTES[VECTOR_TYPES[lanes.shape]];

const isShift = (operator: string): boolean => operator === "<<" || operator === ">>" || operator === ">>>";

export class VectorValues {
  readonly type: VectorType;
  readonly maskType: VectorType;
  readonly lanes: readonly number[];
  /** The iteration that each lane does, counted from the vector's first. */
  readonly order: readonly number[];
  private readonly isFloat: boolean;

  constructor(
    private readonly fn: FunctionBuilder,
    private readonly loop: Loop,
    private readonly wide: VectorBody,
  ) {
    this.type = VECTOR_TYPES[wide.lanes.shape];
    this.isFloat = this.type === "f64x";
    this.maskType = this.isFloat ? "mask" : this.type;
    this.lanes = upTo(laneCountOf(fn, wide));
    this.order = laneOrderOf(wide.lanes, this.lanes.length);
  }

  typeOf(type: Type): VectorType {
    return type === "boolean" ? this.maskType : this.type;
  }

  varies(expr: Expr): boolean {
    return varies(expr, this.wide.lanes.varying);
  }

  /** The lanes of `expr` in one register of the group. */
  of(expr: Expr, register: number): Value {
    const { fn } = this;
    if (!this.varies(expr)) return this.splat(expr);
    const lanes = (operand: Expr): Value => this.of(operand, register);
    switch (expr.kind) {
      case "read":
        if (expr.variable === this.loop.counter) return this.counter(expr, register);
        return fn.local(expr.variable, this.typeOf(expr.type), register);
      case "select": {
        const no = Object.is(numberIn(expr.no), 0) ? literal(this.type, 0) : lanes(expr.no);
        return choose(lanes(expr.condition), lanes(expr.yes), no);
      }
      case "unary":
        return this.unary(expr, register);
      case "binary":
        return this.binary(expr, register);
      case "within":
        return this.within(expr, register);
      default:
        if (expr.kind === "call" && expr.name === "hypot" && knowsHypot()) return hypot(fn, expr.operands.map(lanes));
        return this.laneByLane(expr, register);
    }
  }

  /** `expr | 0`, as integer lanes. */
  integersOf(expr: Expr, register: number): Value {
    const { fn } = this;
    if (!this.isFloat) return this.of(expr, register);
    if (!this.varies(expr)) return this.hoisted("words", expr, () => typed("words", "splat", asInt32(fn, expr)));
    if (expr.kind === "binary" && hasWordForm(expr)) return this.bitwise(expr, register);
    return toWords(fn, this.of(expr, register), boundsOf(expr));
  }

  /** A scalar expression for one lane of `vector`, which holds `expr`. */
  pick(expr: Expr, vector: Value, lane: number): Expr {
    const bounds = boundsOf(expr);
    const variable = this.fn.variable(expr.type, bounds);
    let value = expr.type === "boolean" ? isActive(vector, lane) : laneOf(vector, lane);
    if (value.type === "i32" && bounds.low >= 0)
      value = typed("i64", "convertUnsigned", op("and", value, i32(2 ** (8 * LANE_BYTES[this.type]) - 1)));
    assignValue(this.fn, variable, value);
    return read(variable);
  }

  splat(expr: Expr): Value {
    const type = this.typeOf(expr.type);
    const scalar = expr.type === "boolean" ? asBoolean : this.isFloat ? asFloat : asInt32;
    return this.hoisted(type, expr, () => typed(type, "splat", scalar(this.fn, expr)));
  }

  /** The mask of the iterations from `first` up to `end`, which are i64s. */
  between(first: Value, end: Value): Value {
    const { fn, type } = this;
    const scalar = this.isFloat ? "f64" : "i32";
    const numbers = fn.hoist(
      0,
      () => `${type} numbers ${this.order}`,
      () => typed(type, "pack", ...this.order.map(iteration => literal(scalar, iteration))),
    );
    const [from, to] = [first, end].map(limit => typed(type, "splat", convert(scalar, limit)));
    return op("and", compare("ge", numbers, from), compare("lt", numbers, to));
  }

  private hoisted(name: string, expr: Expr, compute: () => Value): Value {
    return this.fn.hoist(this.fn.depthOf(expr), () => `${name} ${keyOf(expr)}`, compute);
  }

  private counter(counter: Expr, register: number): Value {
    const { fn, order, type } = this;
    const step = counterStepOf(fn.program, this.loop);
    const offsetOf = (ahead: number): Value => {
      // Adding -0 keeps a counter of -0.
      if (ahead === 0) return this.isFloat ? f64(-0) : i32(0);
      return (this.isFloat ? asFloat : asInt32)(fn, binary("*", constant(ahead), step));
    };
    const offsets = this.hoisted(`${type} offsets ${register} ${order}`, step, () =>
      typed(type, "pack", ...order.map(iteration => offsetOf(register * order.length + iteration))),
    );
    return add(this.splat(counter), offsets);
  }

  private unary(expr: Expr & { kind: "unary" }, register: number): Value {
    const { operator, operand } = expr;
    if (operator === "clz32") return this.laneByLane(expr, register);
    if (operator === "toNumber" && operand.type === "boolean")
      return this.of(select(operand, constant(1), constant(0)), register);
    const lanes = this.of(operand, register);
    if (operator === "not" || operator === "abs") return op(operator, lanes);
    if (operator === "negate") return op("neg", lanes);
    if (!this.isFloat || operator === "toNumber") return lanes;
    return operator === "round" ? round(this.fn, lanes) : op(operator as Operator, lanes);
  }

  private binary(expr: Binary, register: number): Value {
    const { fn, isFloat } = this;
    const { operator, left, right } = expr;
    if (operator === "%") return this.remainder(expr, register);
    if (operator in BITWISE) {
      if (!hasWordForm(expr)) return this.laneByLane(expr, register);
      const integers = this.bitwise(expr, register);
      return isFloat ? fromWords(fn, integers, operator !== ">>>") : integers;
    }
    const product = isFloat && fn.target.fuses ? exactProductIn(expr, fn.program.singles) : undefined;
    if (product !== undefined && this.varies(product)) return this.fused(expr, product, register);
    const [a, b] = [this.of(left, register), this.of(right, register)];
    if (operator === "and" || operator === "or") return op(operator, a, b);
    if (left.type === "boolean") return operator === "===" ? op("not", op("xor", a, b)) : op("xor", a, b);
    if (operator in COMPARISONS) return compare(COMPARISONS[operator]!, a, b);
    if (fn.target.inverts && isFloat && operator === "/" && !this.varies(right)) return quotient(fn, a, b, right);
    if (operator !== "min" && operator !== "max") return op(ARITHMETIC[operator]!, a, b);
    if (!isFloat) return op(operator === "min" ? "lesser" : "greater", a, b);
    return extreme(fn, operator, { value: a, bounds: boundsOf(left) }, { value: b, bounds: boundsOf(right) });
  }

  private fused({ operator, left, right }: Binary, product: Binary, register: number): Value {
    const isLast = product === right;
    const [a, b, c] = [product.left, product.right, isLast ? left : right].map(part => this.of(part, register));
    if (operator === "+") return op("mulAdd", a, b, c);
    return isLast ? op("mulAdd", op("neg", a), b, c) : op("mulAdd", a, b, op("neg", c));
  }

  private bitwise({ operator, left, right }: Binary, register: number): Value {
    const second = isShift(operator) ? i32(numberIn(right)! & 31) : this.integersOf(right, register);
    // A narrow lane may hold a number whose top bit is no sign.
    const isNatural = operator === ">>" && fitsSigned(boundsOf(left), 32) && boundsOf(left).low >= 0;
    return op(BITWISE[isNatural ? ">>>" : operator]!, this.integersOf(left, register), second);
  }

  private remainder(expr: Binary, register: number): Value {
    const { left, right } = expr;
    // Integer lanes are chosen only for a power of two, and a dividend that is not negative.
    if (!this.isFloat) return op("and", this.of(left, register), this.splat(constant(numberIn(right)! - 1)));
    const isExact = [expr, left, right].every(part => boundsOf(part).integer) && !boundsOf(expr).negativeZero;
    if (!isExact) return this.laneByLane(expr, register);
    const [a, b] = [left, right].map(operand => this.fn.hold(this.of(operand, register)));
    return sub(a, mul(op("trunc", op("div", a, b)), b));
  }

  private within({ value, low, high }: Expr & { kind: "within" }, register: number): Value {
    const lanes = this.fn.hold(this.of(value, register));
    const between = (from: Expr, to: Expr): Value =>
      op("and", compare("ge", lanes, this.of(from, register)), compare("le", lanes, this.of(to, register)));
    if (this.isFloat)
      return boundsOf(value).integer
        ? between(low, high)
        : op("and", between(low, high), compare("eq", op("trunc", lanes), lanes));
    if (this.varies(low) || this.varies(high)) return between(low, high);
    // The limits need not fit a lane.
    const values = 2 ** (8 * LANE_BYTES[this.type]);
    const [least, most] = (this.type === "u8x" ? [0, values - 1] : [-values / 2, values / 2 - 1]).map(constant);
    const reachable = this.splat(and(binary("<=", low, most), binary(">=", high, least)));
    return op("and", between(binary("max", low, least), binary("min", high, most)), reachable);
  }

  private laneByLane(expr: Expr, register: number): Value {
    const { fn } = this;
    const varying = operandsOf(expr).filter(operand => this.varies(operand));
    const held = new Map(varying.map(operand => [operand, fn.hold(this.of(operand, register))]));
    const results = this.lanes.map(lane => {
      const scalar = mapOperands(expr, part => (held.has(part) ? this.pick(part, held.get(part)!, lane) : part));
      return fn.hold((this.isFloat ? asFloat : asInt32)(fn, scalar));
    });
    return typed(this.type, "pack", ...results);
  }
}

/** Lanes all shift by the same count. */
const hasWordForm = ({ operator, right }: Binary): boolean =>
  operator in BITWISE && (!isShift(operator) || numberIn(right) !== undefined);
