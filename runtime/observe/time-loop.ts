import { now } from "../clock";
import { observers } from "./observer";
import type { Outcome } from "./observer";

export const UNTRANSFORMED: Outcome = { site: undefined, tier: "library", reason: undefined };

let depth = 0;

/** Whether a loop that starts now should be timed as a nest of its own. */
export const startsNest = (): boolean => observers.loop !== undefined && depth === 0;

export function timeLoop(outcome: Outcome, run: () => void): void {
  const start = now();
  depth++;
  try {
    run();
  } finally {
    depth--;
    observers.loop?.(outcome, now() - start);
  }
}
