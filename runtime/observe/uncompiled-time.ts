// Tells the user, once, when seconds have gone to loops in library mode.
import { host } from "../host";

/** Shorter loops are not timed, as reading the clock would show in their cost. */
const LEAST_ITERATIONS = 200;
const PATIENCE_MS = 2000;
const ADVICE =
  "hpts: seconds are going to uncompiled loops, which are many times slower. " +
  "Build with the hpts plugin, or start the program with `hpts run app.ts`. " +
  "If you do already, `hpts run --profile` says what keeps each loop from compiling.";

let isWatching = true;
let depth = 0;
let outermostStart = 0;
let spentMs = 0;

export const isWorthTiming = (iterations: number): boolean => iterations >= LEAST_ITERATIONS && isWatching;

/** Loops inside this one are counted once, but each is a chance to speak before it ends. */
export function timeUncompiled(run: () => void): void {
  if (depth++ === 0) outermostStart = performance.now();
  try {
    run();
  } finally {
    depth--;
  }
  const totalMs = spentMs + performance.now() - outermostStart;
  if (depth === 0) spentMs = totalMs;
  if (totalMs < PATIENCE_MS || !isWatching) return;
  isWatching = false;
  if (host.setting("HPTS_TIER") !== "library") host.advise(ADVICE);
}
