// Runs four iterations of a short scalar loop at a time, in order, so that they share loads and address arithmetic.
// A longer innermost loop still gets a body without the checks that can be made on entry.
import { rises } from "../analysis/counting";
import { Region } from "../analysis/region";
import { Replicator } from "../analysis/replicator";
import { binary, constant, levelParameter, numberIn } from "../ir/build";
import type { Loop, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, escapes, flatten, isLoop, iterates } from "../ir/walk";
import { withoutChecks } from "./hoist-checks";
import { withSharedLoads } from "./share-loads";

const TIMES = 4;
const MOST_STATEMENTS = 32;

export function unroll(program: Program): void {
  (function visit(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (isLoop(statement) && (statement.wide?.kind === "vector" || statement.border)) continue;
      if (isLoop(statement) && !flatten(statement.body).some(iterates)) unrollLoop(program, statement);
      bodiesOf(statement).forEach(visit);
    }
  })(program.body);
}

function unrollLoop(program: Program, original: Loop): void {
  const { loop, requires } = withoutChecks(program, original);
  const region = new Region(program, loop);
  const pace = paceOf(region);
  if (!pace || region.statements.length > MOST_STATEMENTS || escapes(loop.body) || accessesIn(loop.body).length === 0) {
    if (requires.length > 0) original.wide = { kind: "unrolled", requires, width: 1, prelude: [], body: loop.body };
    return;
  }
  if (loop.kind === "overall" && loop.triplet !== undefined)
    requires.push(binary("===", levelParameter(program, loop.level, "indexStep"), constant(Math.sign(pace))));
  const replicator = new Replicator(region, new Set(), pace);
  const copies = Array.from({ length: TIMES }, (_, ahead) =>
    loop.body.map(statement => replicator.copy(statement, ahead)),
  ).flat();
  original.wide = { kind: "unrolled", requires, width: TIMES, prelude: [], body: withSharedLoads(program, copies) };
  program.applied.add("unroll");
}

/** How far an iteration moves the counter or the location, if the dense kernel knows. */
function paceOf(region: Region): number | undefined {
  const { loop, program } = region;
  if (loop.kind === "count")
    return loop.step.kind === "constant" ? numberIn(loop.step)! * (rises(loop) ? 1 : -1) : undefined;
  const alongRows = program.references.every((reference, r) =>
    region.dimensionsOn(r).every(d => d === reference.subscripts.length - 1),
  );
  return !alongRows
    ? undefined
    : loop.triplet === undefined
      ? program.levels[loop.level].pace
      : numberIn(loop.triplet.step);
}
