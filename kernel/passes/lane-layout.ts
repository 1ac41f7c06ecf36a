// Where the lanes of a loop's accesses lie. Those that are a few elements apart, as the reds of a row of pixels are, are moved in
// whole vectors and sorted in registers, if that pays.
import { isSpaced, rowOf, spreadIn, storedTogether } from "../analysis/cells";
import type { Use } from "../analysis/cells";
import { mayCoincide } from "../analysis/dependence";
import { costOf } from "../analysis/lane-cost";
import { spreadOf, varyingParts } from "../analysis/lanes";
import type { Region } from "../analysis/region";
import type { Access, LanePlan, Shape, Statement, Variable } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, readsOf, withBodies } from "../ir/walk";

type Spreads = LanePlan["spreads"];

/** Taking lanes of doubles apart to store them must come with this many operations. */
const WORK_PER_STORE = 2;

export interface LaneLayout extends Omit<LanePlan, "varying"> {
  readonly body: readonly Statement[];
  /** The accesses whose lanes are a few elements apart. They count as strided unless it `sorts` them. */
  readonly spaced: readonly Use[];
  readonly sorts: boolean;
}

/** `consecutive` is as for `spreadOf`. `integerShape` is asked only if no lane has to be fetched on its own. */
export function layOutLanes(
  region: Region,
  varying: ReadonlySet<Variable>,
  consecutive: boolean,
  integerShape: () => Shape | undefined,
): LaneLayout {
  const { program, loop, statements } = region;
  const uses = accessesIn(loop.body);
  const keyOf = (use: Use): Variable | Access => (use.kind === "load" ? use.variable : use.access);
  const spreads = new Map(uses.map(use => [keyOf(use), spreadOf(region, use.access, varying, consecutive)]));
  const isRegular = [...spreads.values()].every(spread => spread !== "strided" && spread !== "scattered");
  const shape = (isRegular && integerShape()) || "f64";
  const spaced = uses.filter(use => isSpaced(spreadIn(spreads, use)));
  if (spaced.length === 0) return { shape, spreads, body: loop.body, spaced, sorts: false };

  const body = withLateStores(program, loop.body, spreads);
  const { work } = costOf(program, varyingParts(statements, varying), shape);
  const sorts = repaysSorting(program, body, { shape, spreads }, work);
  for (const use of sorts ? [] : spaced) spreads.set(keyOf(use), "strided");
  return { shape: sorts ? shape : "f64", spreads, body, spaced, sorts };
}

/** Puts spaced stores off, so that those of a cell come together, and no wide load has to wait for one. */
function withLateStores(program: Program, statements: readonly Statement[], spreads: Spreads): Statement[] {
  const result: Statement[] = [];
  const pending: Use[] = [];
  const flush = (): void => {
    const rows = new Set(pending.map(({ access }) => rowOf(access)));
    for (const row of rows) result.push(...pending.filter(({ access }) => rowOf(access) === row));
    pending.length = 0;
  };
  const needs = (statement: Statement, store: Use): boolean =>
    ("access" in statement && mayCoincide(program, statement.access, store.access)) ||
    ("variable" in statement ? readsOf(store).includes(statement.variable) : statement.kind !== "store");
  for (const statement of statements) {
    if (pending.some(store => needs(statement, store))) flush();
    if (statement.kind === "store" && isSpaced(spreads.get(statement.access))) pending.push(statement);
    else result.push(withBodies(statement, body => withLateStores(program, body, spreads)));
  }
  flush();
  return result;
}

/** Whether spaced lanes are quicker than none. `work` counts the body's operations. */
function repaysSorting(
  program: Program,
  body: readonly Statement[],
  lanes: Omit<LanePlan, "varying">,
  work: number,
): boolean {
  const spaced = accessesIn(body).filter(use => isSpaced(spreadIn(lanes.spreads, use)));
  const arrayOf = ({ access }: Use): number => program.references[access.reference].array;
  const waitsForStore = (load: Use, position: number): boolean =>
    load.kind === "load" &&
    spaced.slice(0, position).some(use => use.kind === "store" && arrayOf(use) === arrayOf(load));
  if (spaced.some(waitsForStore)) return false;
  const lone = loneStores(program, body, lanes);
  if (lanes.shape !== "f64") return lone.length === 0;
  const costly = lone.filter(({ access }) => access.dtype !== "float64" || lanes.spreads.get(access) !== 2);
  // Two doubles to a vector gain less than their sorting costs.
  return program.hasWideVectors && work >= WORK_PER_STORE * costly.length;
}

function loneStores(program: Program, statements: readonly Statement[], lanes: Omit<LanePlan, "varying">): Use[] {
  const lone: Use[] = [];
  for (let position = 0; position < statements.length; position++) {
    const statement = statements[position];
    const together = storedTogether(program, statements, position, lanes);
    if (together !== undefined) position += together.length - 1;
    else if (statement.kind === "store" && isSpaced(lanes.spreads.get(statement.access))) lone.push(statement);
    else lone.push(...bodiesOf(statement).flatMap(body => loneStores(program, body, lanes)));
  }
  return lone;
}
