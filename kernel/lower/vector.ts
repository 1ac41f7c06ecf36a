// The body of a vectorised loop. Lanes that a condition or a break makes idle are masked: they compute, but change nothing.
import type { Store } from "../analysis/cells";
import { masksLanes } from "../analysis/lanes";
import type { Label, Loop, Statement, Variable } from "../ir/nodes";
import { assignedIn, escapes, flatten, iterates } from "../ir/walk";
import type { Local, Value } from "./code";
import { fencesOf } from "./fences";
import type { FunctionBuilder } from "./function-builder";
import { lowerLoop } from "./loops";
import { asBoolean } from "./scalar";
import { lowerStatement } from "./statements";
import { unmaskedIn } from "./unmasked";
import { choose, literal, op, typed, upTo } from "./values";
import { VectorMemory } from "./vector-memory";
import { lowerSerial } from "./vector-serial";
import { VectorValues } from "./vector-values";
import type { VectorBody } from "./vector-values";
import type { Windows } from "./windows";

/** A value for each register. */
type PerRegister = (register: number) => Value;

export class VectorLowering {
  private readonly values: VectorValues;
  private readonly memory: VectorMemory;
  private readonly registers: readonly number[];
  private readonly varying: ReadonlySet<Variable>;
  private readonly unmasked: ReadonlySet<Variable>;
  /** The lanes that are active, once any may be idle. */
  private active: readonly Local[] | undefined;
  /** Per block, the lanes that have left it and resume after it. */
  private readonly waiting = new Map<Label, readonly Local[]>();

  /** A jump to `retreat` leaves the rest to the loop's own body. Only the lanes in `storing` store, if it is given. */
  constructor(
    private readonly fn: FunctionBuilder,
    loop: Loop,
    private readonly wide: VectorBody,
    registers: number,
    private readonly retreat: number,
    private readonly storing: Value | undefined,
    windows: Windows | undefined,
  ) {
    this.values = new VectorValues(fn, loop, wide);
    this.memory = new VectorMemory(fn, loop, wide, this.values, windows);
    this.registers = upTo(registers);
    this.varying = wide.lanes.varying;
    this.unmasked = unmaskedIn(wide);
  }

  lowerGroup(): void {
    this.lower(this.wide.body);
    lowerSerial(this.fn, this.wide, this.values, this.registers);
  }

  private lower(statements: readonly Statement[]): void {
    const { fn } = this;
    const fences = fn.target.pins ? fencesOf(statements, this.varying, this.registers.length) : undefined;
    this.memory.sharingLoads(() => {
      for (let position = 0; position < statements.length; position++) {
        const statement = statements[position];
        if (statement.kind === "store") position += this.store(this.memory.storesAt(statements, position)) - 1;
        else if (statement.kind === "load" && this.varying.has(statement.variable))
          this.update(this.localsOf(statement.variable), r => this.memory.load(statement, r, statements));
        else this.masking(statement);
        for (const variable of fences?.get(statement) ?? [])
          for (const value of this.localsOf(variable)) fn.emit({ kind: "pin", value });
      }
    });
  }

  /** Returns how many they are. */
  private store(stores: readonly Store[]): number {
    for (const register of this.registers) this.memory.store(stores, register, this.storeMask(register));
    return stores.length;
  }

  private masking(statement: Statement): void {
    if (this.active !== undefined || !masksLanes(statement, this.varying)) return this.statement(statement);
    this.active = this.masks(() => literal(this.values.maskType, -1));
    this.statement(statement);
    this.active = undefined;
  }

  private statement(statement: Statement): void {
    const { fn, active, values } = this;
    if ("variable" in statement && !this.varying.has(statement.variable)) return lowerStatement(fn, statement);
    switch (statement.kind) {
      case "declare":
        return this.update(this.localsOf(statement.variable), () => literal(values.typeOf(statement.variable.type), 0));
      case "assign": {
        const locals = this.localsOf(statement.variable);
        const masked = active !== undefined && statement.variable.mutable && !this.unmasked.has(statement.variable);
        return this.update(locals, r => {
          const next = values.of(statement.value, r);
          return masked ? choose(active[r], next, locals[r]) : next;
        });
      }
      case "retreat":
        return fn.jump(this.retreat, active && this.anyActive());
      case "if":
        if (masksLanes(statement, this.varying)) return this.branch(statement);
        return fn.when(
          asBoolean(fn, statement.condition),
          () => this.lower(statement.yes),
          () => this.lower(statement.no),
        );
      case "block": {
        const waiting = this.masks(() => literal(values.maskType, 0));
        this.waiting.set(statement.label, waiting);
        this.lower(statement.body);
        return this.update(active!, r => op("or", active![r], waiting[r]));
      }
      case "break":
        return this.leave(statement.label, r => active![r]);
      case "repeat":
        return fn.inside(assignedIn(statement.body), () =>
          fn.loop(again => {
            this.lower(statement.body);
            fn.jump(again, this.anyActive());
          }),
        );
      case "count":
      case "overall":
        return fn.block(done =>
          lowerLoop(fn, statement, body => {
            this.lower(body);
            if (escapes(body)) fn.jump(done, op("not", this.anyActive()));
          }),
        );
      default:
        throw new Error(`hpts: a ${statement.kind} in a vector loop`);
    }
  }

  private branch({ condition, yes, no }: Statement & { kind: "if" }): void {
    const { fn } = this;
    const active = this.active!;
    const test = this.masks(r => this.values.of(condition, r));
    const [only] = yes;
    if (only?.kind === "break" && no.length === 0) return this.leave(only.label, r => test[r]);
    const side = (body: readonly Statement[]): void =>
      flatten(body).some(iterates) ? fn.when(this.anyActive(), () => this.lower(body)) : this.lower(body);
    const entering = this.masks(r => active[r]);
    this.update(active, r => op("and", entering[r], test[r]));
    side(yes);
    const staying = escapes(yes) || escapes(no) ? this.masks(r => active[r]) : undefined;
    this.update(active, r => op("andNot", entering[r], test[r]));
    side(no);
    this.update(active, r => (staying === undefined ? entering[r] : op("or", active[r], staying[r])));
  }

  private leave(label: Label, leaving: PerRegister): void {
    const active = this.active!;
    const waiting = this.waiting.get(label)!;
    this.update(waiting, r => op("or", waiting[r], op("and", active[r], leaving(r))));
    this.update(active, r => op("andNot", active[r], leaving(r)));
  }

  private storeMask(register: number): Value | undefined {
    const { active, storing } = this;
    return active && storing ? op("and", active[register], storing) : (active?.[register] ?? storing);
  }

  private anyActive(): Value {
    const masks: readonly Value[] = this.active!;
    return typed(
      "bool",
      "any",
      masks.reduce((all, next) => op("or", all, next)),
    );
  }

  private localsOf(variable: Variable): Local[] {
    return this.registers.map(r => this.fn.local(variable, this.values.typeOf(variable.type), r));
  }

  private masks(initial: PerRegister): Local[] {
    return this.registers.map(r => this.fn.copy(initial(r)));
  }

  private update(locals: readonly Local[], next: PerRegister): void {
    locals.forEach((local, r) => this.fn.set(local, next(r)));
  }
}
