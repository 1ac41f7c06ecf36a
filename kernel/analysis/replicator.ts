// Copies of a loop's body for its next few iterations.
import { binary, constant, levelParameter, numberIn, plus } from "../ir/build";
import type { Expr, Statement, Variable } from "../ir/nodes";
import { paceRatioOf } from "./counting";
import type { Region } from "./region";
import { declaredIn, rebuild, replaceReads } from "../ir/walk";

export class Replicator {
  private readonly copies: Map<Variable, Variable>[] = [];

  /** Each copy gets its own of the variables in `own`. An iteration moves the loop's location by `pace` elements. */
  constructor(
    private readonly region: Region,
    readonly own: Set<Variable>,
    private readonly pace: number,
  ) {}

  /** What `statement` does `ahead` iterations later. */
  copy(statement: Statement, ahead: number): Statement {
    for (const variable of declaredIn([statement])) this.own.add(variable);
    const copied = rebuild(
      statement,
      expr => this.later(expr, ahead),
      variable => this.rename(variable, ahead),
      body => body.map(inner => this.copy(inner, ahead)),
    );
    if (!("access" in copied)) return copied;
    const { reference } = copied.access;
    const moved = this.region.dimensionsOn(reference);
    const shift = (d: number): Expr => constant(ahead * this.pace * paceRatioOf(this.region.program, reference, d));
    const offsets = copied.access.offsets.map((offset, d) => (moved.includes(d) ? plus(offset, shift(d)) : offset));
    return { ...copied, access: { ...copied.access, offsets } };
  }

  private later(expr: Expr, ahead: number): Expr {
    const { loop, program } = this.region;
    // What was proved of the counter holds in every iteration, and is tighter than the bounds of a sum.
    const asCounter = (sum: Expr): Expr => ({ ...sum, bounds: loop.counter.bounds });
    return replaceReads(expr, old => {
      if (old.variable !== loop.counter) return { ...old, variable: this.rename(old.variable, ahead) };
      if (ahead === 0) return old;
      if (loop.kind === "count") return asCounter(binary("+", old, constant(ahead * this.pace)));
      const steps = loop.triplet === undefined ? 1 : Math.abs(numberIn(loop.triplet.step)!);
      return asCounter(
        binary("+", old, binary("*", constant(ahead * steps), levelParameter(program, loop.level, "indexStep"))),
      );
    });
  }

  private rename(variable: Variable, ahead: number): Variable {
    if (!this.own.has(variable)) return variable;
    const copies = (this.copies[ahead] ??= new Map());
    if (!copies.has(variable)) {
      const copy = this.region.program.variable(variable.name, variable.type, variable.mutable);
      copy.bounds = variable.bounds;
      copy.definition = variable.definition && this.later(variable.definition, ahead);
      copies.set(variable, copy);
    }
    return copies.get(variable)!;
  }
}
