import { binary, select, unary, within } from "./build";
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
    case "within":
      return [expr.value, expr.low, expr.high];
  }
}

export const someExpr = (expr: Expr, test: (part: Expr) => boolean): boolean =>
  test(expr) || operandsOf(expr).some(operand => someExpr(operand, test));
export const readsAny = (expr: Expr, test: (variable: Variable) => boolean): boolean =>
  someExpr(expr, part => part.kind === "read" && test(part.variable));

export function forEachPart(expr: Expr, visit: (part: Expr) => void): void {
  visit(expr);
  for (const operand of operandsOf(expr)) forEachPart(operand, visit);
}

/** The variables that a statement itself reads. */
export function readsOf(statement: Statement): Variable[] {
  const found: Variable[] = [];
  for (const expr of expressionsOf(statement))
    forEachPart(expr, part => part.kind === "read" && found.push(part.variable));
  return found;
}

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
    case "binary": {
      const mapped = binary(expr.operator, part(expr.left), part(expr.right));
      return expr.bounds === undefined ? mapped : { ...mapped, bounds: expr.bounds };
    }
    case "select":
      return select(part(expr.condition), part(expr.yes), part(expr.no));
    case "call":
      return { ...expr, operands: expr.operands.map(part) };
    case "within":
      return within(part(expr.value), part(expr.low), part(expr.high));
  }
}

/** The operator, function or kind of an expression with operands. */
export const headOf = (expr: Expr): string =>
  "operator" in expr ? expr.operator : expr.kind === "call" ? expr.name : expr.kind;

/** Equal for expressions that are written alike. */
export function keyOf(expr: Expr): string {
  if (expr.kind === "constant")
    return Object.is(expr.value, -0) ? "-0" : `${expr.value}${expr.type === "bigint" ? "n" : ""}`;
  return expr.kind === "read" ? `v${expr.variable.id}` : `${headOf(expr)}(${operandsOf(expr).map(keyOf).join()})`;
}

export const isLoop = (statement: Statement): statement is Loop =>
  statement.kind === "overall" || statement.kind === "count";
/** Whether running it shows by more than its variable. */
export const acts = ({ kind }: Statement): boolean => kind === "random" || kind === "yield";
export const iterates = (statement: Statement): boolean => isLoop(statement) || statement.kind === "repeat";

const NO_BODIES: readonly (readonly Statement[])[] = [];

/** Not a loop's wide body, which is another version of the same. */
export function bodiesOf(statement: Statement): readonly (readonly Statement[])[] {
  return statement.kind === "if" ? [statement.yes, statement.no] : "body" in statement ? [statement.body] : NO_BODIES;
}

/** The statements and all those inside them, in order. */
export function flatten(statements: readonly Statement[], all: Statement[] = []): Statement[] {
  for (const statement of statements) {
    all.push(statement);
    for (const body of bodiesOf(statement)) flatten(body, all);
  }
  return all;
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
    case "fail":
    case "yield":
      return statement.values;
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

/** The same without subscripts. */
export const valuesOf = (statement: Statement): readonly Expr[] =>
  statement.kind === "load" ? [] : statement.kind === "store" ? [statement.value] : expressionsOf(statement);

/** A copy of a statement with its own expressions, variable and bodies mapped. A loop loses its wide body. */
export function rebuild(
  statement: Statement,
  expr: (expr: Expr) => Expr,
  variable: (variable: Variable) => Variable,
  body: (statements: readonly Statement[]) => readonly Statement[],
): Statement {
  const access = (old: Access): Access => ({ ...old, offsets: old.offsets.map(offset => expr(offset)) });
  switch (statement.kind) {
    case "assign":
      return { ...statement, value: expr(statement.value), variable: variable(statement.variable) };
    case "load":
      return { ...statement, access: access(statement.access), variable: variable(statement.variable) };
    case "declare":
    case "random":
      return { ...statement, variable: variable(statement.variable) };
    case "store":
      return { ...statement, access: access(statement.access), value: expr(statement.value) };
    case "fail":
      return { ...statement, values: statement.values.map(value => expr(value)) };
    case "yield":
      return {
        ...statement,
        values: statement.values.map(value => expr(value)),
        variable: variable(statement.variable),
      };
    case "if":
      return { ...statement, condition: expr(statement.condition), yes: body(statement.yes), no: body(statement.no) };
    case "block":
    case "repeat":
      return { ...statement, body: body(statement.body) };
    case "break":
    case "retreat":
      return { ...statement };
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
      const triplet = old && { first: expr(old.first), last: expr(old.last), step: expr(old.step) };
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

/** A statement with its bodies mapped. */
export const withBodies = (
  statement: Statement,
  body: (statements: readonly Statement[]) => readonly Statement[],
): Statement => (bodiesOf(statement).length === 0 ? statement : rebuild(statement, same, same, body));

/** The variable that a statement itself gives a value. */
export const targetOf = (statement: Statement): Variable | undefined =>
  "variable" in statement ? statement.variable : isLoop(statement) ? statement.counter : undefined;

export function assignedIn(statements: readonly Statement[]): Set<Variable> {
  return new Set(flatten(statements).flatMap(statement => targetOf(statement) ?? []));
}

export function declaredIn(statements: readonly Statement[]): Set<Variable> {
  return new Set(
    flatten(statements).flatMap(statement =>
      statement.kind === "assign" && statement.variable.mutable ? [] : (targetOf(statement) ?? []),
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
