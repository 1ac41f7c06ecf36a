// The body of a vectorised loop. Lanes that a condition or a break makes idle are masked: they compute, but change nothing.
import { RESULT } from "../../../runtime/compiled/kernel-area";
import { isSerial } from "../../analysis/carried";
import { LANES, masksLanes } from "../../analysis/lanes";
import type { Label, Loop, Statement, Variable, WideBody } from "../../ir/nodes";
import { assignedIn, escapes, flatten, iterates } from "../../ir/walk";
import { fencesOf } from "./fences";
import type { FunctionBuilder } from "./function-builder";
import { emitLoop } from "./loops";
import { asBoolean } from "./scalar";
import { emitStatement } from "./statements";
import { get, i32, lines, op, set, when } from "./text";
import type { Code } from "./text";
import { VectorMemory } from "./vector-memory";
import { emitSerial } from "./vector-serial";
import type { LaneGroup } from "./vector-serial";
import { VectorValues } from "./vector-values";

const NONE = "(v128.const i64x2 0 0)";
const ALL = "(v128.const i64x2 -1 -1)";

export class VectorEmitter {
  private readonly values: VectorValues;
  private readonly memory: VectorMemory;
  private readonly registers: readonly number[];
  /** The lanes that are active, once any may be idle. */
  private readonly active: readonly string[];
  private masked = false;
  /** Per block, the lanes that have left it and resume after it. */
  private readonly waiting = new Map<Label, readonly string[]>();

  constructor(
    private readonly fn: FunctionBuilder,
    loop: Loop,
    private readonly wide: WideBody & { kind: "vector" },
  ) {
    this.values = new VectorValues(fn, loop, wide.lanes);
    this.memory = new VectorMemory(fn, loop, wide.lanes, this.values);
    this.registers = Array.from({ length: wide.width / LANES[wide.lanes.shape] }, (_, register) => register);
    this.active = this.mask();
  }

  emit(statements: readonly Statement[]): Code {
    const { fn } = this;
    const fences = fencesOf(statements, this.wide.lanes.varying, this.registers.length);
    const pin = (variable: Variable): Code =>
      this.each(r => op("v128.store", i32(8 * RESULT.scratch), get(fn.local(variable, "v128", r))));
    return this.memory.sharingLoads(() =>
      lines(statements.map(statement => lines(this.masking(statement), (fences.get(statement) ?? []).map(pin)))),
    );
  }

  private masking(statement: Statement): Code {
    const { lanes } = this.wide;
    if (isSerial(statement, lanes.carried))
      return emitSerial(
        this.fn,
        statement,
        lanes,
        this.registers.map(r => this.groupOf(r)),
      );
    if (this.masked || !masksLanes(statement, lanes.varying)) return this.statement(statement);
    this.masked = true;
    const code = lines(
      this.each(r => set(this.active[r], ALL)),
      this.statement(statement),
    );
    this.masked = false;
    return code;
  }

  private statement(statement: Statement): Code {
    const { fn, active, values } = this;
    const { varying } = this.wide.lanes;
    switch (statement.kind) {
      case "assign": {
        const { variable, value, declares } = statement;
        if (!varying.has(variable)) return emitStatement(fn, statement);
        return this.each(r => {
          const local = fn.local(variable, "v128", r);
          const next = values.of(value, r);
          return set(local, this.masked && !declares ? op("v128.bitselect", next, get(local), get(active[r])) : next);
        });
      }
      case "load":
        return varying.has(statement.variable)
          ? this.each(r => set(fn.local(statement.variable, "v128", r), this.memory.load(statement.access, r)))
          : emitStatement(fn, statement);
      case "store":
        return this.each(r =>
          this.memory.store(statement.access, statement.value, r, this.masked ? get(active[r]) : undefined),
        );
      case "if":
        return masksLanes(statement, varying)
          ? this.branch(statement)
          : when(asBoolean(fn, statement.condition), this.emit(statement.yes), this.emit(statement.no));
      case "block": {
        const waiting = this.mask();
        this.waiting.set(statement.label, waiting);
        return lines(
          this.each(r => set(waiting[r], NONE)),
          this.emit(statement.body),
          this.each(r => set(active[r], op("v128.or", get(active[r]), get(waiting[r])))),
        );
      }
      case "break":
        return this.leave(statement.label, () => ALL);
      case "repeat":
        return fn.inside(assignedIn(statement.body), () => {
          const again = fn.label();
          return op("loop", again, this.emit(statement.body), op("br_if", again, this.anyActive()));
        });
      case "count":
      case "overall": {
        const done = fn.label();
        const stop = escapes(statement.body) ? op("br_if", done, op("i32.eqz", this.anyActive())) : "";
        return op(
          "block",
          done,
          emitLoop(fn, statement, body => lines(this.emit(body), stop)),
        );
      }
      default:
        throw new Error(`hpts: a ${statement.kind} in a vector loop`);
    }
  }

  private branch({ condition, yes, no }: Statement & { kind: "if" }): Code {
    const { active } = this;
    const [only] = yes;
    if (only?.kind === "break" && no.length === 0) return this.leave(only.label, r => this.values.of(condition, r));
    const test = this.mask();
    const others = this.mask();
    const side = (body: readonly Statement[]): Code =>
      flatten(body).some(iterates) ? when(this.anyActive(), this.emit(body)) : this.emit(body);
    return lines(
      this.each(r =>
        lines(
          set(test[r], this.values.of(condition, r)),
          set(others[r], op("v128.andnot", get(active[r]), get(test[r]))),
          set(active[r], op("v128.and", get(active[r]), get(test[r]))),
        ),
      ),
      side(yes),
      this.each(r => lines(set(test[r], get(active[r])), set(active[r], get(others[r])))),
      side(no),
      this.each(r => set(active[r], op("v128.or", get(active[r]), get(test[r])))),
    );
  }

  private leave(label: Label, leaving: (register: number) => Code): Code {
    const { active } = this;
    const waiting = this.waiting.get(label)!;
    const test = this.fn.temporary("v128");
    return this.each(r =>
      lines(
        set(test, leaving(r)),
        set(waiting[r], op("v128.or", get(waiting[r]), op("v128.and", get(active[r]), get(test)))),
        set(active[r], op("v128.andnot", get(active[r]), get(test))),
      ),
    );
  }

  private groupOf(register: number): LaneGroup {
    return {
      lanesOf: expr => this.values.of(expr, register),
      active: this.masked ? get(this.active[register]) : undefined,
    };
  }

  private anyActive(): Code {
    return op(
      "v128.any_true",
      this.active.map(get).reduce((all, next) => op("v128.or", all, next)),
    );
  }

  private mask(): string[] {
    return this.registers.map(() => this.fn.temporary("v128"));
  }

  private each(emit: (register: number) => Code): Code {
    return lines(this.registers.map(emit));
  }
}
