// A whole nest: from the values that it is entered with, to a Program and the guard under which that means the same.
import type { Obstacle, Output, Request, Slot } from "../../runtime/compiled/variant";
import { read } from "../ir/build";
import type { Expr } from "../ir/nodes";
import type { Program } from "../ir/program";
import { describedClosure } from "./calls";
import { valueAt } from "./captured";
import { guardApartness, guardSharing } from "./claims";
import { runOverall } from "./constructs";
import { recipeOf } from "./faults";
import type { GuardBuilder } from "./guard";
import { ABANDONED, BLOCKED } from "./obstacles";
import { Hindsight, Specialiser } from "./specialiser";
import { State } from "./state";
import type { Handovers } from "./turn/handovers";
import { Turn } from "./turn/turn";
import type { Value } from "./values";

const MOST_PASSES = 16;

export interface Specialised {
  readonly guard: GuardBuilder;
  readonly obstacles: readonly Obstacle[];
  /** These two mean nothing if there are obstacles. */
  readonly program: Program;
  readonly outputs: readonly Output[];
  /** For a turn. */
  readonly handovers: Handovers | undefined;
}

export function specialise(request: Request): Specialised {
  const hindsight = new Hindsight();
  for (let pass = 1; ; pass++) {
    const s = new Specialiser(request, hindsight);
    if (request.isTurn) s.turn = new Turn(s);
    let outputs: Output[] = [];
    let handovers: Handovers | undefined;
    try {
      runNest(s);
      if (s.stale && pass < MOST_PASSES) continue;
      if (s.stale) s.refuse("TOO_LARGE");
      outputs = outputsOf(s);
      handovers = s.turn?.finish();
    } catch (thrown) {
      if (thrown !== BLOCKED && thrown !== ABANDONED) throw thrown;
      if (s.stale && thrown === BLOCKED && pass < MOST_PASSES) continue;
    }
    for (const { input } of s.program.scalars) s.guard.use(input);
    guardSharing(s);
    if (s.obstacles.length === 0 && !guardApartness(s)) s.note("OVERLAP");
    const obstacles = [
      ...new Map(
        s.obstacles.map(obstacle => [`${obstacle.file} ${obstacle.line} ${obstacle.problem}`, obstacle]),
      ).values(),
    ];
    return { guard: s.guard, obstacles, program: s.program, outputs, handovers };
  }
}

function runNest(s: Specialiser): void {
  const slots = s.request.given.map(value => s.guard.given(value));
  const operandAt = (slot: Slot, k: number): Value =>
    k < slots.length - 1
      ? valueAt(s, slot, "the range")
      : (describedClosure(s, slot) ?? valueAt(s, slot, "the loop's body"));
  try {
    const { statements } = s.flow.path(() => (s.turn ? s.turn.run(slots) : runOverall(s, slots.map(operandAt))));
    s.program.body = [...s.prologue, ...statements];
  } finally {
    s.stale = noteTables(s) || s.stale;
  }
}

/** An element that was read once, above the nest, may be the one that a variable index writes, and the other way round. */
function noteTables({ indexed, changed, guard, hindsight }: Specialiser): boolean {
  const { size } = hindsight.tabled;
  for (const slot of changed) if (indexed.has(slot)) hindsight.tabled.add(guard.values[slot]);
  return hindsight.tabled.size > size;
}

function outputsOf(s: Specialiser): Output[] {
  const { program, guard } = s;
  s.flow.state = new State();
  return [...s.kept.values()].flatMap(({ cell, sink }): Output[] => {
    if (sink === undefined || cell.home === undefined) return [];
    const { target, key, owner } = sink;
    const variables = cell.home.variables;
    const first = program.outputs.push(...variables) - variables.length;
    const result = (expr: Expr): Output["value"] => {
      if (expr.kind === "read") return ["result", first + variables.indexOf(expr.variable), expr.type];
      // Of two options, the second holds when the first does not.
      return ["boolean", true];
    };
    return [
      {
        target: guard.use(target),
        key,
        owner: owner && guard.use(owner),
        value: recipeOf(s, cell.home.value(read, 0), result),
      },
    ];
  });
}
