// Copies of a loop's body for its next few iterations.
import { binary, constant, levelParameter, numberIn, plus, read } from "../ir/build";
import { keyOfLinear, keyOfTerms, linearOf } from "../ir/linear";
import type { Access, Expr, Program, Statement, Variable } from "../ir/nodes";
import type { Region } from "./region";
import { accessesIn, declaredIn, readsAny, rebuild, replaceReads } from "../ir/walk";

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
    const moved = this.region.dimensionsOn(copied.access.reference);
    const shift = constant(ahead * this.pace);
    return {
      ...copied,
      access: {
        ...copied.access,
        offsets: copied.access.offsets.map((offset, d) => (moved.includes(d) ? plus(offset, shift) : offset)),
      },
    };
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

/** A load of an element that an earlier statement of the list has loaded, and that nothing has written since, becomes a copy. */
export function shareLoads(program: Program, statements: readonly Statement[]): Statement[] {
  const loaded = new Map<string, Statement & { kind: "load" }>();
  return statements.map(statement => {
    for (const store of accessesIn([statement]).filter(access => access.kind === "store")) {
      for (const [key, load] of loaded) if (mayCoincide(program, store.access, load.access)) loaded.delete(key);
    }
    if (
      statement.kind !== "load" ||
      statement.access.offsets.some(offset => readsAny(offset, variable => variable.mutable))
    )
      return statement;
    const key = `${statement.access.reference} ${statement.access.offsets.map(offset => keyOfLinear(linearOf(offset))).join()}`;
    const earlier = loaded.get(key);
    if (earlier === undefined) loaded.set(key, statement);
    return earlier === undefined
      ? statement
      : { kind: "assign", variable: statement.variable, value: read(earlier.variable), declares: true };
  });
}

function mayCoincide({ signature }: Program, a: Access, b: Access): boolean {
  if (a.reference !== b.reference)
    return signature.references[a.reference].array === signature.references[b.reference].array;
  return a.offsets.every((offset, d) => {
    const first = linearOf(offset);
    const second = linearOf(b.offsets[d]);
    return keyOfTerms(first) !== keyOfTerms(second) || first.constant === second.constant;
  });
}
