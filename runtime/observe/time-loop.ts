import { observers } from "./observer";
import type { Site, Tier } from "./observer";

/** How a loop ran; read once it has ended. */
export interface Outcome {
  readonly site: Site | undefined;
  readonly tier: Tier;
  readonly reason: string | undefined;
}

export const UNTRANSFORMED: Outcome = { site: undefined, tier: "library", reason: undefined };

let depth = 0;

/** Whether a loop that starts now should be timed as a nest of its own. */
export const startsNest = (): boolean => observers.loop !== undefined && depth === 0;

export function timeLoop(outcome: Outcome, run: () => void): void {
  const start = performance.now();
  depth++;
  try {
    run();
  } finally {
    depth--;
    observers.loop?.(outcome.site, outcome.tier, outcome.reason, performance.now() - start);
  }
}
