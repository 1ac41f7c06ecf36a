// The rules that every pass keeps. A breach is the compiler's fault, and never the program's.
import type { Expr, Label, Statement, Variable } from "./nodes";
import type { Program } from "./program";
import { bodiesOf, expressionsOf, forEachPart, isLoop, iterates, targetOf } from "./walk";

function assert(holds: boolean, message: () => string): void {
  if (!holds) throw new Error(message());
}

function assertTypes(expr: Expr): void {
  const alike =
    expr.kind === "binary" ? [expr.left, expr.right] : expr.kind === "select" ? [expr.yes, expr.no] : [expr, expr];
  assert(
    alike[0].type === alike[1].type && (expr.kind !== "select" || expr.condition.type === "boolean"),
    () => `a ${expr.kind} mixes types`,
  );
}

/** With `scopesClosed`, no variable may be read after the loop that declares it. */
export function assertWellFormed(program: Program, scopesClosed: boolean): void {
  const defined = new Set<Variable>();
  const labels: Label[] = [];

  const check = (expr: Expr): void =>
    forEachPart(expr, part => {
      assertTypes(part);
      if (part.kind === "read")
        assert(
          part.variable.origin !== undefined || defined.has(part.variable),
          () => `${part.variable.name} is read where it has no value`,
        );
    });

  /** Returns what the statements define that is still in scope after them. */
  function visit(statements: readonly Statement[], own: Variable[]): Variable[] {
    for (const statement of statements) {
      expressionsOf(statement).forEach(check);
      const inner = iterates(statement) && scopesClosed ? [] : own;
      const target = targetOf(statement);
      if (target !== undefined && statement.kind === "assign" && target.mutable) {
        assert(defined.has(target), () => `${target.name} is assigned before it is declared`);
      } else if (target !== undefined) {
        assert(
          !defined.has(target) && target.mutable === (statement.kind === "declare"),
          () => `${target.name} is declared twice, or in the wrong way`,
        );
        defined.add(target);
        inner.push(target);
      }
      if (statement.kind === "assign")
        assert(target!.type === statement.value.type, () => `${target!.name} is given a ${statement.value.type}`);
      if (statement.kind === "if") assert(statement.condition.type === "boolean", () => "a condition is not a boolean");
      if (statement.kind === "break") assert(labels.includes(statement.label), () => "a break is outside its block");
      if (statement.kind === "fail") assert(statement.fault < program.faults.length, () => "a failure has no fault");
      if ("access" in statement) {
        const { subscripts, written } = program.references[statement.access.reference];
        assert(
          subscripts.length === statement.access.offsets.length && (written || statement.kind === "load"),
          () => "an access does not match its reference",
        );
      }
      if (isLoop(statement) && statement.wide !== undefined) {
        const { wide } = statement;
        wide.requires.forEach(check);
        const wideOwn = visit([...wide.prelude, ...wide.body], []);
        if (wide.kind === "vector" && wide.trigger) check(wide.trigger);
        for (const variable of visit(wide.kind === "vector" ? wide.serial : [], wideOwn)) defined.delete(variable);
      }
      if (statement.kind === "block") labels.push(statement.label);
      for (const body of bodiesOf(statement)) visit(body, inner);
      if (statement.kind === "block") labels.pop();
      if (inner !== own) for (const variable of inner) defined.delete(variable);
    }
    return own;
  }
  visit(program.body, []);
}
