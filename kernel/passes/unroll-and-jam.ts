// Runs several iterations of the loop around a vector loop together, so that they share what they load.
//   for i { for j { body(i, j) } }  →  for i by 4 { for j { body(i, j); body(i + 1, j); … } }
import { stepsByOne } from "../analysis/counting";
import { independenceOf, isReadOnly } from "../analysis/dependence";
import { Region } from "../analysis/region";
import { Replicator } from "../analysis/replicator";
import { binary, constant, levelParameter } from "../ir/build";
import type { Loop, Statement, WideBody } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, declaredIn, escapes, expressionsOf, flatten, isLoop, iterates, readsAny } from "../ir/walk";
import { withoutChecks } from "./hoist-checks";
import { withSharedLoads } from "./share-loads";
import { planVector } from "./vectorise";

/** Rows, and vectors per value: each fits the 16 registers of x86-64 for its kind of loop. */
const REDUCTION = { rows: 4, registers: 2 };
const STENCIL = { rows: 4, registers: 1 };
/** Jamming must leave at most this share of the loads. */
const WORTHWHILE = 0.8;
const MOST_STATEMENTS = 200;

export function unrollAndJam(program: Program): void {
  for (const loop of flatten(program.body).filter(isLoop)) {
    const vectors = loop.body.filter(isLoop).filter(inner => inner.wide?.kind === "vector");
    if (vectors.length === 1 && loop.wide === undefined) loop.wide = planJam(program, loop, vectors[0]);
  }
}

function planJam(program: Program, original: Loop, vector: Loop): WideBody | undefined {
  const reduces = flatten(vector.body).some(iterates);
  const { rows, registers } = reduces ? REDUCTION : STENCIL;
  // A stencil on doubles has too few lanes to a register to keep several rows in them.
  if (!reduces && vector.wide?.kind === "vector" && vector.wide.lanes.shape === "f64") return undefined;
  if (!stepsByOne(program, original) || escapes(original.body) || flatten(original.body).length > MOST_STATEMENTS)
    return undefined;

  const { loop, requires } = withoutChecks(program, original);
  const region = new Region(program, loop);
  const declared = declaredIn([loop]);
  const inOrder =
    region.statements.some(({ kind }) => kind === "random" || kind === "fail") ||
    [...region.assigned].some(variable => !declared.has(variable));
  const independence = independenceOf(region);
  if (inOrder || "conflict" in independence) return undefined;

  const body = jam(region, rows);
  const jammed = body.filter(isLoop).filter(inner => inner.counter === vector.counter);
  if (jammed.length !== 1 || innermostLoads(jammed[0]) >= WORTHWHILE * rows * innermostLoads(vector)) return undefined;
  const plan = planVector(program, jammed[0], registers);
  if (Array.isArray(plan)) return undefined;
  jammed[0].wide = plan;

  // A location that is a row further on is written as a shift, which holds only where each iteration moves one element.
  if (loop.kind === "overall")
    requires.push(binary("===", levelParameter(program, loop.level, "contiguous"), constant(1)));
  // Each tile repeats the statements around the vector loop, so they must only compute.
  const repeatable = body.every(
    statement =>
      statement === jammed[0] ||
      statement.kind === "assign" ||
      (statement.kind === "load" && isReadOnly(program, statement.access)),
  );
  const tiled =
    reduces && repeatable && expressionsOf(jammed[0]).every(bound => region.isInvariant(bound))
      ? vector.counter
      : undefined;
  program.applied.add("jam");
  if (tiled !== undefined) program.applied.add("tile");
  return {
    kind: "unrolled",
    requires: [...requires, ...independence.conditions],
    width: rows,
    prelude: [],
    body,
    tiled,
  };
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
    statement.kind === "declare" || (statement.kind === "load" && !isReadOnly(program, statement.access))
      ? [statement.variable]
      : [],
  );
  // What a branch or block declares is copied with it.
  const inBranches = region.statements.flatMap(statement =>
    statement.kind === "if" || statement.kind === "block" || statement.kind === "repeat"
      ? [...declaredIn([statement])]
      : [],
  );
  const replicator = new Replicator(region, region.dependents([...unshared, ...inBranches]), 1);
  const { own } = replicator;
  const jamAll = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      const shared = !expressionsOf(statement).some(expr => readsAny(expr, variable => own.has(variable)));
      if (isLoop(statement) && shared && !escapes(statement.body))
        return [{ ...statement, body: jamAll(statement.body), wide: undefined }];
      if ((statement.kind === "assign" || statement.kind === "load") && !own.has(statement.variable))
        return [statement];
      return Array.from({ length: rows }, (_, row) => replicator.copy(statement, row));
    });
  return withSharedLoads(program, jamAll(region.loop.body));
}
