// Lanes that lie a few elements apart, as the reds of a row of pixels do, are moved in whole vectors and sorted in registers.
import { isSpaced, rowOf, spreadIn, storedTogether } from "../analysis/cells";
import type { Use } from "../analysis/cells";
import { mayCoincide } from "../analysis/dependence";
import type { LanePlan, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { accessesIn, bodiesOf, readsOf, withBodies } from "../ir/walk";

type Spreads = LanePlan["spreads"];

/** Taking lanes of doubles apart to store them must come with this many operations. */
const WORK_PER_STORE = 2;

/** Puts spaced stores off, so that those of a cell come together, and no wide load has to wait for one. */
export function withLateStores(program: Program, statements: readonly Statement[], spreads: Spreads): Statement[] {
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
export function repaysSorting(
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
  if (spaced.length === 0) return true;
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
