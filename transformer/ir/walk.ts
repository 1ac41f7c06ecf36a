import { binary, select, unary } from "./build";
import type { Access, Expr, Label, Loop, Statement, Variable } from "./nodes";

export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "constant":
    case "read":
      return [];
    case "unary":
      return [expr.operand];
    case "binary":
      return [expr.left, expr.right];
    case "select":
      return [expr.condition, expr.yes, expr.no];
    case "call":
      return expr.operands;
    case "element":
      return [expr.row, expr.column];
  }
}

export const someExpr = (expr: Expr, test: (part: Expr) => boolean): boolean =>
  test(expr) || operandsOf(expr).some(operand => someExpr(operand, test));
export const readsAny = (expr: Expr, test: (variable: Variable) => boolean): boolean =>
  someExpr(expr, part => part.kind === "read" && test(part.variable));

/** `expr` with each read replaced. */
export function replaceReads(expr: Expr, replace: (read: Expr & { kind: "read" }) => Expr): Expr {
  return expr.kind === "read" ? replace(expr) : mapOperands(expr, operand => replaceReads(operand, replace));
}

export function mapOperands(expr: Expr, part: (operand: Expr) => Expr): Expr {
  switch (expr.kind) {
    case "constant":
    case "read":
      return expr;
    case "unary":
      return unary(expr.operator, part(expr.operand));
    case "binary":
      return { ...binary(expr.operator, part(expr.left), part(expr.right)), ...(expr.facts && { facts: expr.facts }) };
    case "select":
      return select(part(expr.condition), part(expr.yes), part(expr.no));
    case "call":
      return { ...expr, operands: expr.operands.map(part) };
    case "element":
      return { ...expr, row: part(expr.row), column: part(expr.column) };
  }
}

/** Equal for expressions that are written alike. */
export function keyOf(expr: Expr): string {
  if (expr.kind === "constant") return Object.is(expr.value, -0) ? "-0" : String(expr.value);
  if (expr.kind === "read") return `v${expr.variable.id}`;
  const head =
    "operator" in expr
      ? expr.operator
      : expr.kind === "call"
        ? expr.name
        : expr.kind === "element"
          ? `table${expr.table}`
          : expr.kind;
  return `${head}(${operandsOf(expr).map(keyOf).join()})`;
}

export const isLoop = (statement: Statement): statement is Loop =>
  statement.kind === "overall" || statement.kind === "count";
export const iterates = (statement: Statement): boolean => isLoop(statement) || statement.kind === "repeat";

export function bodiesOf(statement: Statement): readonly (readonly Statement[])[] {
  return statement.kind === "if" ? [statement.yes, statement.no] : "body" in statement ? [statement.body] : [];
}

/** The statements and all those inside them, in order. */
export function flatten(statements: readonly Statement[]): Statement[] {
  return statements.flatMap(statement => [statement, ...bodiesOf(statement).flatMap(flatten)]);
}

/** The expressions that a statement itself evaluates. */
export function expressionsOf(statement: Statement): readonly Expr[] {
  switch (statement.kind) {
    case "assign":
      return [statement.value];
    case "load":
      return statement.access.offsets;
    case "store":
      return [...statement.access.offsets, statement.value];
    case "check":
      return [statement.value, statement.low, statement.high, ...(statement.detail ? [statement.detail] : [])];
    case "if":
      return [statement.condition];
    case "count":
      return [statement.first, statement.limit, statement.step];
    case "overall":
      return statement.triplet === undefined
        ? []
        : [statement.triplet.first, statement.triplet.last, statement.triplet.step];
    default:
      return [];
  }
}

/** A copy of a statement with its own expressions, variable and bodies mapped. A loop loses its wide body. */
export function rebuild(
  statement: Statement,
  expr: (expr: Expr) => Expr,
  variable: (variable: Variable) => Variable,
  body: (statements: readonly Statement[]) => readonly Statement[],
): Statement {
  const access = (old: Access): Access => ({ ...old, offsets: old.offsets.map(expr) });
  switch (statement.kind) {
    case "assign":
      return { ...statement, value: expr(statement.value), variable: variable(statement.variable) };
    case "load":
      return { ...statement, access: access(statement.access), variable: variable(statement.variable) };
    case "random":
      return { ...statement, variable: variable(statement.variable) };
    case "store":
      return { ...statement, access: access(statement.access), value: expr(statement.value) };
    case "check":
      return {
        ...statement,
        value: expr(statement.value),
        low: expr(statement.low),
        high: expr(statement.high),
        detail: statement.detail && expr(statement.detail),
      };
    case "if":
      return { ...statement, condition: expr(statement.condition), yes: body(statement.yes), no: body(statement.no) };
    case "block":
    case "repeat":
      return { ...statement, body: body(statement.body) };
    case "break":
      return statement;
    case "count": {
      const header = {
        first: expr(statement.first),
        limit: expr(statement.limit),
        step: expr(statement.step),
        counter: variable(statement.counter),
      };
      return { ...statement, ...header, body: body(statement.body), wide: undefined };
    }
    case "overall": {
      const old = statement.triplet;
      const triplet = old && { ...old, first: expr(old.first), last: expr(old.last), step: expr(old.step) };
      return {
        ...statement,
        triplet,
        counter: variable(statement.counter),
        body: body(statement.body),
        wide: undefined,
      };
    }
  }
}

export const same = <T>(value: T): T => value;

/** The variable that a statement itself gives a value. */
export const targetOf = (statement: Statement): Variable | undefined =>
  "variable" in statement ? statement.variable : isLoop(statement) ? statement.counter : undefined;

export function assignedIn(statements: readonly Statement[]): Set<Variable> {
  return new Set(flatten(statements).flatMap(statement => targetOf(statement) ?? []));
}

export function declaredIn(statements: readonly Statement[]): Set<Variable> {
  return new Set(
    flatten(statements).flatMap(statement =>
      statement.kind === "assign" && !statement.declares ? [] : (targetOf(statement) ?? []),
    ),
  );
}

/** Whether a break among the statements leaves them all. */
export function escapes(statements: readonly Statement[]): boolean {
  const all = flatten(statements);
  const own = new Set<Label>(all.flatMap(statement => (statement.kind === "block" ? [statement.label] : [])));
  return all.some(statement => statement.kind === "break" && !own.has(statement.label));
}

export function accessesIn(statements: readonly Statement[]): (Statement & { kind: "load" | "store" })[] {
  return flatten(statements).filter(statement => statement.kind === "load" || statement.kind === "store");
}
