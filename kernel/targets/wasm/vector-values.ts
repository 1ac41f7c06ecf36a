// Expressions on lanes. A boolean is a mask: all ones or all zeros.
import { constant, levelParameter, numberIn } from "../../ir/build";
import { LANES, varies } from "../../analysis/lanes";
import type { Expr, LanePlan, Loop } from "../../ir/nodes";
import { keyOf } from "../../ir/walk";
import type { FunctionBuilder } from "./function-builder";
import { ARITHMETIC, BITWISE, FLOAT_COMPARISONS, asBoolean, asFloat, asInt32 } from "./scalar";
import { get, i32, op, tee } from "./text";
import type { Code } from "./text";

export class VectorValues {
  private readonly isFloat: boolean;

  constructor(
    private readonly fn: FunctionBuilder,
    private readonly loop: Loop,
    private readonly plan: LanePlan,
  ) {
    this.isFloat = plan.shape === "f64x2";
  }

  /** The lanes of `expr` in one register of the group. */
  of(expr: Expr, register: number): Code {
    if (!varies(expr, this.plan.varying)) return this.splat(expr);
    const lanes = (operand: Expr): Code => this.of(operand, register);
    switch (expr.kind) {
      case "read":
        return expr.variable === this.loop.counter
          ? this.counter(expr, register)
          : get(this.fn.local(expr.variable, "v128", register));
      case "select": {
        const { condition, yes, no } = expr;
        return Object.is(numberIn(no), 0)
          ? op("v128.and", lanes(yes), lanes(condition))
          : op("v128.bitselect", lanes(yes), lanes(no), lanes(condition));
      }
      case "unary":
        return this.unary(expr.operator, lanes(expr.operand));
      case "binary":
        return this.binary(expr, register);
      default:
        throw new Error(`hpts: a ${expr.kind} in a vector loop`);
    }
  }

  splat(expr: Expr): Code {
    const { fn } = this;
    const { shape } = this.plan;
    return fn.hoist(fn.depthOf(expr), `${shape} ${keyOf(expr)}`, "v128", () => {
      if (expr.type === "boolean") return op("i32x4.splat", op("i32.sub", i32(0), asBoolean(fn, expr)));
      return op(`${shape}.splat`, this.isFloat ? asFloat(fn, expr) : asInt32(fn, expr));
    });
  }

  private counter(counter: Expr, register: number): Code {
    const { fn, loop } = this;
    const { shape } = this.plan;
    const count = LANES[shape];
    const step = loop.kind === "count" ? constant(1) : levelParameter(fn.program, loop.level, "indexStep");
    const offsets = fn.hoist(0, `${shape} offsets ${register} ${keyOf(step)}`, "v128", () =>
      Array.from({ length: count }, (_, lane) => lane).reduce((vector, lane) => {
        // Adding -0 keeps a counter of -0.
        const ahead = register * count + lane || -0;
        const offset = this.isFloat
          ? op("f64.mul", asFloat(fn, constant(ahead)), asFloat(fn, step))
          : op("i32.mul", i32(ahead), asInt32(fn, step));
        return op(`${shape}.replace_lane`, lane, vector, offset);
      }, "(v128.const i64x2 0 0)"),
    );
    return op(`${shape}.add`, this.splat(counter), offsets);
  }

  private unary(operator: string, operand: Code): Code {
    if (operator === "not") return op("v128.not", operand);
    if (operator === "fround") return op("f64x2.promote_low_f32x4", op("f32x4.demote_f64x2_zero", operand));
    if (operator !== "round") return op(`${this.plan.shape}.${operator === "negate" ? "neg" : operator}`, operand);
    const x = this.fn.temporary("v128");
    const up = this.fn.temporary("v128");
    const overshoots = op("f64x2.gt", op("f64x2.sub", get(up), this.splat(constant(0.5))), get(x));
    return op(
      "f64x2.sub",
      tee(up, op("f64x2.ceil", tee(x, operand))),
      op("v128.and", overshoots, this.splat(constant(1))),
    );
  }

  private binary({ operator, left, right }: Expr & { kind: "binary" }, register: number): Code {
    const { shape, saturating } = this.plan;
    const a = this.of(left, register);
    if (operator === "<<" || operator === ">>" || operator === ">>>")
      return op(`${shape}.${BITWISE[operator]}`, a, i32(numberIn(right)! & 31));
    if (operator === "%") return op("v128.and", a, this.splat(constant(numberIn(right)! - 1)));
    const b = this.of(right, register);
    if (left.type === "boolean")
      return operator === "==="
        ? op("v128.not", op("v128.xor", a, b))
        : op(`v128.${operator === "!==" ? "xor" : operator}`, a, b);
    if (operator === "&" || operator === "|" || operator === "^") return op(`v128.${BITWISE[operator]}`, a, b);
    const instruction = FLOAT_COMPARISONS[operator] ?? ARITHMETIC[operator] ?? BITWISE[operator];
    if (saturating && operator === "+") return op("i8x16.add_sat_u", a, b);
    const ordersIntegers = !this.isFloat && ["<", "<=", ">", ">=", "min", "max"].includes(operator);
    return op(`${shape}.${instruction}${!ordersIntegers ? "" : saturating ? "_u" : "_s"}`, a, b);
  }
}
