// Splits an innermost loop where a few of its iterations keep the others from being regular.
//   for j { a[max(j - 1, 0)] }  →  for j ≤ 0 { a[max(j - 1, 0)] }; for j ≥ 1 { a[j - 1] }
//   for j { a[j] += a[p] }      →  for j < p { … }; for j = p { … }; for j > p { … }
import { endsOf, stepsByOne } from "../analysis/counting";
import { mayCoincide } from "../analysis/dependence";
import { Region } from "../analysis/region";
import { boundsOf } from "../ir/bounds";
import { binary, constant, isComparison, numberIn, plus, read, unary } from "../ir/build";
import type { Expr, Loop, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, escapes, isLoop, iterates, keyOf, mapOperands, withBodies } from "../ir/walk";
import { simplified } from "./simplify";

/** A comparison with a constant this small is taken to mark the first border; with anything else, the last. */
const WIDEST_BORDER = 8;
const MOST_STATEMENTS = 400;

/** The counters for which each of some expressions has a simpler form. */
interface Interior {
  readonly lows: Expr[];
  readonly highs: Expr[];
  readonly forms: Map<Expr, Expr>;
}

export function splitLoops(program: Program): void {
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap(outer => {
      const statement = withBodies(outer, visit);
      if (!isLoop(statement) || !stepsByOne(program, statement) || escapes(statement.body)) return statement;
      const region = new Region(program, statement);
      if (region.statements.some(iterates) || region.statements.length > MOST_STATEMENTS) return statement;
      return peelBorders(region) ?? splitAtElement(region) ?? statement;
    });
  program.body = visit(program.body);
}

const minus = (a: Expr, b: Expr): Expr =>
  plus(a, numberIn(b) === undefined ? unary("negate", b) : constant(-numberIn(b)!));
const next = (value: Expr, by = 1): Expr => plus(value, constant(by));

/** The loop over those of its counters from `first` to `last`, with variables of its own. */
function part(
  { program, loop }: Region,
  first: Expr | undefined,
  last: Expr | undefined,
  border: boolean,
  forms?: Interior["forms"],
): Loop {
  const [start, end] = endsOf(program, loop);
  const bounds = {
    first: first ? binary("max", start, first) : start,
    last: last ? binary("min", end, last) : end,
    step: constant(1),
  };
  const counter: Variable = { ...program.variable(loop.counter.name, "number"), bounds: loop.counter.bounds };
  const body = simplified(program, loop.body, expr => forms?.get(expr), new Map([[loop.counter, read(counter)]]));
  return loop.kind === "count"
    ? { ...loop, counter, body, border, first: bounds.first, test: "<=", limit: bounds.last }
    : { ...loop, counter, body, border, triplet: bounds };
}

function peelBorders(region: Region): Loop[] | undefined {
  const interior: Interior = { lows: [], highs: [], forms: new Map() };
  const values = new Map(
    region.statements.flatMap(statement =>
      statement.kind === "assign" && !statement.variable.mutable
        ? [[statement.variable, statement.value] as const]
        : [],
    ),
  );
  const seen = new Map<Expr, Expr>();
  /** The expression as it is in the interior. */
  const straighten = (expr: Expr): Expr => {
    if (expr.kind === "read")
      return values.has(expr.variable) && !region.isInvariant(expr) ? straighten(values.get(expr.variable)!) : expr;
    if (!seen.has(expr)) {
      const inner = mapOperands(expr, straighten);
      const form =
        inner.kind === "binary" && expr.kind === "binary" ? formOf(region, expr, inner, interior) : undefined;
      if (form !== undefined) interior.forms.set(expr, form.written);
      seen.set(expr, form?.straight ?? (keyOf(inner).length < 200 ? inner : expr));
    }
    return seen.get(expr)!;
  };
  for (const statement of region.statements) {
    if ("access" in statement && !statement.access.safe) statement.access.offsets.forEach(straighten);
    const guardsCheck =
      statement.kind === "if" &&
      statement.yes[0]?.kind !== "fail" &&
      accessesIn([statement]).some(({ access }) => !access.safe);
    if (guardsCheck) straighten(statement.condition);
  }
  if (interior.forms.size === 0) return undefined;

  const { lows, highs, forms } = interior;
  const low = lows.length === 0 ? undefined : lows.reduce((a, b) => binary("max", a, b));
  const high = highs.length === 0 ? undefined : highs.reduce((a, b) => binary("min", a, b));
  region.program.applied.add("peelBorders");
  return [
    ...(low ? [part(region, undefined, next(low, -1), true)] : []),
    part(region, low, high, false, forms),
    ...(high ? [part(region, low ? binary("max", low, next(high)) : next(high), undefined, true)] : []),
  ];
}

/** For an operator between the counter plus an invariant, and an invariant: what it comes to away from the borders. */
function formOf(
  region: Region,
  written: Expr & { kind: "binary" },
  straight: Expr & { kind: "binary" },
  { lows, highs }: Interior,
): { written: Expr; straight: Expr } | undefined {
  const { operator } = straight;
  const isLeft = region.isInvariant(straight.right);
  const [moving, other] = isLeft ? [straight.left, straight.right] : [straight.right, straight.left];
  const offset =
    other.type === "number" && boundsOf(other).integer && region.isInvariant(other)
      ? region.offsetFromCounter(moving)
      : undefined;
  if (offset === undefined) return undefined;
  // The counter at which the two sides are equal.
  const meeting = minus(region.outside(other), offset);
  if (isComparison(operator)) {
    const isFirst = Math.abs(numberIn(other) ?? Infinity) <= WIDEST_BORDER;
    if (isFirst) lows.push(next(meeting));
    else highs.push(next(meeting, -1));
    const holds = binary(operator, constant(isFirst === isLeft ? 1 : 0), constant(isFirst === isLeft ? 0 : 1));
    return { written: holds, straight: holds };
  }
  if (operator !== "min" && operator !== "max" && (operator !== "%" || !isLeft)) return undefined;
  // The two zeros differ, so the side that is kept must be strictly the one.
  const zeros = boundsOf(moving).negativeZero || boundsOf(other).negativeZero ? 1 : 0;
  if (operator === "max") lows.push(next(meeting, zeros));
  else highs.push(next(meeting, operator === "%" ? -1 : -zeros));
  if (operator === "%") lows.push(minus(constant(0), offset));
  return { written: isLeft ? written.left : written.right, straight: moving };
}

function splitAtElement(region: Region): Loop[] | undefined {
  const { program, loop } = region;
  const accesses = accessesIn(loop.body);
  for (const { kind, access: store } of accesses) {
    const offset =
      kind === "store" && loop.kind === "count" && store.offsets.length > 0
        ? region.offsetFromCounter(store.offsets[store.offsets.length - 1])
        : undefined;
    const fixed =
      offset &&
      accesses.find(
        ({ kind, access }) =>
          kind === "load" &&
          access.reference === store.reference &&
          access.offsets.every(each => region.isInvariant(each) && boundsOf(each).integer) &&
          mayCoincide(program, store, access, region),
      );
    if (!fixed) continue;
    const meeting = minus(region.outside(fixed.access.offsets[store.offsets.length - 1]), offset);
    program.applied.add("splitAtElement");
    return [
      part(region, undefined, next(meeting, -1), false),
      part(region, meeting, meeting, true),
      part(region, next(meeting), undefined, false),
    ];
  }
  return undefined;
}
