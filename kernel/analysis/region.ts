// What can be said, on entry to a loop, about all its iterations.
import { binary, constant, levelParameter, read, unary } from "../ir/build";
import { lastOf, rises } from "./counting";
import { alwaysPasses, boundsOf } from "../ir/bounds";
import { expand } from "../ir/linear";
import type { Expr, Loop, Program, Statement, Variable } from "../ir/nodes";
import { assignedIn, flatten, isLoop, keyOf, readsAny, rebuild, same } from "../ir/walk";

export interface Bounds {
  readonly low: Expr;
  readonly high: Expr;
}

export class Region {
  readonly statements: readonly Statement[];
  readonly assigned: ReadonlySet<Variable>;

  constructor(
    readonly program: Program,
    readonly loop: Loop,
  ) {
    this.statements = flatten(loop.body);
    this.assigned = assignedIn([loop]);
  }

  isInvariant(expr: Expr): boolean {
    return !readsAny(expand(expr), variable => this.assigned.has(variable));
  }

  /** Bounds on an integer expression, which can be computed before the loop. */
  boundsOf(expr: Expr): Span | undefined {
    const bounds = boundsOf(expr);
    if (!bounds.integer) return undefined;
    if (this.isInvariant(expr)) return { low: expand(expr), high: expand(expr) };
    const found = this.symbolicBounds(expr);
    return found !== undefined && boundsOf(found.low).integer && boundsOf(found.high).integer
      ? found
      : { low: constant(bounds.low + 0), high: constant(bounds.high + 0) };
  }

  private symbolicBounds(expr: Expr): Span | undefined {
    if (expr.kind === "read")
      return expr.variable.definition === undefined
        ? this.counterBounds(expr.variable)
        : this.spanOf(expr.variable.definition);
    if (expr.kind === "unary" && expr.operator === "negate") {
      const operand = this.spanOf(expr.operand);
      return operand && { low: unary("negate", operand.high), high: unary("negate", operand.low) };
    }
    if (expr.kind !== "binary" && expr.kind !== "select") return undefined;
    const [a, b] = (expr.kind === "binary" ? [expr.left, expr.right] : [expr.yes, expr.no]).map(operand =>
      operand.type === "number" ? this.spanOf(operand) : undefined,
    );
    if (a === undefined || b === undefined) return undefined;
    if (expr.kind === "select") return hull([a.low, b.low], [a.high, b.high]);
    switch (expr.operator) {
      case "+":
      case "min":
      case "max":
        return { low: binary(expr.operator, a.low, b.low), high: binary(expr.operator, a.high, b.high) };
      case "-":
        return { low: binary("-", a.low, b.high), high: binary("-", a.high, b.low) };
      case "*": {
        const corners = [a.low, a.high].flatMap(x => [binary("*", x, b.low), binary("*", x, b.high)]);
        return hull(corners, corners);
      }
      case "%":
        return boundsOf(expr.right).low < 1
          ? undefined
          : { low: binary("min", a.low, constant(0)), high: binary("-", b.high, constant(1)) };
      default:
        return undefined;
    }
  }

  private counterBounds(counter: Variable): Span | undefined {
    const loop = [this.loop, ...this.statements].filter(isLoop).find(candidate => candidate.counter === counter);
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

  /** Conditions under which no check in the loop can fail; undefined if there are none worth testing. */
  hoistedChecks(): Expr[] | undefined {
    const conditions = new Map<string, Expr>();
    for (const statement of this.statements) {
      if (statement.kind === "overall" && statement.triplet !== undefined) return undefined;
      if (statement.kind !== "check" || alwaysPasses(statement)) continue;
      const bounds = this.spanOf(statement.value);
      // Bounds as wide as an int32 come from the type alone, and would never pass.
      if (bounds === undefined || (bounds.high.kind === "constant" && (bounds.high.value as number) >= 2 ** 31 - 1))
        return undefined;
      for (const condition of [binary(">=", bounds.low, statement.low), binary("<=", bounds.high, statement.high)])
        conditions.set(keyOf(condition), condition);
    }
    conditions.delete("true");
    return conditions.has("false") ? undefined : [...conditions.values()];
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

  isCounter(expr: Expr): boolean {
    return keyOf(expr) === keyOf(read(this.loop.counter));
  }
}

const hull = (lows: readonly Expr[], highs: readonly Expr[]): Bounds => ({
  low: lows.reduce((a, b) => binary("min", a, b)),
  high: highs.reduce((a, b) => binary("max", a, b)),
});

export function withoutChecks(statements: readonly Statement[]): Statement[] {
  return statements
    .filter(statement => statement.kind !== "check")
    .map(statement => rebuild(statement, same, same, withoutChecks));
}
