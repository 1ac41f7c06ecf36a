// The product of two float32 values is exact as a double: it has at most 48 bits, and neither overflows nor underflows.
// So adding it in one fused instruction gives the same bits as multiplying first.
import type { Slot } from "../../runtime/compiled/variant";
import { boundsOf, fitsSigned } from "../ir/bounds";
import type { Expr, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { expressionsOf, flatten, forEachPart, isLoop } from "../ir/walk";

/** A captured number may stop being a float32, and the nest is then compiled again. Fewer than this are not worth the risk. */
const LEAST_ASSUMED = 4;

type Product = Expr & { kind: "binary" };

function isSingle(expr: Expr, singles: ReadonlySet<Variable>): boolean {
  if (fitsSigned(boundsOf(expr), 25)) return true;
  switch (expr.kind) {
    case "constant":
      return Math.fround(Number(expr.value)) === expr.value;
    case "read":
      return singles.has(expr.variable);
    case "unary":
      return expr.operator === "fround" || (/^(?:negate|abs)$/.test(expr.operator) && isSingle(expr.operand, singles));
    case "select":
      return isSingle(expr.yes, singles) && isSingle(expr.no, singles);
    default:
      return false;
  }
}

const productsAddedBy = (expr: Expr): Product[] =>
  expr.kind === "binary" && (expr.operator === "+" || expr.operator === "-")
    ? [expr.right, expr.left].filter((side): side is Product => side.kind === "binary" && side.operator === "*")
    : [];

/** The operand of a sum or difference that may be fused with it. */
export const exactProductIn = (expr: Expr, singles: ReadonlySet<Variable>): Product | undefined =>
  productsAddedBy(expr).find(({ left, right }) => isSingle(left, singles) && isSingle(right, singles));

const withWideBodies = (statements: readonly Statement[]): Statement[] =>
  flatten(statements).flatMap(statement =>
    isLoop(statement) && statement.wide
      ? [statement, ...withWideBodies([...statement.wide.prelude, ...statement.wide.body])]
      : [statement],
  );

/** Fills `program.singles`. `assume` tells whether all the inputs are float32 values, and if so has the guard check that. */
export function fuseExactProducts(program: Program, assume: (inputs: readonly Slot[]) => boolean): void {
  const { singles } = program;
  const statements = withWideBodies(program.body);
  for (const statement of statements) {
    if (statement.kind === "load" && statement.access.dtype === "float32") singles.add(statement.variable);
    if (statement.kind === "assign" && !statement.variable.mutable && isSingle(statement.value, singles))
      singles.add(statement.variable);
  }

  const sums: Expr[] = [];
  for (const loop of statements.filter(isLoop)) {
    if (loop.wide?.kind !== "vector" || loop.wide.lanes.shape !== "f64") continue;
    for (const expr of flatten(loop.wide.body).flatMap(expressionsOf))
      forEachPart(expr, part => void (productsAddedBy(part).length > 0 && sums.push(part)));
  }
  const weights = new Set(
    sums.flatMap(productsAddedBy).flatMap(({ left, right }) => {
      const [factor, other] = isSingle(left, singles) ? [right, left] : [left, right];
      const isCaptured = factor.kind === "read" && factor.variable.origin?.area === "scalars";
      return isCaptured && isSingle(other, singles) ? [factor.variable] : [];
    }),
  );
  if (weights.size >= LEAST_ASSUMED && assume([...weights].map(({ origin }) => program.scalars[origin!.index].input)))
    for (const weight of weights) singles.add(weight);
  if (sums.some(sum => exactProductIn(sum, singles))) program.applied.add("fused products");
}
