// One iteration of a time loop: its body with all the nests in it, its update, and its test.
import type { Command, Repetition } from "../../../runtime/compiled/description";
import type { Slot } from "../../../runtime/compiled/variant";
import { constant } from "../../ir/build";
import type { Expr } from "../../ir/nodes";
import { describedClosure } from "../calls";
import { truthy } from "../conversions";
import { fail } from "../faults";
import { JUMPED } from "../flow";
import { withJumps } from "../loops";
import { BLOCKED } from "../obstacles";
import type { OpenLoop, Specialiser } from "../specialiser";
import { evaluate } from "../terms";
import type { Item, Outer, Single, Value } from "../values";
import { callCollective, movingSection } from "./collectives";
import { Swaps, handoversOf } from "./handovers";
import type { Handovers } from "./handovers";

/** A longer turn takes the C compiler many seconds, and seldom has short loops. */
const MOST_STATEMENTS = 6000;

type Side = () => Value | void;

export class Turn {
  readonly swaps: Swaps;
  /** The step that has the map from collectives to their names. */
  private names: Slot = -1;
  private readonly nests: OpenLoop[] = [];

  constructor(private readonly s: Specialiser) {
    this.swaps = new Swaps(s);
  }

  get isBetweenNests(): boolean {
    return this.s.level === 0;
  }

  /** As a `KernelReference` has it. */
  get nest(): number {
    const [outermost] = this.s.loops;
    if (outermost !== undefined && !this.nests.includes(outermost)) this.nests.push(outermost);
    return this.nests.indexOf(outermost) + 1;
  }

  /** Level 0 stands for the turn itself, and has no loop. */
  run([once, described, names]: readonly Slot[]): void {
    const { s } = this;
    const { flow } = s;
    const closure = describedClosure(s, described) ?? s.refuse("TURN", { what: "a newer description" });
    const { loop, labels } = loopIn(closure.code.body[0], []);
    this.names = names;
    s.level = s.program.levels.push({ header: once, parent: -1, pace: 0 }) - 1;
    s.iteration.push(constant(0));
    flow.block(goesOn => {
      s.calls.push({ closure, exit: goesOn, jumps: [], scope: { cells: new Map(), parent: undefined } });
      withJumps(s, labels, body => {
        body(loop.body);
        if (loop.next !== null) evaluate(s, loop.next);
        const test = loop.test === null ? constant(true) : truthy(s, evaluate(s, loop.test));
        flow.branch(
          test,
          () => flow.jump(goesOn),
          () => undefined,
        );
      });
      fail(s, { kind: "end" }, []);
    });
    this.swaps.checkSettled();
    if (flow.size > MOST_STATEMENTS) s.refuse("TOO_LARGE");
  }

  /** A side that meets an obstacle is left to JavaScript: see `hoistPasses`. */
  branch(test: Expr, yes: Side, no: Side): Value {
    const { s } = this;
    const orPass = (side: Side) => (): Value | void => {
      const before = s.obstacles.length;
      const undo = s.checkpoint();
      try {
        const value = side();
        if (s.obstacles.length === before) return value;
      } catch (thrown) {
        if (s.obstacles.length === before || (thrown !== BLOCKED && thrown !== JUMPED)) throw thrown;
      }
      undo();
      fail(s, { kind: "pass" }, []);
    };
    return s.flow.branch(test, orPass(yes), orPass(no));
  }

  /** Undefined if the callee is none. */
  collective(callee: Single, operands: readonly Value[]): Value | undefined {
    return callCollective(this.s, this.names, callee, operands);
  }

  /** For a method whose operands change from turn to turn. Undefined unless it makes a section. */
  section(method: string, array: Outer | Item, subscripts: readonly Value[]): Value | undefined {
    const isSection = method === "section" && array.kind === "outer" && this.isBetweenNests;
    return isSection ? movingSection(this.s, array, subscripts) : undefined;
  }

  /** Follows the making of the outputs. */
  finish(): Handovers {
    const { s } = this;
    const { guard, program } = s;
    const live = guard.live();
    // Each turn would need the guard's readings of these anew, or a copy back.
    if (guard.steps.some(({ trait }, slot) => live[slot] && trait.includes("view ")))
      s.refuse("TURN", { what: "a local() view" });
    if (program.references.some(({ written, form }) => written && (form === "typed" || form === "column")))
      s.refuse("TURN", { what: "a store to an array that is not distributed" });
    return handoversOf(s, this.swaps);
  }
}

function loopIn(command: Command, labels: readonly string[]): { loop: Repetition; labels: readonly string[] } {
  return command[0] === "label"
    ? loopIn(command[3], [...labels, command[2]])
    : { loop: command[2] as Repetition, labels };
}
