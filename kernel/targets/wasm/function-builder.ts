import { layOutArea } from "../../../runtime/compiled/kernel-area";
import type { AreaLayout } from "../../../runtime/compiled/kernel-area";
import type { Expr, Loop, Program, Variable } from "../../ir/nodes";
import { readsAny } from "../../ir/walk";
import { floatToInt, get, i32, lines, op, set } from "./text";
import type { Code, ValueType } from "./text";

/** A loop being emitted. Its prelude runs just before it, and computes what does not change in it. */
interface Scope {
  readonly assigned: ReadonlySet<Variable>;
  readonly prelude: Code[];
  readonly known: Map<string, string>;
}

/** Where a level is: `position` iterations into the run that starts at `unit`. */
export interface Cursor {
  readonly unit: Variable;
  readonly position: Variable;
}

/** The part of a tiled loop that is being run: it starts at iteration `start`, and sets `more` if any are left after it. */
export interface Tile {
  readonly loop: Loop;
  readonly start: string;
  readonly more: string;
}

/** One entry point of a kernel as it is emitted: its locals, its labels and the loops that are open. */
export class FunctionBuilder {
  readonly layout: AreaLayout;
  /** Set to 1 on entering a SIMD loop. */
  readonly vectorised: string = "$vectorised";
  tile: Tile | undefined;
  private readonly locals = new Map<string, ValueType>([[this.vectorised, "i32"]]);
  private readonly entry: Code[] = [];
  private readonly scopes: Scope[] = [];
  private readonly cursors = new Map<number, Cursor>();
  private nextName = 0;

  /** `dense` code assumes what runtime/compiled/density.ts checks. `imports` collects the functions of Math that it calls, with their arities. */
  constructor(
    readonly program: Program,
    readonly dense: boolean,
    readonly imports: Map<string, [string, number]>,
  ) {
    this.layout = layOutArea(program.signature, program);
  }

  temporary(type: ValueType): string {
    const name = this.label();
    this.locals.set(name, type);
    return name;
  }

  label(): string {
    return `$t${this.nextName++}`;
  }

  /** The local that holds a variable as `type`. A parameter's is loaded on entry. */
  local(variable: Variable, type: ValueType, register = 0): string {
    const name = `$v${variable.id}.${type}.${register}`;
    if (!this.locals.has(name) && variable.source !== undefined && type !== "v128") {
      const address = i32(this.addressOf(variable));
      const value = op("f64.load", address);
      const converted =
        variable.type === "bigint"
          ? op("i64.load", address)
          : type === "i64"
            ? floatToInt(value)
            : type === "i32"
              ? op("i32.trunc_sat_f64_s", value)
              : value;
      this.entry.push(set(name, converted));
    }
    this.locals.set(name, type);
    return name;
  }

  addressOf({ source }: Variable): number {
    const { area, index, cell } = source!;
    return 8 * (area === "scalars" ? this.layout.scalars + index : this.layout[area][index] + cell);
  }

  cursor(level: number): Cursor {
    const whole = (name: string): Variable => ({
      ...this.program.variable(name, "number"),
      bounds: { low: -(2 ** 32), high: 2 ** 32, integer: true, negativeZero: false },
    });
    if (!this.cursors.has(level)) this.cursors.set(level, { unit: whole("unit"), position: whole("position") });
    return this.cursors.get(level)!;
  }

  /** A loop, or other code in which `assigned` change, preceded by whatever was hoisted out of it. */
  inside(assigned: ReadonlySet<Variable>, emit: () => Code): Code {
    const scope: Scope = { assigned, prelude: [], known: new Map() };
    this.scopes.push(scope);
    const code = emit();
    this.scopes.pop();
    return lines(scope.prelude, code);
  }

  /** How many of the open loops an expression must stay inside. */
  depthOf(expr: Expr): number {
    return this.scopes.findLastIndex(scope => readsAny(expr, variable => scope.assigned.has(variable))) + 1;
  }

  /** What `emit` computes, moved out of all the open loops but the first `depth`. Equal keys share one computation. */
  hoist(depth: number, key: string, type: ValueType, emit: () => Code): Code {
    const scope = this.scopes[depth];
    if (scope === undefined) return emit();
    if (!scope.known.has(key)) {
      const inner = this.scopes.splice(depth);
      const value = emit();
      const local = this.temporary(type);
      this.scopes.push(...inner);
      scope.prelude.push(set(local, value));
      scope.known.set(key, local);
    }
    return get(scope.known.get(key)!);
  }

  finish(name: string, body: Code): Code {
    const locals = [...this.locals].map(([local, type]) => op("local", local, type));
    return op("func", op("export", `"${name}"`), op("result", "i32"), lines(locals, this.entry, body));
  }
}
