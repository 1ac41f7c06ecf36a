import { PRELUDE } from "./random-nests";
import { build, outcomeOf, probeAll } from "./tiers";

const expectations = new Map<string, ReturnType<typeof probeAll>>();

/** Builds one program of the cases for the seeds 1 to `count`, without checking its types. */
export function buildSeeded(count: number, caseOf: (seed: number) => string, helpers = ""): string {
  const cases = Array.from({ length: count }, (_, k) => caseOf(k + 1));
  return build(`// @ts-nocheck\n${PRELUDE}${helpers}${cases.join("\n")}`, { noCheck: true });
}

/** Checks that all `count` cases give library mode's bits and errors under `env`. Returns how each ran on the first process. */
export function comparedWithLibrary(dir: string, count: number, processes: number, env: Record<string, string>) {
  const key = `${dir} ${processes}`;
  if (!expectations.has(key)) expectations.set(key, probeAll(dir, processes, { HPTS_TIER: "library" }));
  const actual = [...probeAll(dir, processes, env)];
  expect(actual).toHaveLength(count);
  for (const [name, probed] of actual)
    expect([name, outcomeOf(probed)]).toEqual([name, outcomeOf(expectations.get(key)!.get(name)!)]);
  return actual.map(([, [first]]) => first);
}
