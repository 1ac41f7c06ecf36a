import { PRELUDE } from "./random-nests";
import { build } from "./tiers";

/** Builds one program of the cases for the seeds 1 to `count`, without checking its types. */
export function buildSeeded(count: number, caseOf: (seed: number) => string): string {
  const cases = Array.from({ length: count }, (_, k) => caseOf(k + 1));
  return build(`// @ts-nocheck\n${PRELUDE}${cases.join("\n")}`, { noCheck: true });
}
