// Captured numbers that serve as subscripts, loop bounds, bits or terms of integer elements, and are integers now, are taken to stay so; the guard checks it.
import type { Slot } from "../../runtime/compiled/variant";
import { boundsOf, integers } from "../ir/bounds";
import { numberIn } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, expressionsOf, flatten, forEachPart, targetOf } from "../ir/walk";

type Interval = readonly [low: number, high: number];

const ANY: Interval = [-(2 ** 31), 2 ** 31 - 1];
const NATURAL: Interval = [0, 2 ** 31 - 1];
const POSITIVE: Interval = [1, 2 ** 31 - 1];
const BITS: Interval = [-(2 ** 32), 2 ** 32];
/** Small enough that its product with an index is exact. */
const FACTOR: Interval = [-(2 ** 21), 2 ** 21];

const BITWISE = new Set(["&", "|", "^", "<<", ">>", ">>>", "imul"]);

/** `assume` tells whether an input is within the bounds, and if it is has the guard check that. */
export function inferIntegerInputs(
  program: Program,
  assume: (input: Slot, low: number, high: number) => boolean,
): void {
  const statements = flatten(program.body);
  const sources = new Map<Variable, Statement[]>();
  for (const statement of statements) {
    const target = targetOf(statement);
    if (target !== undefined && !sources.get(target)?.push(statement)) sources.set(target, [statement]);
  }
  const seen = new Set<string>();
  const pending: [Variable, Interval][] = [];

  function demand(expr: Expr, interval = ANY): void {
    if (expr.type !== "number") return;
    const passed = interval === POSITIVE ? ANY : interval;
    if (expr.kind === "read") pending.push([expr.variable, interval]);
    else if (expr.kind === "select") [expr.yes, expr.no].forEach(side => demand(side, passed));
    else if (expr.kind === "unary") {
      // Rounding makes an integer of anything, so its operand is spared, but for the idiom Math.floor(n / 2).
      if (expr.operator === "negate" || expr.operator === "abs" || isQuotient(expr.operand))
        demand(expr.operand, passed);
    } else if (expr.kind === "binary") {
      const { operator, left, right } = expr;
      const isProduct = operator === "*" && numberIn(left) === undefined && numberIn(right) === undefined;
      // A product of fractions that only has its bits taken gains nothing from an integer factor.
      const isScaling = isProduct && interval === BITS && !boundsOf(left).integer && !boundsOf(right).integer;
      if (isQuotient(expr)) demand(left, passed);
      else if (["+", "-", "*", "%", "min", "max"].includes(operator) && !isScaling) {
        demand(left, isProduct ? FACTOR : passed);
        demand(right, isProduct ? FACTOR : operator === "%" ? POSITIVE : passed);
      }
    }
  }

  function demandHeader({ first, step }: { first: Expr; step: Expr }, last: Expr): void {
    demand(first);
    demand(last);
    demand(step, POSITIVE);
  }

  const onlyIntegers = accessesIn(program.body).every(({ access }) => !access.dtype.startsWith("float"));
  for (const statement of statements) {
    if (statement.kind === "store" && onlyIntegers) demand(statement.value, FACTOR);
    if ("access" in statement) statement.access.offsets.forEach(offset => demand(offset));
    if (statement.kind === "overall" && statement.triplet !== undefined)
      demandHeader(statement.triplet, statement.triplet.last);
    // A loop such as `t += dt` is left alone, unless its counter turns out to be a subscript.
    if (statement.kind === "count" && Number.isInteger(numberIn(statement.step)))
      pending.push([statement.counter, ANY]);
    for (const expr of expressionsOf(statement)) {
      forEachPart(expr, part => {
        if (part.kind === "within") demand(part.value);
        else if (part.kind === "binary" && BITWISE.has(part.operator))
          [part.left, part.right].forEach(side => demand(side, BITS));
        else if (part.kind === "binary" && part.operator === "%" && boundsOf(part.left).integer)
          demand(part.right, POSITIVE);
        // A parity, as in (i + colour) % 2.
        else if (part.kind === "binary" && part.operator === "%" && numberIn(part.right) === 2)
          demand(part.left, NATURAL);
      });
    }
  }

  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [variable, interval] = next;
    if (seen.has(`${variable.id} ${interval}`)) continue;
    seen.add(`${variable.id} ${interval}`);
    if (variable.origin?.area === "scalars") {
      const { low, high } = variable.bounds ?? { low: -Infinity, high: Infinity };
      const held = [interval, ANY].find(([from, to]) =>
        assume(program.scalars[variable.origin!.index].input, from, to),
      );
      if (held !== undefined) variable.bounds = integers(Math.max(low, held[0]), Math.min(high, held[1]));
    }
    for (const source of sources.get(variable) ?? []) {
      if (source.kind === "assign") demand(source.value, variable.mutable && interval !== BITS ? ANY : interval);
      if (source.kind === "count") demandHeader(source, source.limit);
    }
  }
}

/** A captured integer over a constant; a quotient by a power of two has become a product. */
function isQuotient(expr: Expr): boolean {
  if (expr.kind !== "binary" || expr.left.kind !== "read" || expr.left.variable.origin === undefined) return false;
  const right = numberIn(expr.right);
  return (
    right !== undefined &&
    ((expr.operator === "/" && Number.isInteger(right)) || (expr.operator === "*" && right === 0.5))
  );
}
