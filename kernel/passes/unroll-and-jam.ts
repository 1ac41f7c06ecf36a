// Runs several iterations of the loop around a vector loop together, so that they share what they load.
//   for i { for j { body(i, j) } }  →  for i by 4 { for j { body(i, j); body(i + 1, j); … } }
import { binary, constant, levelParameter } from "../ir/build";
import { stepsByOne } from "../analysis/counting";
import { independenceOf, isReadOnly } from "../analysis/dependence";
import type { Loop, Program, Statement, WideBody } from "../ir/nodes";
import { Region, withoutChecks } from "../analysis/region";
import { Replicator, shareLoads } from "../analysis/replicator";
import { accessesIn, declaredIn, escapes, expressionsOf, flatten, isLoop, iterates, readsAny } from "../ir/walk";
import { planVector } from "./vectorise";

/** Rows, and vectors per value: each fits the 16 registers of x86-64 for its kind of loop. */
const REDUCTION = { rows: 4, registers: 2 };
const STENCIL = { rows: 4, registers: 1 };
/** Jamming must leave at most this share of the loads. */
const WORTHWHILE = 0.8;

export function unrollAndJam(program: Program): void {
  for (const loop of flatten(program.body).filter(isLoop)) {
    const vectors = loop.body.filter(isLoop).filter(inner => inner.wide?.kind === "vector");
    if (vectors.length === 1 && loop.wide === undefined) loop.wide = planJam(new Region(program, loop), vectors[0]);
  }
}

function planJam(region: Region, vector: Loop): WideBody | undefined {
  const { program, loop } = region;
  const declared = declaredIn([loop]);
  const inOrder =
    escapes(loop.body) ||
    region.statements.some(statement => statement.kind === "random") ||
    [...region.assigned].some(variable => !declared.has(variable));
  if (!stepsByOne(program, loop) || inOrder) return undefined;
  const independence = independenceOf(region);
  const checks = region.hoistedChecks();
  if ("conflict" in independence || checks === undefined) return undefined;

  const reduces = flatten(vector.body).some(iterates);
  const { rows, registers } = reduces ? REDUCTION : STENCIL;
  // A stencil on doubles has too few lanes to a register to keep several rows in them.
  if (!reduces && vector.wide?.kind === "vector" && vector.wide.lanes.shape === "f64x2") return undefined;
  const body = jam(region, rows);
  const jammed = body.filter(isLoop).filter(inner => inner.counter === vector.counter);
  if (jammed.length !== 1 || innermostLoads(jammed[0]) > WORTHWHILE * rows * innermostLoads(vector)) return undefined;
  const plan = planVector(program, jammed[0], false, registers);
  if (typeof plan === "string") return undefined;
  jammed[0].wide = plan;

  // A location that is a row further on is written as a shift, which holds only where each iteration moves one element.
  const contiguous =
    loop.kind === "overall" ? [binary("===", levelParameter(program, loop.level, "contiguous"), constant(1))] : [];
  // Each tile repeats the statements around the vector loop, so they must only compute.
  const repeatable = body.every(statement => statement === jammed[0] || statement.kind === "assign");
  const tiled =
    reduces && repeatable && expressionsOf(vector).every(bound => region.isInvariant(bound)) ? jammed[0] : undefined;
  return { kind: "jam", requires: [...contiguous, ...checks, ...independence.conditions], width: rows, body, tiled };
}

/** The loads in the deepest loops, which are the ones that cost time. */
function innermostLoads(loop: Loop): number {
  const deepest = flatten([loop]).filter(
    statement => iterates(statement) && !flatten([statement]).slice(1).some(iterates),
  );
  return accessesIn(deepest).filter(statement => statement.kind === "load").length;
}

/** The body for `rows` iterations, with each inner loop that is the same for all of them kept as one. */
function jam(region: Region, rows: number): Statement[] {
  const { program } = region;
  const unshared = region.statements.flatMap(statement =>
    (statement.kind === "assign" && statement.variable.mutable) ||
    (statement.kind === "load" && !isReadOnly(program, statement.access))
      ? [statement.variable]
      : [],
  );
  const replicator = new Replicator(region, region.dependents(unshared), 1);
  const { own } = replicator;
  const jamAll = (statements: readonly Statement[]): Statement[] =>
    shareLoads(
      program,
      statements.flatMap((statement): Statement[] => {
        const shared = !expressionsOf(statement).some(expr => readsAny(expr, variable => own.has(variable)));
        if (isLoop(statement) && shared && !escapes(statement.body))
          return [{ ...statement, body: jamAll(statement.body), wide: undefined }];
        if ((statement.kind === "assign" || statement.kind === "load") && !own.has(statement.variable))
          return [statement];
        return Array.from({ length: rows }, (_, row) => replicator.copy(statement, row));
      }),
    );
  return jamAll(withoutChecks(region.loop.body));
}
