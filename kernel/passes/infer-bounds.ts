// Follows the flow of values, to bound each variable and each read of one that changes.
import { countsExactly, lastOf, rises } from "../analysis/counting";
import { ELEMENT_BOUNDS, INT64, UNKNOWN, boundsOf, integers, join, sameBounds } from "../ir/bounds";
import type { Expr, Bounds, Label, Program, Statement, Variable } from "../ir/nodes";
import { expressionsOf, flatten, someExpr, targetOf } from "../ir/walk";

/** What the mutable variables hold at one point; undefined where control cannot reach. */
type State = ReadonlyMap<Variable, Bounds> | undefined;

const INDEX = integers(0, 2 ** 31 - 1);

export function inferBounds(program: Program): void {
  for (const variable of program.scalarParameters()) variable.bounds = parameterBounds(program, variable);
  for (const statement of flatten(program.body)) {
    const variable = targetOf(statement);
    if (variable !== undefined && variable.source === undefined) variable.bounds = undefined;
  }
  const breaks = new Map<Label, State>();

  const give = (variable: Variable, bounds: Bounds, state: State): State => {
    variable.bounds = variable.bounds === undefined ? bounds : join(variable.bounds, bounds);
    return variable.mutable && state !== undefined ? new Map(state).set(variable, bounds) : state;
  };

  const run = (statements: readonly Statement[], start: State): State =>
    statements.reduce((state, statement) => {
      for (const expr of expressionsOf(statement)) noteReads(expr, state);
      switch (statement.kind) {
        case "assign":
          return give(statement.variable, boundsOf(statement.value), state);
        case "load":
          return give(statement.variable, ELEMENT_BOUNDS[statement.access.dtype], state);
        case "random":
          return give(statement.variable, UNKNOWN, state);
        case "if":
          return merge(run(statement.yes, state), run(statement.no, state));
        case "block":
          return merge(run(statement.body, state), breaks.get(statement.label));
        case "break":
          return void breaks.set(statement.label, merge(breaks.get(statement.label), state));
        case "repeat":
          return void settle(statement.body, state);
        case "overall":
          return settle(statement.body, give(statement.counter, INDEX, state));
        case "count": {
          const first = boundsOf(statement.first);
          const last = boundsOf(lastOf(statement));
          const span = rises(statement)
            ? integers(first.low, Math.max(first.low, last.high))
            : integers(Math.min(first.high, last.low), first.high);
          return settle(
            statement.body,
            give(
              statement.counter,
              countsExactly(statement) ? { ...span, negativeZero: first.negativeZero } : UNKNOWN,
              state,
            ),
          );
        }
        default:
          return state;
      }
    }, start);

  /** The state at the head of a loop. What still grows after two rounds is taken to be unbounded. */
  const settle = (body: readonly Statement[], entry: State): State => {
    for (let round = 0, head = entry; ; round++) {
      const end = run(body, head);
      if (head === undefined || end === undefined) return head;
      const grown = [...head].filter(
        ([variable, bounds]) => !sameBounds(bounds, join(bounds, end.get(variable) ?? bounds)),
      );
      if (grown.length === 0) return head;
      head = new Map([
        ...head,
        ...grown.map(
          ([variable, bounds]) => [variable, round < 2 ? join(bounds, end.get(variable)!) : UNKNOWN] as const,
        ),
      ]);
    }
  };

  run(program.body, new Map(program.outputs.map(({ variable }) => [variable, variable.bounds!])));
}

function parameterBounds(program: Program, { source, type }: Variable): Bounds {
  const bounds = program.scalars[source!.index].integers;
  return type === "bigint" ? INT64 : bounds === undefined ? UNKNOWN : integers(...bounds);
}

function noteReads(expr: Expr, state: State): void {
  someExpr(expr, part => {
    if (part.kind === "read" && part.variable.mutable) {
      const bounds = state?.get(part.variable) ?? UNKNOWN;
      part.bounds = part.bounds === undefined ? bounds : join(part.bounds, bounds);
    }
    return false;
  });
}

function merge(a: State, b: State): State {
  if (a === undefined || b === undefined) return a ?? b;
  return new Map([
    ...a,
    ...[...b].map(([variable, bounds]) => [variable, join(bounds, a.get(variable) ?? bounds)] as const),
  ]);
}
