// Variables that carry a value from one iteration to the next, such as sums and maxima. All that depends on them is cut out of a
// vector body, for the lanes to run in turn, so that sums round as they would have.
import { FALSE, TRUE, binary, booleanIn, not, or, read, select } from "../ir/build";
import type { Expr, Loop, Statement, Sum, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { boundsOf } from "../ir/bounds";
import {
  assignedIn,
  bodiesOf,
  declaredIn,
  escapes,
  expressionsOf,
  flatten,
  iterates,
  keyOf,
  mapOperands,
  readsAny,
  replaceReads,
  targetOf,
  withBodies,
} from "../ir/walk";
import { summingOf } from "./sums";

export interface Cut {
  readonly parallel: readonly Statement[];
  readonly serial: readonly Statement[];
  readonly trigger?: Expr;
  readonly integerSums?: readonly Sum[];
}

const LONGEST_TRIGGER = 400;

export function carriedBy(loop: Loop): Variable[] {
  const declared = declaredIn([loop]);
  return [...assignedIn(loop.body)].filter(variable => !declared.has(variable));
}

/** The carried variables, and those that depend on them, by value or by a condition. */
function serialVariables(body: readonly Statement[], carried: readonly Variable[]): Set<Variable> {
  const serial = new Set(carried);
  const visit = (statements: readonly Statement[], controlled: boolean): void =>
    statements.forEach(statement => {
      const depends =
        controlled || expressionsOf(statement).some(expr => readsAny(expr, variable => serial.has(variable)));
      if (depends && "variable" in statement) serial.add(statement.variable);
      for (const inner of bodiesOf(statement)) visit(inner, depends);
    });
  for (let size = 0; size < serial.size; visit(body, false)) size = serial.size;
  return serial;
}

/** Undefined if more than arithmetic depends on what is carried, or if that is in an inner loop. */
export function cutSerial(program: Program, body: readonly Statement[], carried: readonly Variable[]): Cut | undefined {
  const variables = serialVariables(body, carried);
  const isSerial = (expr: Expr): boolean => readsAny(expr, variable => variables.has(variable));
  const touches = (statement: Statement): boolean =>
    variables.has(targetOf(statement)!) || expressionsOf(statement).some(isSerial);
  const onlyComputes = ({ kind }: Statement): boolean => kind === "assign" || kind === "declare" || kind === "if";
  const isInTheWay = (statement: Statement): boolean =>
    iterates(statement)
      ? flatten([statement]).some(touches) || escapes([statement])
      : touches(statement) && !flatten([statement]).every(onlyComputes);
  if (flatten(body).some(isInTheWay) || [...variables].some(variable => variable.type === "bigint")) return undefined;

  function cut(statements: readonly Statement[]): [parallel: Statement[], serial: Statement[]] {
    const parallel: Statement[] = [];
    const serial: Statement[] = [];
    const term = (expr: Expr): Expr => {
      if (isSerial(expr)) return mapOperands(expr, term);
      if (expr.kind === "constant" || (expr.kind === "read" && !expr.variable.mutable)) return expr;
      const variable = { ...program.variable("term", expr.type), bounds: boundsOf(expr) };
      parallel.push({ kind: "assign", variable, value: expr });
      return read(variable);
    };
    for (const statement of statements) {
      if (touches(statement))
        serial.push(statement.kind === "assign" ? { ...statement, value: term(statement.value) } : statement);
      else if (statement.kind === "if" || statement.kind === "block") {
        const parts = new Map(bodiesOf(statement).map(inner => [inner, cut(inner)]));
        const whole = statement.kind === "if" ? { ...statement, condition: term(statement.condition) } : statement;
        parallel.push(withBodies(whole, inner => parts.get(inner)![0]));
        if ([...parts.values()].some(([, inner]) => inner.length > 0))
          serial.push(withBodies(whole, inner => parts.get(inner)![1]));
      } else {
        parallel.push(statement);
        if (statement.kind === "break") serial.push(statement);
      }
    }
    return [parallel, serial];
  }
  const [parallel, serial] = cut(body);
  const summing = summingOf(program, serial, carried);
  const trigger = summing?.integerSums ? undefined : triggerOf(program, serial, carried, parallel);
  if (summing === undefined) return { parallel, serial, trigger };
  program.applied.add(summing.integerSums ? "integer sums" : "neutral terms");
  return { ...summing, parallel: [...parallel, ...summing.parallel], trigger };
}

/** A test that fails in a lane that would change nothing, as is usual for a maximum. What it reads is added to `parallel`. */
function triggerOf(
  program: Program,
  serial: readonly Statement[],
  carried: readonly Variable[],
  parallel: Statement[],
): Expr | undefined {
  const before = new Map(
    carried.map(variable => [variable, { ...program.variable(variable.name, variable.type), bounds: variable.bounds }]),
  );
  const values = new Map<Variable, Expr>([...before].map(([variable, copy]) => [variable, read(copy)]));
  for (const statement of serial) {
    if (statement.kind !== "assign") return undefined;
    values.set(
      statement.variable,
      replaceReads(statement.value, old => values.get(old.variable) ?? old),
    );
    if (keyOf(values.get(statement.variable)!).length > LONGEST_TRIGGER) return undefined;
  }
  const changes = (value: Expr, own: Variable): Expr => {
    if (value.kind === "read" && value.variable === own) return FALSE;
    if (value.kind === "select") return select(value.condition, changes(value.yes, own), changes(value.no, own));
    if (value.kind !== "binary" || (value.operator !== "min" && value.operator !== "max")) return TRUE;
    const [kept, other] = readsAny(value.left, variable => variable === own)
      ? [value.left, value.right]
      : [value.right, value.left];
    return or(changes(kept, own), not(binary(value.operator === "max" ? "<" : ">", other, read(own))));
  };
  const trigger = carried.reduce(
    (any, variable) => or(any, changes(values.get(variable)!, before.get(variable)!)),
    FALSE,
  );
  if (booleanIn(trigger) !== undefined) return undefined;
  for (const [variable, copy] of before) parallel.push({ kind: "assign", variable: copy, value: read(variable) });
  return trigger;
}
