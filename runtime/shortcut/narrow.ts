// A nest whose bounds move is given the arguments of its whole ranges, and then each level's one run is narrowed where it lies.
import { area } from "../compiled/area";
import { LEVEL, RUN } from "../compiled/kernel-area";
import type { UnitRun } from "../compiled/level-frame";
import type { Plan } from "../compiled/plan";
import type { Header } from "../model/range";

const wholes = new WeakMap<Plan, Plan>();

/** For a plan that is cut, the same uncut. Undefined unless each level has one run. */
export function wholeOf(plan: Plan): Plan | undefined {
  if (!plan.isCut || plan.levels.some(({ runs }) => runs.length !== 1)) return undefined;
  if (!wholes.has(plan)) wholes.set(plan, { ...plan, isCut: false, runs: plan.levels.map(({ runs }) => runs) });
  return wholes.get(plan);
}

/** For the level whose arguments start at `cell`. The result takes a header with a step of 1, and returns whether any location is left. */
export function narrowerOf(cell: number): (run: UnitRun, header: Header) => boolean {
  const { cells, words } = area();
  return ({ index, indexStep, count: held }, { first, count }) => {
    let from = first - index;
    let to = from + count - 1;
    if (indexStep !== 1) {
      from = Math.ceil(from / indexStep);
      to = Math.floor(to / indexStep);
    }
    if (from <= 0) from = 0;
    if (to >= held) to = held - 1;
    if (to < from) {
      cells[cell + LEVEL.runCount] = cells[cell + LEVEL.lowest] = cells[cell + LEVEL.highest] = 0;
      return false;
    }
    const record = cells[cell + LEVEL.runs] >> 2;
    words[record + RUN.count] = to - from + 1;
    words[record + RUN.index] = cells[cell + LEVEL.lowest] = index + from * indexStep;
    words[record + RUN.unit] = from;
    cells[cell + LEVEL.highest] = index + to * indexStep;
    return true;
  };
}
