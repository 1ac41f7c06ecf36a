// Propagates copies and constants, computes each repeated expression once, and drops what nothing uses.
import { boundsOf } from "../ir/bounds";
import { booleanIn, not, read, zeroOf } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import {
  acts,
  assignedIn,
  bodiesOf,
  declaredIn,
  flatten,
  targetOf,
  isLoop,
  iterates,
  keyOf,
  mapOperands,
  operandsOf,
  readsAny,
  readsOf,
  rebuild,
  withBodies,
} from "../ir/walk";
import { restructured } from "./restructure";

/** Definitions are expanded into one another, so a longer one could make a chain of them take exponential time. */
const LONGEST_DEFINITION = 24;

export function simplify(program: Program): void {
  program.body = simplified(program, program.body);
}

/** `rewrite` is given each expression, and each part of one, before it is simplified. All that the result declares is new, but for counters and outputs. */
export function simplified(
  program: Program,
  statements: readonly Statement[],
  rewrite?: (expr: Expr) => Expr | undefined,
  replacements = new Map<Variable, Expr>(),
): readonly Statement[] {
  return restructured(withoutDeadCode(program, new Simplifier(program, replacements, rewrite).list(statements)));
}

const sizes = new WeakMap<Variable, number>();
const sizeOf = (expr: Expr): number =>
  expr.kind === "read"
    ? (sizes.get(expr.variable) ?? 1)
    : operandsOf(expr).reduce((size, operand) => size + sizeOf(operand), 1);

/** A new immutable variable for a value. */
export function variableFor(program: Program, name: string, value: Expr): Variable {
  const variable = { ...program.variable(name, value.type), bounds: boundsOf(value) };
  if (sizeOf(value) > LONGEST_DEFINITION || readsAny(value, other => other.mutable)) return variable;
  sizes.set(Object.assign(variable, { definition: value }), sizeOf(value));
  return variable;
}

/** `if (c) a[k] := !c ? NaN : x` stores x, and so may do without doubles. It is what `a[k]++` comes to. */
function storedWhere(condition: Expr, statement: Statement): Statement {
  if (statement.kind !== "store" || statement.value.kind !== "select" || condition.kind !== "read") return statement;
  const test = statement.value.condition;
  const meaning = (test.kind === "read" && test.variable.definition) || test;
  return !condition.variable.mutable && keyOf(meaning) === keyOf(not(condition))
    ? { ...statement, value: statement.value.no }
    : statement;
}

class Simplifier {
  /** By their keys, the expressions that have been computed on every way here. */
  private readonly computed = new Map<string, Expr>();
  /** What the mutable variables hold here, where that is known. */
  private held = new Map<Variable, Expr>();

  constructor(
    private readonly program: Program,
    private readonly replacements: Map<Variable, Expr>,
    private readonly rewrite?: (expr: Expr) => Expr | undefined,
  ) {}

  private readonly expr = (expr: Expr): Expr => {
    const rewritten = this.rewrite?.(expr);
    if (rewritten !== undefined) return this.expr(rewritten);
    if (expr.kind !== "read") return mapOperands(expr, this.expr);
    return this.held.get(expr.variable) ?? this.replacements.get(expr.variable) ?? expr;
  };

  private readonly renew = (old: Variable): Variable => {
    if (this.program.outputs.includes(old)) return old;
    const variable = { ...this.program.variable(old.name, old.type, old.mutable), bounds: old.bounds };
    this.replacements.set(old, read(variable));
    return variable;
  };

  list(statements: readonly Statement[]): Statement[] {
    const result: Statement[] = [];
    const keys: string[] = [];
    this.add(statements, result, keys);
    for (const key of keys) this.computed.delete(key);
    return result;
  }

