// `for`, `while`, `do` and `for…of`.
import type { Command, Repetition, Term } from "../../runtime/compiled/description";
import { FALSE, booleanIn, constant, not, or } from "../ir/build";
import type { Expr, Statement } from "../ir/nodes";
import { accessesIn, flatten } from "../ir/walk";
import { runCommands } from "./commands";
import { asIndex, truthy } from "./conversions";
import { JUMPED } from "./flow";
import type { Exit } from "./flow";
import { Unroll, demandConstant, isInvariant } from "./invariants";
import { UNROLLING, count, iterate } from "./iterate";
import type { Counting } from "./iterate";
import { forEachItem } from "./list-methods";
import { iterationOf } from "./iterators";
import { asList } from "./lists";
import { bind } from "./patterns";
import type { OpenLoop, Specialiser } from "./specialiser";
import { assignedLocals, mentions, nodesIn } from "./syntax";
import { evaluate } from "./terms";
import { scalar } from "./values";
import type { Cell, Value } from "./values";

/** Short loops with constant bounds are unrolled, which makes their shifts and indices constants. */
const MOST_UNROLLED_TRIPS = 9;
/** A longer loop that stores along the last dimension does better as SIMD lanes. */
const FEWEST_LANES = 4;

/** Thrown on finding that a loop's limit may change as it runs. */
const LIMIT_CHANGES = Symbol("limit changes");
const ENDLESS = Symbol("endless");

type Body = (commands: readonly Command[], before?: () => void) => void;

export function withJumps(s: Specialiser, labels: readonly string[], run: (body: Body, breaks: Exit) => void): void {
  const { flow, call } = s;
  flow.block(breaks => {
    const body: Body = (commands, before) =>
      void flow.block(continues => {
        call.jumps.push({ labels, breaks, continues });
        try {
          s.inScope(() => {
            before?.();
            runCommands(s, commands);
          });
        } finally {
          call.jumps.pop();
        }
      });
    run(body, breaks);
  });
}

const changingIn = (s: Specialiser, code: object): Cell[] =>
  [...new Set(assignedLocals(code))].flatMap(variable => s.cellOf(variable) ?? []);

export function runEach(
  s: Specialiser,
  command: Command & readonly ["each", ...unknown[]],
  labels: readonly string[],
): void {
  const [, , pattern, declares, list, commands] = command;
  const { source, yields } = iterationOf(s, list);
  s.flow.split(source, items => {
    withJumps(s, labels, body =>
      forEachItem(
        s,
        asList(s, items),
        (item, index) => body(commands, () => bind(s, pattern, yields(item, index), declares)),
        {
          changing: changingIn(s, commands),
        },
      ),
    );
  });
}

export function runLoop(s: Specialiser, loop: Repetition, labels: readonly string[]): void {
  s.inScope(() =>
    withJumps(s, labels, (body, breaks) => {
      const { line } = s;
      runCommands(s, loop.start);
      s.line = line;
      const undo = s.checkpoint();
      try {
        if (runCounting(s, loop, body)) return;
      } catch (thrown) {
        if (thrown !== LIMIT_CHANGES) throw thrown;
      }
      undo();
      s.line = line;
      runGeneral(s, loop, body, breaks);
    }),
  );
}

/** `for (let counter = first; counter < limit; counter += step)`, or the like, where only the head assigns the counter. */
function countingOf({
  start,
  test,
  next,
  body,
}: Repetition): { counter: number; test: Counting["test"]; limit: Term; step: Term } | undefined {
  if (test?.[0] !== "binary" || test[2][0] !== "local" || (next?.[0] !== "update" && next?.[0] !== "assign"))
    return undefined;
  const counter = test[2][1];
  const [target, step]: [unknown, Term] = next[0] === "update" ? [next[3], ["number", "1"]] : [next[2], next[3]];
  const tests = ({ "+": ["<", "<="], "-": [">", ">="] } as Record<string, string[]>)[
    next[0] === "update" ? next[1][0] : next[1]
  ];
  const isCounter = (node: unknown): boolean => `${node}` === `local,${counter}`;
  if (
    !tests?.includes(test[1]) ||
    !isCounter(target) ||
    !start.some(command => command[0] === "let" && isCounter(command[2]))
  )
    return undefined;
  if (mentions([test[3], step], counter) || assignedLocals(body).includes(counter)) return undefined;
  return { counter, test: test[1] as Counting["test"], limit: test[3], step };
}

/** Whether the counter is the last subscript of a store. */
function fillsRow(body: readonly Command[], counter: number): boolean {
  return nodesIn(body, "call").some(
    ([, , callee, operands]) =>
      callee[0] === "get" && `${callee[3]}` === "string,set" && mentions(operands.at(-2), counter),
  );
}

