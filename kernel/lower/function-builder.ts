import { layOutArea } from "../../runtime/compiled/kernel-area";
import type { AreaLayout } from "../../runtime/compiled/kernel-area";
import { integers } from "../ir/bounds";
import type { Bounds, Expr, Label, Origin, Type, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { operandsOf } from "../ir/walk";
import { isVector } from "./code";
import type { Instruction, Local, Routine, Target, Value, ValueType } from "./code";
import { add, cellAt, convert, load } from "./values";

/** A loop being lowered. What does not change in it is computed at the end of `before`, which the loop will follow. */
interface Scope {
  readonly before: Instruction[];
  readonly known: Map<string, Value>;
}

/** Where a level is: `position` iterations into the run that starts at `unit`. */
export interface Cursor {
  readonly unit: Variable;
  readonly position: Variable;
}

/** The part of a tiled loop that is being run: `size` iterations from `start`. It sets `more` if any are left after it. */
export interface Tile {
  readonly counter: Variable;
  readonly size: number;
  readonly start: Local;
  readonly more: Local;
}

/** A kernel's function as it is built: its locals, its labels and the loops that are open. */
export class FunctionBuilder {
  readonly layout: AreaLayout;
  readonly dense: boolean;
  /** What goes to `HEAD.simd`. */
  readonly simd: Local;
  /** The label of each open block of the program. */
  readonly exits = new Map<Label, number>();
  /** How many iterations each open loop has left, by its counter. */
  readonly remaining = new Map<Variable, Local>();
  tile: Tile | undefined;
  /** Where the last unrolled body to be opened leaves the rest to its loop's own. */
  retreat: number | undefined;
  private readonly locals: Local[] = [];
  private readonly named = new Map<string, Local>();
  private readonly entry: Instruction[] = [];
  private current: Instruction[] = [];
  private readonly scopes: Scope[] = [];
  /** How many of the open loops change each variable. */
  private readonly depths = new Map<Variable, number>();
  private readonly cursors = new Map<number, Cursor>();
  private nextLabel = 0;
  /** Negative, so that lowering leaves the program as it was. */
  private nextVariable = -1;

  constructor(
    readonly program: Program,
    readonly target: Target,
  ) {
    this.layout = layOutArea(program);
    this.dense = program.mode === "dense";
    this.simd = this.temporary("i32");
  }

  temporary(type: ValueType): Local {
    const local: Local = { kind: "local", type, id: this.locals.length };
    this.locals.push(local);
    return local;
  }

  /** A variable that is about to be assigned, in the innermost open loop. */
  variable(type: Type, bounds: Bounds | undefined): Variable {
    const variable: Variable = { id: this.nextVariable--, name: "", type, mutable: false, bounds };
    this.depths.set(variable, this.scopes.length);
    return variable;
  }

  /** The local that holds a variable as `type`. A parameter's is loaded on entry. */
  local(variable: Variable, type: ValueType, register = 0): Local {
    const name = `${variable.id} ${type} ${register}`;
    let local = this.named.get(name);
    if (local !== undefined) return local;
    this.named.set(name, (local = this.temporary(type)));
    if (variable.origin !== undefined && !isVector(type)) {
      const cell = load(variable.type === "bigint" ? "int64" : "float64", cellAt(this.cellOf(variable.origin)));
      this.entry.push({ kind: "set", local, value: convert(type, cell) });
    }
    return local;
  }

  private cellOf({ area, index, cell }: Origin): number {
    return area === "scalars" ? this.layout.scalars + index : this.layout[area][index] + cell;
  }

  cursor(level: number): Cursor {
    if (!this.cursors.has(level)) {
      const [unit, position] = [0, 1].map(() => this.variable("number", integers(-(2 ** 32), 2 ** 32)));
      this.cursors.set(level, { unit, position });
      this.depths.delete(unit);
      this.depths.delete(position);
    }
    return this.cursors.get(level)!;
  }

  emit(instruction: Instruction): void {
    this.current.push(instruction);
  }

  set(local: Local, value: Value): void {
    this.emit({ kind: "set", local, value });
  }

  increase(local: Local, amount: Value): void {
    this.set(local, add(local, amount));
  }

  /** A new local with this value. */
  copy(value: Value): Local {
    const local = this.temporary(value.type);
    this.set(local, value);
    return local;
  }

  /** The value in a form that costs nothing to use again. */
  hold(value: Value): Value {
    return value.kind === "local" || value.kind === "constant" ? value : this.copy(value);
  }

  when(condition: Value, yes: () => void, no?: () => void): void {
    if (condition.kind === "constant") (condition.value ? yes : no)?.();
    else this.emit({ kind: "if", condition, yes: this.collect(yes), no: no === undefined ? [] : this.collect(no) });
  }

  block(build: (exit: number) => void): void {
    const label = this.nextLabel++;
    this.emit({ kind: "block", label, body: this.collect(() => build(label)) });
  }

  loop(build: (again: number) => void): void {
    const label = this.nextLabel++;
    this.emit({ kind: "loop", label, body: this.collect(() => build(label)) });
  }

  jump(label: number, condition?: Value): void {
    this.emit({ kind: "jump", label, condition });
  }

  private collect(build: () => void): Instruction[] {
    const outer = this.current;
    const inner: Instruction[] = (this.current = []);
    build();
    this.current = outer;
    return inner;
  }

  /** A loop, or other code in which `assigned` change, preceded by whatever is hoisted out of it. */
  inside(assigned: Iterable<Variable>, build: () => void): void {
    const depth = this.scopes.push({ before: this.current, known: new Map() });
    const outer = [...assigned].map(variable => ({ variable, depth: this.depths.get(variable) ?? 0 }));
    for (const { variable } of outer) this.depths.set(variable, depth);
    for (const instruction of this.collect(build)) this.emit(instruction);
    for (const { variable, depth } of outer) this.depths.set(variable, depth);
    this.scopes.pop();
  }

  /** How many of the open loops an expression must stay inside. */
  depthOf(expr: Expr): number {
    if (expr.kind === "read") return this.depths.get(expr.variable) ?? 0;
    let depth = 0;
    for (const operand of operandsOf(expr)) depth = Math.max(depth, this.depthOf(operand));
    return depth;
  }

  /** Whether the innermost open loop leaves it alone. */
  isInvariant(expr: Expr): boolean {
    return this.depthOf(expr) < this.scopes.length;
  }

  /** What `compute` gives, moved out of all the open loops but the first `depth`. Equal keys share one computation. */
  hoist(depth: number, keyOf: () => string, compute: () => Value): Value {
    const scope = this.scopes[depth];
    if (scope === undefined) return compute();
    const key = keyOf();
    let value = scope.known.get(key);
    if (value !== undefined) return value;
    const inner = this.scopes.splice(depth);
    const interrupted = this.current;
    this.current = scope.before;
    scope.known.set(key, (value = this.hold(compute())));
    this.current = interrupted;
    this.scopes.push(...inner);
    return value;
  }

  finish(): Routine {
    return { locals: this.locals, body: this.entry.concat(this.current) };
  }
}
