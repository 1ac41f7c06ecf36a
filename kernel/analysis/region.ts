// What can be said, on entry to a loop, about all its iterations.
import { boundsOf } from "../ir/bounds";
import { binary, booleanIn, constant, levelParameter, plus, unary } from "../ir/build";
import { expand, linearOf } from "../ir/linear";
import type { Expr, Loop, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { assignedIn, flatten, isLoop, keyOf, readsAny } from "../ir/walk";
import { lastOf, rises } from "./counting";

/** The least and greatest values of an integer, as expressions that can be computed before the loop. */
export interface Span {
  readonly low: Expr;
  readonly high: Expr;
}

/** Operators that are written to keep a subscript in range. What the dtype alone tells of an element is too loose to test. */
const CONFINING = new Set(["&", "%", ">>", ">>>", "min", "max"]);
const WIDEST_CONFINED = 2 ** 24;

export class Region {
  readonly statements: readonly Statement[];
  readonly assigned: ReadonlySet<Variable>;
  private readonly loops: ReadonlyMap<Variable, Loop>;

  constructor(
    readonly program: Program,
    readonly loop: Loop,
  ) {
    this.statements = flatten(loop.body);
    this.assigned = assignedIn([loop]);
    this.loops = new Map([loop, ...this.statements].filter(isLoop).map(each => [each.counter, each]));
  }

  isInvariant(expr: Expr): boolean {
    return !readsAny(this.outside(expr), variable => this.assigned.has(variable));
  }

  /** `expr` without the loop's own temporaries. */
  outside(expr: Expr): Expr {
    return readsAny(expr, variable => this.assigned.has(variable))
      ? expand(expr, variable => this.assigned.has(variable))
      : expr;
  }

  /** Whether a level is that of the loop or of one inside it. */
  binds(level: number | undefined): boolean {
    return (
      level !== undefined && [...this.loops.values()].some(loop => loop.kind === "overall" && loop.level === level)
    );
  }

  spanOf(expr: Expr): Span | undefined {
    const bounds = boundsOf(expr);
    if (!bounds.integer) return undefined;
    if (this.isInvariant(expr)) return { low: this.outside(expr), high: this.outside(expr) };
    const found = this.symbolicSpan(expr);
    if (found !== undefined && boundsOf(found.low).integer && boundsOf(found.high).integer) return found;
    const isConfined =
      expr.kind === "binary" && CONFINING.has(expr.operator) && bounds.high - bounds.low <= WIDEST_CONFINED;
    return isConfined ? { low: constant(bounds.low + 0), high: constant(bounds.high + 0) } : undefined;
  }

  private symbolicSpan(expr: Expr): Span | undefined {
    if (expr.kind === "read")
      return expr.variable.definition === undefined
        ? this.counterSpan(expr.variable)
        : this.spanOf(expr.variable.definition);
    if (expr.kind === "unary" && expr.operator === "negate") {
      const operand = this.spanOf(expr.operand);
      return operand && { low: unary("negate", operand.high), high: unary("negate", operand.low) };
    }
    if (expr.kind === "binary" && (expr.operator === "+" || expr.operator === "-")) return this.linearSpan(expr);
    if (expr.kind !== "binary" && expr.kind !== "select") return undefined;
    const [a, b] = (expr.kind === "binary" ? [expr.left, expr.right] : [expr.yes, expr.no]).map(operand =>
      operand.type === "number" ? this.spanOf(operand) : undefined,
    );
    if (expr.kind === "binary" && expr.operator === "%" && b !== undefined && boundsOf(expr.right).low >= 1) {
      const low = boundsOf(expr.left).low >= 0 ? constant(0) : a && binary("min", a.low, constant(0));
      return low && { low, high: binary("-", b.high, constant(1)) };
    }
    if (a === undefined || b === undefined) return undefined;
    if (expr.kind === "select") return hull([a.low, b.low], [a.high, b.high]);
    switch (expr.operator) {
      case "min":
      case "max":
        return { low: binary(expr.operator, a.low, b.low), high: binary(expr.operator, a.high, b.high) };
      case "*": {
        if (boundsOf(expr.left).low >= 0 && boundsOf(expr.right).low >= 0)
          return { low: binary("*", a.low, b.low), high: binary("*", a.high, b.high) };
        // Each corner repeats its operands, so a product of products could grow exponentially.
        if ([a, b].some(({ low }) => keyOf(low).length > 200)) return undefined;
        const corners = [a.low, a.high].flatMap(x => [binary("*", x, b.low), binary("*", x, b.high)]);
        return hull(corners, corners);
      }
      default:
        return undefined;
    }
  }

  /** Terms that may move together, as in `clamp(j + 1) - j`, would give a span too loose to test. */
  private linearSpan(expr: Expr): Span | undefined {
    const { constant: rest, terms } = linearOf(expr);
    const moving = terms.filter(({ atom }) => !this.isInvariant(atom));
    if (
      moving.some(({ coefficient }) => coefficient < 0) &&
      moving.some(({ atom }) => atom.kind !== "read" || !this.loops.has(atom.variable)) &&
      moving.length > 1
    )
      return undefined;
    let span: Span = { low: constant(rest), high: constant(rest) };
    for (const { atom, coefficient } of terms) {
      const own = this.spanOf(atom);
      if (own === undefined) return undefined;
      const [low, high] = (coefficient > 0 ? [own.low, own.high] : [own.high, own.low]).map(end =>
        binary("*", end, constant(coefficient)),
      );
      span = { low: plus(span.low, low), high: plus(span.high, high) };
    }
    return span;
  }

  private counterSpan(counter: Variable): Span | undefined {
    const loop = this.loops.get(counter);
    if (loop === undefined) return undefined;
    if (loop.kind === "overall" && loop.triplet === undefined) {
      return {
        low: levelParameter(this.program, loop.level, "lowest"),
        high: levelParameter(this.program, loop.level, "highest"),
      };
    }
    const [first, last, upwards] =
      loop.kind === "count"
        ? [loop.first, lastOf(loop), rises(loop)]
        : [loop.triplet!.first, loop.triplet!.last, boundsOf(loop.triplet!.step).low > 0];
    const [from, to] = (upwards ? [first, last] : [last, first]).map(bound => this.spanOf(bound));
    return from && to && { low: from.low, high: to.high };
  }

  /** Conditions under which a `within` always holds; undefined if there are none worth testing. */
  conditionsFor(test: Expr & { kind: "within" }): Expr[] | undefined {
    if (this.isInvariant(test)) return [this.outside(test)];
    const span = this.isInvariant(test.low) && this.isInvariant(test.high) ? this.spanOf(test.value) : undefined;
    const conditions = span && [
      binary(">=", span.low, this.outside(test.low)),
      binary("<=", span.high, this.outside(test.high)),
    ];
    return conditions?.some(condition => booleanIn(condition) === false)
      ? undefined
      : conditions?.filter(condition => !booleanIn(condition));
  }

  /** The variables whose values may depend on the loop's counter, or on `seeds`, through assignments and subscripts. */
  dependents(seeds: Iterable<Variable> = []): Set<Variable> {
    const found = new Set([this.loop.counter, ...seeds]);
    const depends = (expr: Expr): boolean => readsAny(expr, variable => found.has(variable));
    for (let size = 0; size < found.size;) {
      size = found.size;
      for (const statement of this.statements) {
        if (statement.kind === "assign" && depends(statement.value)) found.add(statement.variable);
        if (
          statement.kind === "load" &&
          (statement.access.offsets.some(depends) || this.dimensionsOn(statement.access.reference).length > 0)
        )
          found.add(statement.variable);
      }
    }
    return found;
  }

  /** The dimensions of a reference that the loop's own location subscripts. */
  dimensionsOn(reference: number): number[] {
    const { loop } = this;
    return this.program.references[reference].subscripts.flatMap((subscript, d) =>
      loop.kind === "overall" && subscript.level === loop.level ? [d] : [],
    );
  }

  /** What is added to the counter, if an expression is the counter plus an invariant. */
  offsetFromCounter(expr: Expr): Expr | undefined {
    if (!boundsOf(expr).integer) return undefined;
    const { constant: rest, terms } = linearOf(expr);
    const others = terms.filter(({ atom, coefficient }) => !this.isCounter(atom) || coefficient !== 1);
    if (others.length !== terms.length - 1 || !others.every(({ atom }) => this.isInvariant(atom))) return undefined;
    return others.reduce(
      (sum, { atom, coefficient }) => plus(sum, binary("*", this.outside(atom), constant(coefficient))),
      constant(rest),
    );
  }

  isCounter(expr: Expr): boolean {
    return expr.kind === "read" && expr.variable === this.loop.counter;
  }
}

const hull = (lows: readonly Expr[], highs: readonly Expr[]): Span => ({
  low: lows.reduce((a, b) => binary("min", a, b)),
  high: highs.reduce((a, b) => binary("max", a, b)),
});
