import { FALSE, TRUE, booleanIn, constant, or } from "../ir/build";
import type { Expr, Variable } from "../ir/nodes";
import { mapOperands } from "../ir/walk";
import type { Cell, Option, Value } from "./values";

/** A value where paths have met. It gets its variables only if something reads it. */
export type Held = Value | (() => Value);

/** Following a condition's temporaries further than this would make long chains take quadratic time. */
const DEEPEST = 4;

const isLogical = (expr: Expr): boolean =>
  (expr.kind === "unary" && expr.operator === "not") ||
  (expr.kind === "binary" && (expr.operator === "and" || expr.operator === "or"));

/** What holds at one point of the code: the values of cells, and the conditions that led there. */
export class State {
  constructor(
    readonly cells = new Map<Cell, Held>(),
    readonly truths = new Map<Variable, boolean>(),
  ) {}

  copy(): State {
    return new State(new Map(this.cells), new Map(this.truths));
  }

  valueOf(cell: Cell): Value {
    const held = this.cells.get(cell) ?? cell.initial;
    return typeof held === "function" ? held() : held;
  }

  assume(condition: Expr, holds: boolean, depth = 0): void {
    if (condition.kind === "read") {
      const { variable } = condition;
      this.truths.set(variable, holds);
      if (variable.definition !== undefined && depth < DEEPEST) this.assume(variable.definition, holds, depth + 1);
    } else if (condition.kind === "unary") {
      this.assume(condition.operand, !holds, depth);
    } else if (condition.kind === "binary" && condition.operator === (holds ? "and" : "or")) {
      this.assume(condition.left, holds, depth);
      this.assume(condition.right, holds, depth);
    }
  }

  /** The condition, without the parts that are settled here. */
  decide(condition: Expr, depth = 0): Expr {
    if (isLogical(condition)) return mapOperands(condition, part => this.decide(part, depth));
    if (condition.kind !== "read") return condition;
    const { definition } = condition.variable;
    const holds =
      this.truths.get(condition.variable) ??
      (definition && depth < DEEPEST ? booleanIn(this.decide(definition, depth + 1)) : undefined);
    return holds === undefined ? condition : constant(holds);
  }

  /** What the value may be here. */
  optionsOf(value: Value): readonly Option[] {
    if (value.kind !== "choice") return [{ when: TRUE, value }];
    const decided = value.options.map(option => ({ ...option, when: this.decide(option.when) }));
    const possible = decided.filter(({ when }) => booleanIn(when) !== false);
    const only = possible.length <= 1 ? (possible[0] ?? decided[0]) : possible.find(({ when }) => booleanIn(when));
    return only === undefined ? possible : [{ when: TRUE, value: only.value }];
  }

  narrow(value: Value): Value {
    if (value.kind !== "choice") return value;
    const options = this.optionsOf(value);
    return options.length === 1 ? options[0].value : { kind: "choice", options };
  }

  /** Whether the value is one that passes `test`. */
  whether(value: Value, test: (single: Option["value"]) => boolean): Expr {
    const options = this.optionsOf(value);
    const passing = options.filter(option => test(option.value));
    if (passing.length === options.length) return TRUE;
    return passing.reduce((any, { when }) => or(any, when), FALSE);
  }
}
