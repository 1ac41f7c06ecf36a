// Computes both sides of a cheap branch that has no effects, and picks between them.
//   if (c) { x := a } else { x := b }  →  x := c ? a : b
import { read, select } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { declaredIn, expressionsOf, replaceReads, someExpr, withBodies } from "../ir/walk";

const MOST_STATEMENTS = 32;
const MOST_LOADS = 4;

const isCostly = (expr: Expr): boolean =>
  someExpr(expr, part => part.kind === "call" || (part.kind === "binary" && part.operator === "%"));

export function convertBranches(program: Program): void {
  const convert = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap(outer => {
      const statement = withBodies(outer, convert);
      if (statement.kind !== "if") return statement;
      const both = [...statement.yes, ...statement.no];
      const isCheap = (part: Statement): boolean =>
        part.kind === "load"
          ? part.access.safe
          : part.kind === "declare" || (part.kind === "assign" && !isCostly(part.value));
      const work = both.filter(part => expressionsOf(part).some(expr => expr.kind !== "read"));
      if (
        work.length > MOST_STATEMENTS ||
        !both.every(isCheap) ||
        both.filter(part => part.kind === "load").length > MOST_LOADS
      )
        return statement;
      program.applied.add("convertBranches");
      return speculate(program, statement);
    });
  program.body = convert(program.body);
}

function speculate(program: Program, { condition, yes, no }: Statement & { kind: "if" }): Statement[] {
  const result: Statement[] = [];
  const keep = (name: string, value: Expr): Expr => {
    const variable = program.variable(name, value.type);
    result.push({ kind: "assign", variable, value });
    return read(variable);
  };
  const test = keep("test", condition);
  const [ifYes, ifNo] = [yes, no].map(side => {
    const own = declaredIn(side);
    const assigned = new Map<Variable, Expr>();
    for (const statement of side) {
      if (statement.kind !== "assign") {
        result.push(statement);
        continue;
      }
      const value = replaceReads(statement.value, old => assigned.get(old.variable) ?? old);
      if (own.has(statement.variable)) result.push({ ...statement, value });
      else assigned.set(statement.variable, keep(statement.variable.name, value));
    }
    return assigned;
  });
  for (const variable of new Set([...ifYes.keys(), ...ifNo.keys()])) {
    const [first, second] = [ifYes, ifNo].map(
      assigned => assigned.get(variable) ?? keep(variable.name, read(variable)),
    );
    result.push({ kind: "assign", variable, value: select(test, first, second) });
  }
  return result;
}
