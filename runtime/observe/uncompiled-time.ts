// Tells the user, once, when seconds have gone to loops in library mode.
import { now } from "../clock";
import { host } from "../host";

/** Shorter loops are not timed, as reading the clock would show in their cost. */
const LEAST_ITERATIONS = 200;
const PATIENCE_MS = 2000;
const ADVICE =
  "hpts: seconds are going to uncompiled loops, which are many times slower. " +
  "Build with the hpts plugin, or start the program with `hpts run app.ts`. " +
  "If you do already, `hpts run --profile` says what keeps each loop from compiling.";

const JEST_ADVICE =
  "hpts: this test's loops are not compiled, nor its subscripts checked at build time. " +
  'With "isolatedModules", ts-jest leaves out the plugin: give it the options ' +
  '{ compiler: "ts-patch/compiler", tsconfig: { isolatedModules: false }, diagnostics: { ignoreCodes: [151002] } }. ' +
  "If library mode is meant, set HPTS_TIER=library.";

let mayBeUncompiledTest = true;
let isWatching = true;
let depth = 0;
let outermostStart = 0;
let spentMs = 0;

export const isWorthTiming = (iterations: number): boolean => iterations >= LEAST_ITERATIONS && isWatching;

export function noteCompiledCode(): void {
  mayBeUncompiledTest = false;
}

/** Tests are seldom slow enough for the other advice, and have no terminal. */
function warnInJest(): void {
  mayBeUncompiledTest = false;
  const { expect } = globalThis as { expect?: { getState?(): { testPath?: string } } };
  const isTest =
    host.setting("JEST_WORKER_ID") !== undefined && /\.[cm]?tsx?$/.test(expect?.getState?.().testPath ?? "");
  if (isTest && host.setting("HPTS_TIER") !== "library") host.warn(JEST_ADVICE);
}

/** Loops inside this one are counted once, but each is a chance to speak before it ends. */
export function timeUncompiled(run: () => void): void {
  if (mayBeUncompiledTest) warnInJest();
  if (depth++ === 0) outermostStart = now();
  try {
    run();
  } finally {
    depth--;
  }
  const totalMs = spentMs + now() - outermostStart;
  if (depth === 0) spentMs = totalMs;
  if (totalMs < PATIENCE_MS || !isWatching) return;
  isWatching = false;
  if (host.setting("HPTS_TIER") !== "library") host.advise(ADVICE);
}
