// A body that does the same to each component of a cell becomes a loop over them, which `collapse` then runs in lanes.
//   for j { b[j, 0] := a[j, 0]; b[j, 1] := a[j, 1] }  →  for j { for c < 2 { b[j, c] := a[j, c] } }
import { integers } from "../ir/bounds";
import { constant, numberIn, read } from "../ir/build";
import type { Access, Expr, Loop, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, headOf, isLoop, keyOf, operandsOf, withBodies } from "../ir/walk";
import { cellStepsOf, spanning } from "./collapse";
import { simplified, withoutDeadCode } from "./simplify";
import { planVector } from "./vectorise";

const componentOf = ({ offsets }: Access): number | undefined =>
  offsets.length < 2 ? undefined : numberIn(offsets.at(-1)!);

export function reroll(program: Program): void {
  const visit = (statements: readonly Statement[]): Statement[] =>
    statements.map(outer => {
      const statement = withBodies(outer, visit);
      return (isLoop(statement) && !statement.border && overComponents(program, statement)) || statement;
    });
  program.body = visit(program.body);
}

function overComponents(program: Program, loop: Loop): Statement | undefined {
  const count = likeComponentsIn(loop.body);
  if (count === undefined) return undefined;
  const component: Variable = { ...program.variable("component", "number"), bounds: integers(0, count - 1) };
  const counter: Variable = { ...program.variable(loop.counter.name, "number"), bounds: loop.counter.bounds };
  const first = loop.body.filter(statement => statement.kind !== "store" || componentOf(statement.access) === 0);
  const each = withoutDeadCode(program, first).map(statement =>
    "access" in statement && componentOf(statement.access) === 0
      ? { ...statement, access: { ...statement.access, offsets: statement.access.offsets.with(-1, read(component)) } }
      : statement,
  );
  const inner: Loop = {
    kind: "count",
    counter: component,
    first: constant(0),
    test: "<",
    limit: constant(count),
    step: constant(1),
    body: simplified(program, each, undefined, new Map([[loop.counter, read(counter)]])),
    place: loop.place,
  };
  const rolled: Loop = { ...loop, counter, body: [inner] };
  const steps = cellStepsOf(program, rolled, inner);
  if (steps === undefined || Array.isArray(planVector(program, inner))) return undefined;
  program.applied.add("reroll");
  return { kind: "if", condition: spanning(steps, constant(count)), yes: [rolled], no: [{ ...loop, border: true }] };
}

/** How many components there are, if each is made from its own in the same way. */
function likeComponentsIn(body: readonly Statement[]): number | undefined {
  const isStraight = (statement: Statement): boolean =>
    "access" in statement || (statement.kind === "assign" && !statement.variable.mutable);
  const components = accessesIn(body).flatMap(({ kind, access }) => (kind === "store" ? [componentOf(access)] : []));
  const count = new Set(components).size;
  if (count < 2 || !body.every(isStraight) || !components.every(own => own! >= 0 && own! < count)) return undefined;
  const numbers = new Map<string, number>();
  const recipes = Array.from({ length: count }, (_, component) => recipeOf(body, component, numbers));
  return recipes.every(recipe => recipe === recipes[0]) ? count : undefined;
}

/** A component's stores, in words that do not name it unless they use another. `numbers` keeps the words short. */
function recipeOf(body: readonly Statement[], component: number, numbers: Map<string, number>): string {
  const words = new Map<Variable, string>();
  const stores: string[] = [];
  const shortened = (text: string): string => `#${numbers.get(text) ?? numbers.set(text, numbers.size).size - 1}`;
  const wordOf = (expr: Expr): string =>
    expr.kind === "read" || expr.kind === "constant"
      ? (expr.kind === "read" && words.get(expr.variable)) || keyOf(expr)
      : `${headOf(expr)}(${operandsOf(expr).map(wordOf)})`;
  const placeOf = (access: Access): string => {
    const own = componentOf(access);
    const last = own === undefined ? [] : [own === component ? "own" : `foreign to ${component}`];
    return `${access.reference}[${[...access.offsets.slice(0, access.offsets.length - last.length).map(wordOf), ...last]}]`;
  };
  for (const statement of body) {
    if (statement.kind === "assign") words.set(statement.variable, shortened(wordOf(statement.value)));
    else if (statement.kind === "load")
      words.set(statement.variable, shortened(`${placeOf(statement.access)} after ${stores.length}`));
    else if (statement.kind === "store" && componentOf(statement.access) === component)
      stores.push(`${placeOf(statement.access)} := ${wordOf(statement.value)}`);
  }
  return stores.join();
}
