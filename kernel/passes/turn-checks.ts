// A turn cannot start again once it has done anything, so what it tests it tests on entry, or where either answer will do.
import type { Place } from "../../runtime/compiled/variant";
import { FALSE, TRUE, and, not, or } from "../ir/build";
import type { Expr, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { bodiesOf, isLoop, readsAny, replaceReads, withBodies } from "../ir/walk";
import { withoutChecks } from "./hoist-checks";
import { hoistedFrom } from "./hoist-invariants";

/** Gives each nest a version without the tests of its subscripts:  nest  →  if (n - 1 <= high) unchecked nest else nest */
export function versionNests(program: Program): void {
  const version = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      if (!isLoop(statement)) return [statement.kind === "repeat" ? statement : withBodies(statement, version)];
      if (statement.border) return [statement];
      const { loop, requires } = withoutChecks(program, statement);
      const unchecked = hoistedFrom(program, [loop]);
      if (requires.length === 0) return unchecked;
      program.applied.add("versionNests");
      return [{ kind: "if", condition: requires.reduce(and, TRUE), yes: unchecked, no: [statement] }];
    });
  program.body = version(program.body);
}

const expanded = (expr: Expr): Expr =>
  replaceReads(expr, read => (read.variable.definition === undefined ? read : expanded(read.variable.definition)));

const conjunctsOf = (expr: Expr): Expr[] =>
  expr.kind === "binary" && expr.operator === "and" ? [expr.left, expr.right].flatMap(conjunctsOf) : [expr];

/** What follows from a condition, in terms of the parameters alone. */
const onEntry = (condition: Expr): Expr[] =>
  conjunctsOf(expanded(condition)).filter(part => !readsAny(part, ({ origin }) => origin === undefined));

/**
 * Leaves at the start whenever the turn might come to a branch that only JavaScript can take, such as `if (step % 100 === 0) print(…)`.
 * Returns the places of those of which nothing can be told there.
 */
export function hoistPasses(program: Program): Place[] {
  const unforeseen: Place[] = [];
  let passes = FALSE;
  let exit: Statement | undefined;
  (function visit(statements: readonly Statement[], conditions: readonly Expr[]): void {
    for (const statement of statements) {
      if (statement.kind === "if") {
        visit(statement.yes, [...conditions, statement.condition]);
        visit(statement.no, [...conditions, not(statement.condition)]);
      } else if (statement.kind === "fail" && program.faults[statement.fault].kind === "pass") {
        const known = conditions.flatMap(onEntry);
        if (known.length === 0) unforeseen.push(program.faults[statement.fault]);
        passes = or(passes, known.reduce(and, TRUE));
        exit = statement;
      } else for (const body of bodiesOf(statement)) visit(body, conditions);
    }
  })(program.body, []);
  if (exit === undefined) return unforeseen;
  program.body = [{ kind: "if", condition: passes, yes: [{ ...exit }], no: [] }, ...program.body];
  program.applied.add("hoistPasses");
  return unforeseen;
}
