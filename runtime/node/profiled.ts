import { joinRun } from "./join";

/** The functions themselves; or, when the run is being profiled, ones that time them. */
export function profiled<Functions extends Record<string, (...values: never[]) => unknown>>(
  functions: Functions,
): Functions {
  const { profiler } = joinRun();
  if (profiler === undefined) return functions;
  return Object.fromEntries(
    Object.entries(functions).map(([name, collective]) => [name, profiler.timed(name, collective)]),
  ) as Functions;
}
