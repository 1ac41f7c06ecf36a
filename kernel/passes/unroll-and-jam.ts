// Runs several iterations of the loop around others together, so that they share what they load, and their sums overlap in time.
//   for i { for j { body(i, j) } }  →  for i by 4 { for j { body(i, j); body(i + 1, j); … } }
import { stepsByOne } from "../analysis/counting";
import { independenceOf, isReadOnly, separates } from "../analysis/dependence";
import { Region } from "../analysis/region";
import { Replicator } from "../analysis/replicator";
import { carriedBy } from "../analysis/serial";
import { binary, constant, levelParameter } from "../ir/build";
import type { Access, Loop, Statement, Variable, WideBody } from "../ir/nodes";
import type { Program } from "../ir/program";
import {
  accessesIn,
  bodiesOf,
  declaredIn,
  escapes,
  expressionsOf,
  flatten,
  isLoop,
  iterates,
  readsAny,
} from "../ir/walk";
import { withoutChecks } from "./hoist-checks";
import { withSharedLoads } from "./share-loads";
import { planVector } from "./vectorise";

const ROWS = 4;
/** Vectors per value: each fits the 16 registers of x86-64 for its kind of loop. */
const REGISTERS = { reduction: 2, stencil: 1 };
/** Jamming must leave at most this share of the loads. */
const WORTHWHILE = 0.8;
const LEAST_CONVERTED = 5;
const MOST_STATEMENTS = 200;
/** The most in a sum's loop for its time to go to waiting for each addition. */
const MOST_IN_A_SUM = 10;

export const unrollAndJam = (program: Program): void => widenLoops(program.body, loop => planJam(program, loop));

/** Offers a wide body to each loop that neither has one nor lies in one that has, from the inside out. */
export function widenLoops(statements: readonly Statement[], plan: (loop: Loop) => WideBody | undefined): void {
  for (const statement of statements) {
    if (isLoop(statement) && (statement.wide !== undefined || statement.border)) continue;
    for (const body of bodiesOf(statement)) widenLoops(body, plan);
    if (isLoop(statement)) statement.wide = plan(statement);
  }
}

const isShortSum = (loop: Loop): boolean => {
  const statements = flatten(loop.body);
  return statements.length <= MOST_IN_A_SUM && !statements.some(iterates) && carriedBy(loop).length > 0;
};

function planJam(program: Program, original: Loop): WideBody | undefined {
  const inners = original.body.filter(isLoop);
  if (
    inners.length === 0 ||
    inners.some(inner => inner.border || inner.absorbs || (inner.wide?.kind !== "vector" && !isShortSum(inner)))
  )
    return undefined;
  if (!stepsByOne(program, original) || escapes(original.body) || flatten(original.body).length > MOST_STATEMENTS)
    return undefined;

  const { loop, requires } = withoutChecks(program, original);
  const region = new Region(program, loop);
  const declared = declaredIn([loop]);
  const inOrder =
    region.statements.some(({ kind }) => kind === "random" || kind === "fail") ||
    [...region.assigned].some(variable => !declared.has(variable));
  const ordered = new Set<Variable>();
  const independence = independenceOf(region, { isExcused: excuser(region, ordered) });
  if (inOrder || "conflict" in independence) return undefined;

  const reduces = inners.some(inner => flatten(inner.body).some(iterates));
  // A stencil on doubles has too few lanes to a register to keep several rows in them, unless each load costs a conversion.
  const converts = ({ body }: WideBody): boolean =>
    program.hasWideVectors &&
    accessesIn(body).filter(({ kind, access }) => kind === "load" && access.dtype !== "float64").length >=
      LEAST_CONVERTED;
  const isStencil = ({ wide, counter }: Loop): boolean =>
    wide?.kind === "vector" && wide.lanes.shape === "f64" && !ordered.has(counter) && !converts(wide);
  if (!reduces && !inners.some(isShortSum) && inners.every(isStencil)) return undefined;

  const body = jam(region, ordered);
  const jammed = body.filter(isLoop);
  if (jammed.length !== inners.length) return undefined;
  if (!inners.some(isShortSum) && innermostLoads(jammed) >= WORTHWHILE * ROWS * innermostLoads(inners))
    return undefined;
  for (const inner of jammed.filter((_, k) => !isShortSum(inners[k]))) {
    const plan = planVector(program, inner, reduces ? REGISTERS.reduction : REGISTERS.stencil);
    if (Array.isArray(plan)) return undefined;
    inner.wide = plan;
  }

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
      ? jammed[0].counter
      : undefined;
  for (const name of ["jam", tiled && "tile", ordered.size > 0 && "jam in order"]) if (name) program.applied.add(name);
  return {
    kind: "unrolled",
    requires: [...requires, ...independence.conditions],
    width: ROWS,
    prelude: [],
    body,
    tiled,
  };
}

/**
 * Two accesses that meet in different iterations of the outer loop may still be jammed if they meet only in the same iteration of
 * one inner loop. That loop's counter is added to `ordered`, as its copies must then stay whole and in turn.
 */
function excuser(region: Region, ordered: Set<Variable>): (a: Access, b: Access) => boolean {
  const moving = ownVariables(region);
  const inners = region.loop.body
    .filter(isLoop)
    .map(inner => new Region(region.program, inner))
    .filter(inner => !inner.statements.some(iterates));
  const has = (inner: Region, access: Access): boolean =>
    inner.statements.some(statement => "access" in statement && statement.access === access);
  return (a, b) => {
    const inner = inners.find(each => has(each, a) && has(each, b));
    const isApart = (d: number): boolean =>
      separates(inner!, a, b, d) === true &&
      ![a, b].some(({ offsets }) => readsAny(offsets[d], variable => moving.has(variable)));
    if (inner === undefined || !a.offsets.some((_, d) => isApart(d) && !region.dimensionsOn(a.reference).includes(d)))
      return false;
    ordered.add(inner.loop.counter);
    return true;
  };
}

/** The loads in the deepest loops, which are the ones that cost time. */
function innermostLoads(loops: readonly Loop[]): number {
  const deepest = flatten(loops).filter(
    statement => iterates(statement) && !flatten([statement]).slice(1).some(iterates),
  );
  return accessesIn(deepest).filter(statement => statement.kind === "load").length;
}

/** The variables that may differ from one iteration to the next. */
function ownVariables(region: Region): Set<Variable> {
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
  return region.dependents([...unshared, ...inBranches]);
}

/** The body for several iterations, with each inner loop that is the same for all of them kept as one. */
function jam(region: Region, ordered: ReadonlySet<Variable>): Statement[] {
  const { program } = region;
  const replicator = new Replicator(region, ownVariables(region), 1);
  const { own } = replicator;
  const copies = (statements: readonly Statement[]): Statement[] =>
    Array.from({ length: ROWS }, (_, row) => statements.map(statement => replicator.copy(statement, row))).flat();
  const jamAll = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement[] => {
      const shared = !expressionsOf(statement).some(expr => readsAny(expr, variable => own.has(variable)));
      if (isLoop(statement) && shared && !escapes(statement.body)) {
        return [
          { ...statement, body: (ordered.has(statement.counter) ? copies : jamAll)(statement.body), wide: undefined },
        ];
      }
      return (statement.kind === "assign" || statement.kind === "load") && !own.has(statement.variable)
        ? [statement]
        : copies([statement]);
    });
  return withSharedLoads(program, jamAll(region.loop.body));
}
