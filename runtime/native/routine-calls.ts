import type { IndexedRoutine, Routines } from "../host";
import { Routine } from "./routines";

/** `cells` start the heap, which native code finds at `origin`. */
export function bindRoutines(run: (heap: number) => number, cells: Float64Array, origin: number): Routines {
  function call(routine: Routine, a: number, b: number, step: number, count: number): number {
    cells[0] = routine;
    cells[1] = a;
    cells[2] = b;
    cells[3] = step;
    cells[4] = count;
    return run(origin);
  }
  const indexed =
    (routine: Routine): IndexedRoutine =>
    (how, list, step, table, scale, targets, count, prefetches) => {
      cells[5] = targets;
      cells[6] = scale;
      cells[7] = how;
      cells[8] = prefetches;
      call(routine, list, table, step, count);
    };
  return {
    pick: indexed(Routine.pick),
    fold: indexed(Routine.fold),
    dot: (values, factors, step, count) => call(Routine.dot, values, factors, step, count),
    sums(state, from, step, count, length, tests) {
      cells[5] = length;
      cells[6] = tests;
      return call(Routine.sums, state, from, step, count);
    },
    extremes(to, indices, from, { apart, step, count, length, firstIndex, indexStep }, sign) {
      cells.set([apart, length, sign, indices, firstIndex, indexStep], 5);
      call(Routine.extremes, to, from, step, count);
    },
    centres: (numbers, tails, count) => call(Routine.centres, numbers, tails, 0, count),
    reverse: (to, from, count) => call(Routine.reverse, to, from, 0, count),
  };
}
