// A sum of two 32-bit integers has 33 bits, which would put `min(d, a + b)` in lanes of doubles. In integer lanes, a sum that
// wraps away from `d` leaves `d`; one that wraps the other way retreats to the scalar loop.
import { boundsOf, fitsSigned } from "../ir/bounds";
import { and, binary, constant, read, select } from "../ir/build";
import type { Expr, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, mapOperands, rebuild, same } from "../ir/walk";
import { variableFor } from "./simplify";

const fits = (expr: Expr): boolean => expr.type === "number" && fitsSigned(boundsOf(expr), 32);

/** Undefined if there is no such sum before the body's first store. */
export function withNarrowSums(program: Program, body: readonly Statement[]): Statement[] | undefined {
  const result: Statement[] = [];
  const keep = (value: Expr): Expr => {
    const variable = variableFor(program, "sum", value);
    result.push({ kind: "assign", variable, value });
    return read(variable);
  };
  const narrow = (outer: Expr): Expr => {
    const expr = mapOperands(outer, narrow);
    if (
      expr.kind !== "binary" ||
      (expr.operator !== "min" && expr.operator !== "max") ||
      fits(expr.left) === fits(expr.right)
    )
      return expr;
    const [other, wide] = fits(expr.left) ? [expr.left, expr.right] : [expr.right, expr.left];
    const sum = wide.kind === "read" ? wide.variable.definition : wide;
    if (sum?.kind !== "binary" || sum.operator !== "+" || !fits(sum.left) || !fits(sum.right)) return expr;
    const wrapped = keep(binary("|", sum, constant(0)));
    const wraps = keep(
      binary("<", binary("&", binary("^", sum.left, wrapped), binary("^", sum.right, wrapped)), constant(0)),
    );
    result.push({
      kind: "if",
      condition: and(wraps, binary(expr.operator === "min" ? "<" : ">", sum.left, constant(0))),
      yes: [{ kind: "retreat" }],
      no: [],
    });
    return select(wraps, other, binary(expr.operator, other, wrapped));
  };
  let hasStored = false;
  for (const statement of body) {
    const narrowed = hasStored || bodiesOf(statement).length > 0 ? statement : rebuild(statement, narrow, same, same);
    result.push(narrowed);
    hasStored ||= accessesIn([statement]).some(({ kind }) => kind === "store");
  }
  return result.length > body.length ? result : undefined;
}
