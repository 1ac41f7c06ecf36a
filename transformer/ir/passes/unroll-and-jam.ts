// Runs several iterations of the loop around a vector loop together, so that they share what they load.
//   for i { for j { body(i, j) } }  →  for i by 4 { for j { body(i, j); body(i + 1, j); … } }
import { binary, constant, levelParameter, plus, read } from "../build";
import { stepsByOne } from "../counting";
import { independenceOf } from "../dependence";
import { keyOfLinear, linearOf } from "../linear";
import type { Access, Expr, Loop, Program, Statement, Variable, WideBody } from "../nodes";
import { Region, withoutChecks } from "../region";
import { accessesIn, declaredIn, escapes, expressionsOf, flatten, isLoop, iterates, readsAny, rebuild, replaceReads } from "../walk";
import { planVector } from "./vectorise";

/** Rows, and vectors per value: each fits the 16 registers of x86-64 for its kind of loop. */
const REDUCTION = { rows: 4, registers: 2 }, STENCIL = { rows: 2, registers: 1 };
/** Jamming must leave at most this share of the loads. */
const WORTHWHILE = 0.8;

export function unrollAndJam(program: Program): void {
  for (const loop of flatten(program.body).filter(isLoop)) {
    const vectors = loop.body.filter(isLoop).filter(inner => inner.wide?.kind === "vector");
    if (vectors.length === 1 && loop.wide === undefined) loop.wide = planJam(new Region(program, loop), vectors[0]);
  }
}

function planJam(region: Region, vector: Loop): WideBody | undefined {
  const { program, loop } = region, declared = declaredIn([loop]);
  const inOrder = escapes(loop.body) || region.statements.some(statement => statement.kind === "random") || [...region.assigned].some(variable => !declared.has(variable));
  if (!stepsByOne(program, loop) || inOrder) return undefined;
  const independence = independenceOf(region), checks = region.hoistedChecks();
  if ("conflict" in independence || checks === undefined) return undefined;

  const reduces = flatten(vector.body).some(iterates), { rows, registers } = reduces ? REDUCTION : STENCIL;
  const body = new Jammer(region, rows).jam(withoutChecks(loop.body));
  const jammed = body.filter(isLoop).filter(inner => inner.counter === vector.counter);
  if (jammed.length !== 1 || innermostLoads(jammed[0]) > WORTHWHILE * rows * innermostLoads(vector)) return undefined;
  const plan = planVector(program, jammed[0], false, registers);
  if (typeof plan === "string") return undefined;
  jammed[0].wide = plan;

  // A location that is a row further on is written as a shift, which holds only where each iteration moves one element.
  const contiguous = loop.kind === "overall" ? [binary("===", levelParameter(program, loop.level, "contiguous"), constant(1))] : [];
  // Each tile repeats the statements around the vector loop, so they must only compute.
  const repeatable = body.every(statement => statement === jammed[0] || statement.kind === "assign");
  const tiled = reduces && repeatable && expressionsOf(vector).every(bound => region.isInvariant(bound)) ? jammed[0] : undefined;
  return { kind: "jam", requires: [...contiguous, ...checks, ...independence.conditions], width: rows, body, tiled };
}

/** The loads in the deepest loops, which are the ones that cost time. */
function innermostLoads(loop: Loop): number {
  const deepest = flatten([loop]).filter(statement => iterates(statement) && !flatten([statement]).slice(1).some(iterates));
  return accessesIn(deepest).filter(statement => statement.kind === "load").length;
}

class Jammer {
  /** The variables that each row needs its own copy of. */
  private readonly perRow: Set<Variable>;
  private readonly copies: Map<Variable, Variable>[];
  private readonly written: ReadonlySet<number>;

  constructor(private readonly region: Region, private readonly rows: number) {
    const { references } = region.program.signature;
    this.written = new Set(references.filter(reference => reference.written).map(reference => reference.array));
    const unshared = region.statements.flatMap(statement =>
      (statement.kind === "assign" && statement.variable.mutable) || (statement.kind === "load" && !this.isConstant(statement.access)) ? [statement.variable] : []);
    this.perRow = region.dependents(unshared);
    this.copies = Array.from({ length: rows }, () => new Map());
  }

  jam(statements: readonly Statement[]): Statement[] {
    const jammed = statements.flatMap((statement): Statement[] => {
      const shared = !expressionsOf(statement).some(expr => readsAny(expr, variable => this.perRow.has(variable)));
      if (isLoop(statement) && shared && !escapes(statement.body)) return [{ ...statement, body: this.jam(statement.body), wide: undefined }];
      if ((statement.kind === "assign" || statement.kind === "load") && !this.perRow.has(statement.variable)) return [statement];
      for (const variable of declaredIn([statement])) this.perRow.add(variable);
      return this.copies.map((_, row) => this.copy(statement, row));
    });
    return this.shareLoads(jammed);
  }

  private isConstant(access: Access): boolean {
    return !this.written.has(this.region.program.signature.references[access.reference].array);
  }

  private copy(statement: Statement, row: number): Statement {
    const copied = rebuild(statement, expr => this.inRow(expr, row), variable => this.rename(variable, row), body => body.map(inner => this.copy(inner, row)));
    if (!("access" in copied)) return copied;
    const moved = this.region.dimensionsOn(copied.access.reference);
    return { ...copied, access: { ...copied.access, offsets: copied.access.offsets.map((offset, d) => (moved.includes(d) ? plus(offset, constant(row)) : offset)) } };
  }

  private inRow(expr: Expr, row: number): Expr {
    const { loop, program } = this.region;
    return replaceReads(expr, old => {
      if (old.variable !== loop.counter) return { ...old, variable: this.rename(old.variable, row) };
      if (row === 0) return old;
      return binary("+", old, loop.kind === "count" ? constant(row) : binary("*", constant(row), levelParameter(program, loop.level, "indexStep")));
    });
  }

  private rename(variable: Variable, row: number): Variable {
    if (!this.perRow.has(variable)) return variable;
    if (!this.copies[row].has(variable)) {
      const copy = this.region.program.variable(variable.name, variable.type, variable.mutable);
      copy.facts = variable.facts;
      copy.definition = variable.definition && this.inRow(variable.definition, row);
      this.copies[row].set(variable, copy);
    }
    return this.copies[row].get(variable)!;
  }

  /** A load of an element that an earlier statement of the list has loaded, and that nothing writes, becomes a copy. */
  private shareLoads(statements: readonly Statement[]): Statement[] {
    const loaded = new Map<string, Variable>();
    return statements.map(statement => {
      if (statement.kind !== "load" || !this.isConstant(statement.access)) return statement;
      const { reference, offsets } = statement.access;
      if (offsets.some(offset => readsAny(offset, variable => variable.mutable))) return statement;
      const key = `${reference} ${offsets.map(offset => keyOfLinear(linearOf(offset))).join()}`, earlier = loaded.get(key);
      if (earlier === undefined) loaded.set(key, statement.variable);
      return earlier === undefined ? statement : { kind: "assign", variable: statement.variable, value: read(earlier), declares: true };
    });
  }
}
