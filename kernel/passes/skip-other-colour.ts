// A loop that acts only where its counter has some parity, as a red-black sweep does, visits only those points.
//   for j { if ((i + j) % 2 === c) { … } }  →  for j by 2, from the first such { … }
import { endsOf, stepsByOne } from "../analysis/counting";
import { independenceOf } from "../analysis/dependence";
import { Region } from "../analysis/region";
import { boundsOf } from "../ir/bounds";
import { binary, constant, numberIn, or, plus, select } from "../ir/build";
import type { Expr, Loop, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, declaredIn, isLoop, iterates, withBodies } from "../ir/walk";
import { simplified } from "./simplify";

/** The body acts only if `test` has the value `holds`, which is where the counter plus `offset`, modulo 2, is `remainder`. */
interface Colour {
  readonly test: Expr;
  readonly holds: boolean;
  readonly offset: Expr;
  readonly remainder: Expr;
}

const [ZERO, ONE, TWO] = [0, 1, 2].map(constant);

export function skipOtherColour(program: Program): void {
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.map(outer => {
      const loop = withBodies(outer, visit);
      if (!isLoop(loop) || loop.border || !stepsByOne(program, loop) || boundsOf(endsOf(program, loop)[0]).negativeZero)
        return loop;
      const region = new Region(program, loop);
      const colour = region.statements.some(iterates) ? undefined : colourOf(region);
      return colour === undefined || mayUseMasks(region) ? loop : overOneColour(program, loop, colour);
    });
  program.body = visit(program.body);
}

/** Integers get no lanes where every second one is stored. They do better with idle lanes, if the iterations are independent. */
const mayUseMasks = (region: Region): boolean =>
  accessesIn(region.loop.body).some(({ access }) => !access.dtype.startsWith("float")) &&
  !("conflict" in independenceOf(region));

/** Goes down the branches that hold all of the body's effects. */
function colourOf(region: Region): Colour | undefined {
  const own = declaredIn(region.loop.body);
  const values = new Map<Variable, Expr>();
  for (let { body } = region.loop; ;) {
    const branch = body.at(-1);
    if (branch?.kind !== "if" || (branch.yes.length > 0 && branch.no.length > 0)) return undefined;
    for (const statement of body.slice(0, -1)) {
      if (statement.kind === "load" || statement.kind === "declare") continue;
      if (statement.kind !== "assign" || !own.has(statement.variable)) return undefined;
      if (!statement.variable.mutable) values.set(statement.variable, statement.value);
    }
    const holds = branch.no.length === 0;
    const colour = colourIn(region, values, branch.condition, holds);
    if (colour !== undefined) return colour;
    body = holds ? branch.yes : branch.no;
  }
}

function colourIn(
  region: Region,
  values: ReadonlyMap<Variable, Expr>,
  condition: Expr,
  holds: boolean,
): Colour | undefined {
  const valueOf = (expr: Expr): Expr =>
    expr.kind === "read" && values.has(expr.variable) ? valueOf(values.get(expr.variable)!) : expr;
  const test = valueOf(condition);
  if (test.kind === "unary" && test.operator === "not") return colourIn(region, values, test.operand, !holds);
  if (test.kind !== "binary") return undefined;
  const { operator, left, right } = test;
  if (operator === (holds ? "and" : "or"))
    return colourIn(region, values, left, holds) ?? colourIn(region, values, right, holds);
  // A number that stands for a condition has become `abs(x) > 0`.
  const isTruth = operator === ">" && numberIn(right) === 0;
  if (left.type !== "number" || (operator !== "===" && operator !== "!==" && !isTruth)) return undefined;
  const [moving, other] = region.isInvariant(right) ? [valueOf(left), right] : [valueOf(right), left];
  const parity = moving.kind === "unary" && moving.operator === "abs" ? valueOf(moving.operand) : moving;
  const offset = region.isInvariant(other) ? offsetInParity(region, parity) : undefined;
  if (offset === undefined) return undefined;
  const compared = region.outside(other);
  if (holds === (operator === "===")) return { test, holds, offset, remainder: compared };
  return isBit(compared) ? { test, holds, offset, remainder: binary("-", ONE, compared) } : undefined;
}

/** For `(counter + offset) % 2`, or the same with `& 1`. */
function offsetInParity(region: Region, expr: Expr): Expr | undefined {
  if (expr.kind !== "binary") return undefined;
  const { operator, left, right } = expr;
  const isParity =
    operator === "%" ? numberIn(right) === 2 && boundsOf(left).low >= 0 : operator === "&" && numberIn(right) === 1;
  return isParity ? region.offsetFromCounter(left) : undefined;
}

function isBit(expr: Expr): boolean {
  const { integer, low, high } = boundsOf(expr);
  return integer && low >= 0 && high <= 1;
}

function overOneColour(program: Program, loop: Loop, { test, holds, offset, remainder }: Colour): Loop {
  const [start, end] = endsOf(program, loop);
  const isOdd = binary("===", remainder, ONE);
  const [wanted, last] = isBit(remainder)
    ? [remainder, end]
    : [select(isOdd, ONE, ZERO), select(or(isOdd, binary("===", remainder, ZERO)), end, binary("-", start, ONE))];
  const first = plus(start, binary("&", binary("^", binary("^", start, offset), wanted), ONE));
  if (![first, offset, plus(last, TWO)].every(expr => boundsOf(expr).integer)) return loop;
  program.applied.add("skipOtherColour");
  const body = simplified(program, loop.body, expr => (expr === test ? constant(holds) : undefined));
  return loop.kind === "count"
    ? { ...loop, body, first, test: "<=", limit: last, step: TWO }
    : { ...loop, body, triplet: { first, last, step: TWO } };
}