/** Returns false, with code emitted that must be undone, if it is no counting loop. */
function runCounting(s: Specialiser, loop: Repetition, body: Body): boolean {
  const { flow } = s;
  const head = countingOf(loop);
  if (head === undefined) return false;
  // The limit and the step are evaluated once here, and not on each time round, so nothing that they use may change.
  const { reads, writes, statements } = flow;
  const used = (flow.reads = new Set<Cell>());
  const marks = [statements.length];
  let values: Value[];
  try {
    values = [head.limit, head.step].map(term => {
      const value = flow.settle(evaluate(s, term));
      marks.push(statements.length);
      return value;
    });
  } catch (thrown) {
    if (thrown === JUMPED) return false;
    throw thrown;
  } finally {
    flow.reads = reads;
    for (const cell of used) reads?.add(cell);
  }
  const [forLimit, forStep] = [0, 1].map(k => flatten(statements.slice(marks[k], marks[k + 1])));
  const hasEffects =
    flow.writes !== writes ||
    forLimit.some(({ kind }) => kind === "store" || kind === "random") ||
    forStep.some(({ kind }) => kind !== "assign");
  const [first, limit, step] = [flow.get(s.cellOf(head.counter)!), ...values].map(value => asIndex(s, value));
  if (hasEffects || first === undefined || limit === undefined || step === undefined || step.nan !== undefined)
    return false;

  const before = new Map([...used].map(cell => [cell, cell.writes]));
  const start = statements.length;
  const counting: Counting = {
    name: s.call.closure.unit.source.names[head.counter],
    first: first.expr,
    test: head.test,
    limit: limit.expr,
    step: step.expr,
    eager: fillsRow(loop.body, head.counter) ? FEWEST_LANES : MOST_UNROLLED_TRIPS,
    changing: changingIn(s, loop.body),
  };
  const run = (): void =>
    count(s, counting, counter => {
      // Each iteration has its own of the head's variables, but only a closure can tell, and the counter is the one that changes.
      s.inScope(() => {
        s.declare(head.counter, scalar(counter));
        body(loop.body);
      });
      if ([...before].some(([cell, times]) => cell.writes !== times)) throw LIMIT_CHANGES;
    });
  flow.branch(or(first.nan ?? FALSE, limit.nan ?? FALSE), () => undefined, run);
  return !mayOverwrite(s, statements.slice(start), forLimit);
}

function mayOverwrite({ program }: Specialiser, body: readonly Statement[], earlier: readonly Statement[]): boolean {
  const arrayOf = ({ access }: Statement & { kind: "load" | "store" }): number =>
    program.references[access.reference].array;
  const loaded = accessesIn(earlier).map(arrayOf);
  return (
    loaded.length > 0 &&
    accessesIn(body).some(
      store => store.kind === "store" && (program.mode !== "dense" || loaded.includes(arrayOf(store))),
    )
  );
}

function runGeneral(s: Specialiser, loop: Repetition, body: Body, breaks: Exit): void {
  const { flow, place, call } = s;
  const test = (settle: (condition: Expr) => Expr): void => {
    if (loop.test !== null)
      flow.branch(
        not(settle(truthy(s, evaluate(s, loop.test)))),
        () => flow.jump(breaks),
        () => undefined,
      );
  };
  const once = (settle: (condition: Expr) => Expr, renew?: () => void): void => {
    if (!loop.testsLast) test(settle);
    body(loop.body);
    renew?.();
    if (loop.next !== null) evaluate(s, loop.next);
    if (loop.testsLast) test(settle);
  };
  const unrolled = (): never => {
    const settle = (condition: Expr): Expr =>
      booleanIn(condition) === undefined && isInvariant(s, condition)
        ? constant(demandConstant(s, condition) as boolean)
        : condition;
    const renew = (): void => {
      const cells = [...call.scope.cells].map(
        ([variable, cell]) => [variable, flow.cell(cell.name, flow.get(cell))] as const,
      );
      call.scope = { cells: new Map(cells), parent: call.scope.parent };
    };
    for (let trip = 0; trip < UNROLLING.wished.trips; trip++) once(settle, renew);
    throw ENDLESS;
  };

  const undo = s.checkpoint();
  const { scope } = call;
  for (let unrolls: OpenLoop["unrolls"] = "if needed"; ; unrolls = "never") {
    const open: OpenLoop = { variables: [], unrolls };
    try {
      const iteration = iterate(s, open, changingIn(s, loop), () => once(condition => condition));
      flow.emit({ kind: "repeat", place, body: iteration.body });
      throw JUMPED;
    } catch (thrown) {
      if (!(thrown instanceof Unroll) || thrown.loop !== open) throw thrown;
    }
    undo();
    try {
      unrolled();
    } catch (thrown) {
      if (thrown !== ENDLESS) throw thrown;
    }
    undo();
    call.scope = scope;
  }
}
