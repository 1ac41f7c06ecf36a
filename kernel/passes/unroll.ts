// Runs four iterations of a short scalar loop at a time, in order, so that they share loads and address arithmetic.
import { binary, constant, levelParameter, numberIn } from "../ir/build";
import { rises } from "../analysis/counting";
import type { Expr, Loop, Program } from "../ir/nodes";
import { Region, withoutChecks } from "../analysis/region";
import { Replicator, shareLoads } from "../analysis/replicator";
import { accessesIn, bodiesOf, escapes, isLoop, iterates } from "../ir/walk";

const TIMES = 4;
const MOST_STATEMENTS = 24;

export function unroll(program: Program): void {
  const visit = (statements: Loop["body"]): void => {
    for (const statement of statements) {
      if (isLoop(statement) && statement.wide?.kind === "vector") continue;
      if (isLoop(statement)) unrollLoop(new Region(program, statement));
      bodiesOf(statement).forEach(visit);
    }
  };
  visit(program.body);
}

function unrollLoop(region: Region): void {
  const { program, loop, statements } = region;
  const pace = paceOf(region);
  if (
    pace === undefined ||
    statements.length > MOST_STATEMENTS ||
    statements.some(iterates) ||
    escapes(loop.body) ||
    accessesIn(loop.body).length === 0
  )
    return;
  const requires: Expr[] | undefined = region.hoistedChecks();
  if (requires === undefined) return;
  if (loop.kind === "overall" && loop.triplet !== undefined)
    requires.push(binary("===", levelParameter(program, loop.level, "indexStep"), constant(Math.sign(pace))));
  const replicator = new Replicator(region, new Set(), pace);
  const body = withoutChecks(loop.body);
  const copies = Array.from({ length: TIMES }, (_, ahead) =>
    body.map(statement => replicator.copy(statement, ahead)),
  ).flat();
  loop.wide = { kind: "jam", requires, width: TIMES, body: shareLoads(program, copies) };
}

/** How far an iteration moves the counter or the location, if the dense kernel knows. */
function paceOf(region: Region): number | undefined {
  const {
    loop,
    program: { signature },
  } = region;
  if (loop.kind === "count")
    return loop.step.kind === "constant" ? numberIn(loop.step)! * (rises(loop) ? 1 : -1) : undefined;
  const alongRows = signature.references.every((reference, r) =>
    region.dimensionsOn(r).every(d => d === reference.subscripts.length - 1),
  );
  return !alongRows
    ? undefined
    : loop.triplet === undefined
      ? signature.levels[loop.level].pace
      : numberIn(loop.triplet.step);
}
