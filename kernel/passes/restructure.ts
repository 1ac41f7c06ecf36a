// Takes away the blocks that nothing leaves, and turns the breaks that it can into branches, which need no masks of their own.
//   block { if (c) { a; break } b }  →  if (c) { a } else { b }
import type { Label, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { bodiesOf, withBodies } from "../ir/walk";

export function restructure(program: Program): void {
  program.body = restructured(program.body);
}

export function restructured(statements: readonly Statement[], into: Statement[] = []): Statement[] {
  for (const statement of statements) {
    if (statement.kind === "block" && statement.label.id < 0) {
      restructured(statement.body, into);
    } else if (statement.kind === "block") {
      const body = withoutFinalBreaks(restructured(statement.body), statement.label);
      if (body.some(inner => breaksTo(inner, statement.label))) into.push({ ...statement, body });
      else for (const inner of body) into.push(inner);
    } else into.push(withBodies(statement, body => restructured(body)));
  }
  return into;
}

const breaksTo = (statement: Statement, label: Label): boolean =>
  statement.kind === "break"
    ? statement.label === label
    : bodiesOf(statement).some(body => body.some(inner => breaksTo(inner, label)));

/** In how many places control runs off the end of the statements. */
function endsOf(statements: readonly Statement[]): number {
  const last = statements.at(-1);
  return last?.kind === "break" || last?.kind === "fail"
    ? 0
    : last?.kind === "if"
      ? endsOf(last.yes) + endsOf(last.no)
      : 1;
}

/** The statements, with `rest` at their one end. */
function followedBy(statements: readonly Statement[], rest: readonly Statement[]): readonly Statement[] {
  const last = statements.at(-1);
  if (endsOf(statements) === 0 || rest.length === 0) return statements;
  if (last?.kind !== "if" || last.yes.at(-1)?.kind === "fail") return [...statements, ...rest];
  return [...statements.slice(0, -1), { ...last, yes: followedBy(last.yes, rest), no: followedBy(last.no, rest) }];
}

function withoutFinalBreaks(statements: readonly Statement[], label: Label): readonly Statement[] {
  const isLast = (position: number): boolean => position === statements.length - 1;
  const position = statements.findIndex(
    (statement, k) =>
      (statement.kind === "break" || (statement.kind === "if" && (isLast(k) || endsOf([statement]) <= 1))) &&
      breaksTo(statement, label),
  );
  if (position < 0) return statements;
  const before = statements.slice(0, position);
  const statement = statements[position];
  if (statement.kind !== "if") return before;
  const [yes, no] = [statement.yes, statement.no].map(side =>
    withoutFinalBreaks(followedBy(side, statements.slice(position + 1)), label),
  );
  return [...before, { ...statement, yes, no }];
}
