// Captured numbers that serve as subscripts or loop bounds are taken to be integers; the guard checks that they are.
import { numberIn } from "../ir/build";
import type { Expr, Program, Variable } from "../ir/nodes";
import { expressionsOf, flatten, someExpr } from "../ir/walk";

const ANY: Bounds = [-(2 ** 31), 2 ** 31 - 1];
const POSITIVE: Bounds = [1, 2 ** 31 - 1];
/** Small enough that its product with an index is exact. */
const FACTOR: Bounds = [-(2 ** 21), 2 ** 21];

type Bounds = readonly [number, number];

export function inferIntegerInputs(program: Program): void {
  const statements = flatten(program.body);
  const seen = new Set<string>();

  const demandVariable = (variable: Variable, bounds: Bounds): void => {
    if (seen.has(`${variable.id} ${bounds}`)) return;
    seen.add(`${variable.id} ${bounds}`);
    if (variable.source?.area === "scalars" && !variable.mutable) {
      const scalar = program.scalars[variable.source.index];
      const [low, high] = scalar.integers ?? ANY;
      scalar.integers = [Math.max(low, bounds[0]), Math.min(high, bounds[1])];
    }
    for (const statement of statements) {
      if (statement.kind === "assign" && statement.variable === variable)
        demand(statement.value, variable.mutable ? ANY : bounds);
      if (statement.kind === "count" && statement.counter === variable)
        demandHeader(statement.first, statement.limit, statement.step);
    }
  };

  const demand = (expr: Expr, bounds: Bounds = ANY): void => {
    if (expr.type !== "number") return;
    const passed = bounds === FACTOR ? FACTOR : ANY;
    if (expr.kind === "read") demandVariable(expr.variable, bounds);
    else if (expr.kind === "select") [expr.yes, expr.no].forEach(side => demand(side, passed));
    else if (expr.kind === "unary") {
      // Rounding makes an integer of anything, so its operand is spared, but for the idiom Math.floor(n / 2).
      if (expr.operator === "negate" || expr.operator === "abs" || isQuotient(expr.operand))
        demand(expr.operand, passed);
    } else if (expr.kind === "binary") {
      const { operator, left, right } = expr;
      const isProduct = operator === "*" && numberIn(left) === undefined && numberIn(right) === undefined;
      if (isQuotient(expr)) demand(left, passed);
      else if (["+", "-", "*", "%", "min", "max"].includes(operator)) {
        demand(left, isProduct ? FACTOR : passed);
        demand(right, isProduct ? FACTOR : operator === "%" ? POSITIVE : passed);
      }
    }
  };

  const demandHeader = (first: Expr, last: Expr, step: Expr): void => {
    demand(first);
    demand(last);
    demand(step, POSITIVE);
  };

  for (const statement of statements) {
    if (statement.kind === "check") demand(statement.value);
    if (statement.kind === "overall" && statement.triplet !== undefined)
      demandHeader(statement.triplet.first, statement.triplet.last, statement.triplet.step);
    // A loop such as `t += dt` is left alone, unless its counter turns out to be a subscript.
    if (statement.kind === "count" && Number.isInteger(numberIn(statement.step)))
      demandVariable(statement.counter, ANY);
    for (const expr of expressionsOf(statement)) {
      someExpr(expr, part => {
        if (part.kind === "element") demand(part.column);
        return false;
      });
    }
  }
}

/** A captured integer over a constant; a quotient by a power of two has become a product. */
function isQuotient(expr: Expr): boolean {
  if (expr.kind !== "binary" || expr.left.kind !== "read" || expr.left.variable.source === undefined) return false;
  const right = numberIn(expr.right);
  return (
    right !== undefined &&
    ((expr.operator === "/" && Number.isInteger(right)) || (expr.operator === "*" && right === 0.5))
  );
}
