// Statements.
import type { Command, Term } from "../../runtime/compiled/description";
import { truthy } from "./conversions";
import { fail } from "./faults";
import type { Exit } from "./flow";
import { runEach, runLoop } from "./loops";
import { setCell } from "./objects";
import { BLOCKED } from "./obstacles";
import { equals } from "./operators";
import { bind } from "./patterns";
import type { Specialiser } from "./specialiser";
import { localsOf } from "./syntax";
import { evaluate } from "./terms";
import { UNKNOWN } from "./values";

export function runCommands(s: Specialiser, commands: readonly Command[]): void {
  for (const command of commands) {
    const { state } = s.flow;
    try {
      runCommand(s, command, []);
    } catch (thrown) {
      if (thrown !== BLOCKED) throw thrown;
      // There will be no kernel, but the statements that follow may have obstacles of their own.
      s.flow.state = state.copy();
      if (command[0] === "let") for (const variable of localsOf(command[2])) s.declare(variable, UNKNOWN);
      if (command[0] === "return" || command[0] === "throw") throw thrown;
    }
  }
}

const runBlock = (s: Specialiser, commands: readonly Command[]): void => s.inScope(() => runCommands(s, commands));

/** `labels` are those in front of the statement. */
function runCommand(s: Specialiser, command: Command, labels: readonly string[]): void {
  const { flow, call } = s;
  s.tick();
  s.line = command[1];
  switch (command[0]) {
    case "do":
      evaluate(s, command[2]);
      return;
    case "let":
      return bind(s, command[2], evaluate(s, command[3]), true);
    case "define": {
      const object = evaluate(s, ["this"]);
      return object.kind === "made"
        ? setCell(s, object, command[2], evaluate(s, command[3]))
        : s.refuse("SYNTAX", { what: "a field of another object" });
    }
    case "block":
      return runBlock(s, command[2]);
    case "if":
      s.branch(
        truthy(s, evaluate(s, command[2])),
        () => runBlock(s, command[3]),
        () => runBlock(s, command[4]),
      );
      return;
    case "loop":
      return runLoop(s, command[2], labels);
    case "each":
      return runEach(s, command, labels);
    case "switch":
      return breakable(s, [""], () => s.inScope(() => runSwitch(s, command[2], command[3])));
    case "label": {
      const [, , name, inner] = command;
      const passesOn = inner[0] === "loop" || inner[0] === "each" || inner[0] === "label";
      return passesOn
        ? runCommand(s, inner, [...labels, name])
        : breakable(s, [...labels, name], () => runCommand(s, inner, []));
    }
    case "break":
    case "continue": {
      const [kind, , label] = command;
      const target = call.jumps.findLast(
        jump =>
          (label === "" && jump.continues !== undefined) ||
          (jump.labels.includes(label) && (kind === "break" || jump.continues !== undefined)),
      )!;
      return flow.jump(kind === "break" ? target.breaks : target.continues!);
    }
    case "return":
      return flow.jump(call.exit, evaluate(s, command[2]));
    case "throw":
      return fail(
        s,
        { kind: "throw", described: call.closure.unit.described, link: command[2], level: s.level },
        command[3].map(term => evaluate(s, term)),
      );
  }
}

/** An empty label takes a `break` that has none. */
function breakable(s: Specialiser, labels: readonly string[], body: () => void): void {
  const { jumps } = s.call;
  s.flow.block(breaks => {
    jumps.push({ labels, breaks });
    try {
      body();
    } finally {
      jumps.pop();
    }
  });
}

/** Each clause follows the end of a block that holds the tests and the clauses before it, so clauses fall through. */
function runSwitch(s: Specialiser, term: Term, clauses: readonly (readonly [Term | null, readonly Command[]])[]): void {
  const { flow } = s;
  const { breaks } = s.call.jumps[s.call.jumps.length - 1];
  const subject = flow.settle(evaluate(s, term));
  const starts: Exit[] = [];
  const runUpTo = (count: number): void => {
    if (count > 0) {
      flow.block(start => {
        starts[count - 1] = start;
        runUpTo(count - 1);
      });
      return runCommands(s, clauses[count - 1][1]);
    }
    clauses.forEach(
      ([test], k) =>
        test !== null &&
        flow.branch(
          equals(s, subject, evaluate(s, test), true),
          () => flow.jump(starts[k]),
          () => undefined,
        ),
    );
    flow.jump(starts[clauses.findIndex(([test]) => test === null)] ?? breaks);
  };
  runUpTo(clauses.length);
}
