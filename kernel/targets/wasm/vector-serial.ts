// A statement of a vector loop that updates carried variables. Its terms are computed for all lanes together; then the
// lanes run it one by one, in the order of their iterations, so that sums round as they would have.
import { binary, read, unary } from "../../ir/build";
import { usesCarried } from "../../analysis/carried";
import { boundsOf } from "../../ir/bounds";
import { varies } from "../../analysis/lanes";
import type { Expr, LanePlan, Statement, Variable } from "../../ir/nodes";
import { assignedIn, mapOperands, rebuild, same } from "../../ir/walk";
import type { FunctionBuilder } from "./function-builder";
import { assignDouble } from "./scalar";
import { emitStatement } from "./statements";
import { get, i32, lines, op, set, when } from "./text";
import type { Code } from "./text";
import { isActive } from "./vector-memory";

/** One register's worth of lanes. */
export interface LaneGroup {
  lanesOf(expr: Expr): Code;
  /** Undefined when all are active. */
  readonly active: Code | undefined;
}

export function emitSerial(
  fn: FunctionBuilder,
  statement: Statement,
  { varying, carried }: LanePlan,
  groups: readonly LaneGroup[],
): Code {
  const terms: { expr: Expr; variable: Variable; lanes: string }[] = [];
  const split = (expr: Expr): Expr => {
    if (usesCarried(expr, carried)) return mapOperands(expr, split);
    if (!varies(expr, varying)) return expr;
    terms.push({
      expr,
      variable: { ...fn.program.variable("term", expr.type), bounds: boundsOf(expr) },
      lanes: fn.temporary("v128"),
    });
    return read(terms[terms.length - 1].variable);
  };
  const splitAll = (part: Statement): Statement => rebuild(part, split, same, body => body.map(splitAll));
  const scalar = splitAll(statement);
  const changing = new Set([...assignedIn([scalar]), ...terms.map(term => term.variable)]);

  const inTurn = fn.inside(changing, () =>
    lines(
      groups.map(({ lanesOf, active }) =>
        lines(
          terms.map(({ expr, lanes }) => set(lanes, lanesOf(expr))),
          [0, 1].map(lane => {
            const picked = terms.map(({ variable, lanes }) =>
              variable.type === "boolean"
                ? set(fn.local(variable, "i32"), op("i32.and", isActive(get(lanes), lane), i32(1)))
                : assignDouble(fn, variable, op("f64x2.extract_lane", lane, get(lanes))),
            );
            const update = lines(picked, emitStatement(fn, scalar));
            return active === undefined ? update : when(isActive(active, lane), update);
          }),
        ),
      ),
    ),
  );
  const trigger = triggerOf(statement, carried);
  return trigger === undefined
    ? inTurn
    : when(
        op(
          "v128.any_true",
          groups.map(group => group.lanesOf(trigger)).reduce((a, b) => op("v128.or", a, b)),
        ),
        inTurn,
      );
}

/** A test that fails in every lane when the statement would change nothing, as is usual for a maximum. */
function triggerOf(statement: Statement, carried: ReadonlySet<Variable>): Expr | undefined {
  if (statement.kind === "if") return statement.no.length === 0 ? statement.condition : undefined;
  if (statement.kind !== "assign" || statement.value.kind !== "binary") return undefined;
  const { operator, left, right } = statement.value;
  const [own, term] = usesCarried(left, carried) ? [left, right] : [right, left];
  const isExtreme =
    (operator === "min" || operator === "max") && own.kind === "read" && own.variable === statement.variable;
  return isExtreme ? unary("not", binary(operator === "max" ? "<" : ">", term, own)) : undefined;
}