  private add(statements: readonly Statement[], result: Statement[], keys: string[]): void {
    const define = (name: string, value: Expr): Expr => {
      if (value.kind === "constant" || (value.kind === "read" && !value.variable.mutable)) return value;
      const key = readsAny(value, variable => variable.mutable) ? "" : keyOf(value);
      if (this.computed.has(key)) return this.computed.get(key)!;
      const variable = variableFor(this.program, name, value);
      result.push({ kind: "assign", variable, value });
      if (key !== "") this.computed.set(keys[keys.push(key) - 1], read(variable));
      return read(variable);
    };

    for (const statement of statements) {
      // What follows a jump is dropped, but later code may name its variables for a case that then cannot arise.
      if (result.at(-1)?.kind === "break" || result.at(-1)?.kind === "fail") this.drop([statement]);
      else if (statement.kind === "assign") {
        const { variable } = statement;
        const value = define(variable.name, this.expr(statement.value));
        if (!variable.mutable) {
          this.replacements.set(variable, value);
          if (statement.value.kind === "read" && statement.value.variable.mutable)
            this.held.set(statement.value.variable, value);
          continue;
        }
        const target = this.replacements.get(variable);
        result.push({ kind: "assign", variable: target?.kind === "read" ? target.variable : variable, value });
        this.held.set(variable, value);
      } else if (statement.kind === "if") this.addBranch(statement, result, keys);
      else if (bodiesOf(statement).length === 0) result.push(rebuild(statement, this.expr, this.renew, body => body));
      else {
        const header = rebuild(
          statement,
          this.expr,
          counter => counter,
          body => body,
        );
        if (iterates(statement)) this.forget(statement);
        result.push(withBodies(header, body => this.nested(body)));
        this.forget(statement);
      }
    }
  }

  private addBranch(statement: Statement & { kind: "if" }, result: Statement[], keys: string[]): void {
    const condition = this.expr(statement.condition);
    const taken = booleanIn(condition);
    if (taken !== undefined) {
      this.drop(taken ? statement.no : statement.yes);
      return this.add(taken ? statement.yes : statement.no, result, keys);
    }
    const [yes, no] = [statement.yes, statement.no].map(side => this.nested(side));
    result.push({ kind: "if", condition, yes: yes.length === 1 ? [storedWhere(condition, yes[0])] : yes, no });
    this.forget(statement);
  }

  private drop(statements: readonly Statement[]): void {
    for (const variable of declaredIn(statements)) this.replacements.set(variable, zeroOf(variable.type));
  }

  private nested(body: readonly Statement[]): Statement[] {
    const outer = this.held;
    this.held = new Map(outer);
    const result = this.list(body);
    this.held = outer;
    return result;
  }

  private forget(statement: Statement): void {
    if (this.held.size > 0) for (const variable of assignedIn([statement])) this.held.delete(variable);
  }
}

/** Variables that the statements assign but do not declare are taken to be used, as are the program's outputs and any in `kept`. */
export function withoutDeadCode(
  program: Program,
  statements: readonly Statement[],
  kept: readonly Variable[] = [],
): readonly Statement[] {
  const parents = new Map<Statement, Statement>();
  const sources = new Map<Variable, Statement[]>();
  const all = flatten(statements);
  const declared = declaredIn(statements);
  const live = new Set<Statement>();
  const pending: Statement[] = [];
  const mark = (statement: Statement | undefined): void => {
    if (statement !== undefined && !live.has(statement)) pending.push(statement);
    if (statement !== undefined) live.add(statement);
  };
  for (const statement of all) {
    for (const body of bodiesOf(statement)) for (const inner of body) parents.set(inner, statement);
    const variable = targetOf(statement);
    if (variable !== undefined && !sources.get(variable)?.push(statement)) sources.set(variable, [statement]);
    const isPure =
      statement.kind === "if" ||
      statement.kind === "block" ||
      isLoop(statement) ||
      (variable !== undefined && !acts(statement) && declared.has(variable));
    if (!isPure) mark(statement);
  }
  const use = (variable: Variable): void => {
    sources.get(variable)?.forEach(mark);
    sources.delete(variable);
  };
  [...program.outputs, ...kept].forEach(use);
  for (let statement = pending.pop(); statement !== undefined; statement = pending.pop()) {
    mark(parents.get(statement));
    readsOf(statement).forEach(use);
  }
  const sweep = (list: readonly Statement[]): Statement[] =>
    list
      .filter(statement => live.has(statement))
      .map(statement => {
        const swept = withBodies(statement, sweep);
        return swept.kind === "if" && swept.yes.length === 0
          ? { ...swept, condition: not(swept.condition), yes: swept.no, no: [] }
          : swept;
      });
  return sweep(statements);
}
