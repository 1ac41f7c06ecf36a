// Emits statements, and follows the values of cells through branches and jumps.
import { boundsOf } from "../ir/bounds";
import { booleanIn, not, read } from "../ir/build";
import type { Expr, Label, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { keyOf } from "../ir/walk";
import { Home, widen } from "./home";
import type { Room } from "./home";
import { State } from "./state";
import { UNDEFINED, UNKNOWN, alike, partOf, scalar, withPart } from "./values";
import type { Cell, Single, Value } from "./values";

/** Thrown where control has left by a break or a failure, to stop the evaluation of what would follow. */
export const JUMPED = Symbol("jumped");

/** A way into a place where paths meet. `tail` is the last that runs on it, and may still be added to. */
interface Edge {
  readonly state: State;
  readonly tail: Statement[];
  readonly value: Value;
  readonly time: number;
}

export interface Exit {
  readonly label: Label;
  readonly edges: Edge[];
}

const NOWHERE: Label = { id: -1 };

/** Statements that may be added to later, as one statement. A pass takes the block away. */
const group = (body: Statement[]): Statement => ({ kind: "block", label: NOWHERE, body });

export class Flow {
  state = new State();
  statements: Statement[] = [];
  /** How many statements have been emitted, in the attempts that still stand. */
  size = 0;
  /** If set, it is given each cell that is read. */
  reads: Set<Cell> | undefined;
  writes = 0;
  /** What a variable without a definition was picked or loaded by. */
  readonly sources = new Map<Variable, readonly Expr[]>();
  readonly exits: Exit[] = [];
  private clock = 0;

  constructor(readonly program: Program) {}

  /** A time later than all before. */
  now(): number {
    return ++this.clock;
  }

  emit(...statements: readonly Statement[]): void {
    this.size += statements.length;
    this.statements.push(...statements);
  }

  /** An expression with the same value that is cheap to repeat. */
  keep(value: Expr, name = "t"): Expr {
    if (value.kind === "constant" || value.kind === "read") return value;
    const variable = { ...this.program.variable(name, value.type), definition: value, bounds: boundsOf(value) };
    this.emit({ kind: "assign", variable, value });
    return read(variable);
  }

  /** The same for a value. */
  settle<T extends Value>(value: T, name?: string): T {
    if (value.kind === "scalar") return scalar(this.keep(value.expr, name), value.nan && this.keep(value.nan)) as T;
    return value.kind === "location" && value.shift.kind !== "constant"
      ? (withPart(value, this.keep(value.shift)) as T)
      : value;
  }

  cell(name: string, initial: Value, birth = this.now()): Cell {
    return { name, birth, initial: this.settle(initial, name), writes: 0 };
  }

  get(cell: Cell): Value {
    this.reads?.add(cell);
    if (cell.home !== undefined && !this.state.cells.has(cell))
      this.state.cells.set(cell, cell.home.load(this.statements, 0));
    return this.state.narrow(this.state.valueOf(cell));
  }

  set(cell: Cell, value: Value): void {
    cell.writes++;
    this.writes++;
    this.state.cells.set(cell, this.settle(value, cell.name));
  }

  /** Runs `body` into a list of its own. There is no edge if its end cannot be reached. */
  path(body: () => Value | void): { statements: Statement[]; edge?: Edge } {
    const outer = this.statements;
    const statements: Statement[] = (this.statements = []);
    try {
      const value = this.settle(body() ?? UNDEFINED);
      return { statements, edge: { state: this.state, tail: statements, value, time: this.now() } };
    } catch (thrown) {
      if (thrown !== JUMPED) throw thrown;
      return { statements };
    } finally {
      this.statements = outer;
    }
  }

  branch(test: Expr, yes: () => Value | void, no: () => Value | void): Value {
    const decided = this.state.decide(test);
    if (booleanIn(decided) !== undefined) return (booleanIn(decided) ? yes : no)() ?? UNDEFINED;
    const condition = this.keep(decided);
    const before = this.state;
    const [first, second] = [yes, no].map((side, position) => {
      this.state = before.copy();
      this.state.assume(condition, position === 0);
      return this.path(side);
    });
    if (first.edge !== undefined && second.edge !== undefined) {
      return this.join(
        { kind: "if", condition, yes: first.statements, no: second.statements },
        [first.edge, second.edge],
        [condition],
      );
    }
    const [left, going] = first.edge === undefined ? [first, second] : [second, first];
    this.emit(
      { kind: "if", condition: left === first ? condition : not(condition), yes: left.statements, no: [] },
      group(going.statements),
    );
    return this.resume(going.edge);
  }

  /** Code that `jump` can leave. */
  block(body: (exit: Exit) => Value | void): Value {
    const exit: Exit = { label: this.program.label(), edges: [] };
    this.exits.push(exit);
    try {
      const { statements, edge } = this.path(() => body(exit));
      if (exit.edges.length > 0)
        return this.join(
          { kind: "block", label: exit.label, body: statements },
          edge ? [...exit.edges, edge] : exit.edges,
          [],
        );
      for (const statement of statements) this.statements.push(statement);
      return this.resume(edge);
    } finally {
      this.exits.pop();
    }
  }

  jump(exit: Exit, result: Value = UNDEFINED): never {
    const value = this.settle(result);
    const tail: Statement[] = [];
    this.emit(group(tail), { kind: "break", label: exit.label });
    exit.edges.push({ state: this.state.copy(), tail, value, time: this.now() });
    throw JUMPED;
  }

  /** Runs `use` on whichever of its options a value is. */
  split(value: Value, use: (single: Single) => Value | void): Value {
    const options = this.state.optionsOf(value);
    const from = (position: number): Value | void =>
      position === options.length - 1
        ? use(options[position].value)
        : this.branch(
            options[position].when,
            () => use(options[position].value),
            () => from(position + 1),
          );
    return from(0) ?? UNDEFINED;
  }

  private resume(edge: Edge | undefined): Value {
    if (edge === undefined) throw JUMPED;
    this.state = edge.state;
    return this.state.narrow(edge.value);
  }

  private join(statement: Statement, edges: readonly Edge[], conditions: readonly Expr[]): Value {
    const around = [statement];
    this.emit(group(around));
    const merge = (name: string, ways: readonly Edge[], valueOn: (edge: Edge) => Value): Value => {
      const values = ways.map(edge => edge.state.narrow(valueOn(edge)));
      if (values.includes(UNKNOWN)) return UNKNOWN;
      if (values.every(value => isSame(value, values[0]))) return values[0];
      const room: Room = [];
      values.forEach((value, k) => widen(room, ways[k].state, value));
      const home = new Home(this.program, name, room);
      const stores = ways.map(({ state }, k) => home.store(state, values[k]));
      const copies: Variable[] = [];
      around.unshift(...home.declare());
      ways.forEach(({ tail }, k) => tail.push(...stores[k]));
      const merged = home.load(around, 0, copies);
      const sources = [...conditions, ...stores.flat().flatMap(store => (store.kind === "assign" ? store.value : []))];
      for (const copy of copies) this.sources.set(copy, sources);
      return merged;
    };

    const [{ state: first }] = edges;
    const joined = new State(
      new Map(),
      new Map(
        [...first.truths].filter(([variable, holds]) => edges.every(edge => edge.state.truths.get(variable) === holds)),
      ),
    );
    for (const cell of new Set(edges.flatMap(edge => [...edge.state.cells.keys()]))) {
      const held = first.cells.get(cell);
      let merged: Value | undefined;
      if (held !== undefined && edges.every(edge => edge.state.cells.get(cell) === held)) joined.cells.set(cell, held);
      else if (cell.home === undefined)
        joined.cells.set(
          cell,
          () =>
            (merged ??= merge(
              cell.name,
              edges.filter(edge => edge.time > cell.birth),
              edge => edge.state.valueOf(cell),
            )),
        );
    }
    this.state = joined;
    return merge("chosen", edges, edge => edge.value);
  }
}

function isSame(a: Value, b: Value): boolean {
  if (a === b || a.kind === "choice" || b.kind === "choice") return a === b;
  const part = partOf(a);
  return alike(a, b) && (part === undefined || keyOf(part) === keyOf(partOf(b)!));
}
