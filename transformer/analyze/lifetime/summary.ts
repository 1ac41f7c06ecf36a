// What a function does with arrays, and the same in the bits of a voucher.
import { MOST_ARGUMENTS, SHARES_RESULT, keepsArgument, returnsArgument } from "../../../runtime/compiled/voucher";
import type { Leaks, Need } from "../../../runtime/compiled/voucher";
import type { Use } from "./library";

export interface Summary {
  /** By argument. */
  readonly uses: readonly Use[];
  /** Whether its result has only new arrays and those that it "returns". */
  readonly isFresh: boolean;
  /** What the rest assumes of the methods that it calls on `this`. */
  readonly needs: readonly Need[];
}

export const UNKNOWN: Summary = { uses: [], isFresh: false, needs: [] };

export function useIn({ uses, isFresh }: Summary, position: number): Use {
  const use = uses.at(position) ?? "keeps";
  return use === "returns" && !isFresh ? "keeps" : use;
}

export const tellsNothing = (summary: Summary): boolean =>
  !summary.isFresh && summary.uses.every((_, position) => useIn(summary, position) === "keeps");

/** As to the first `count` arguments. */
export function leaksOf(summary: Summary, count: number): Leaks {
  let leaks = summary.isFresh ? 0 : SHARES_RESULT;
  for (let position = 0; position < Math.min(count, MOST_ARGUMENTS); position++) {
    const use = useIn(summary, position);
    if (use !== "borrows") leaks |= (use === "keeps" ? keepsArgument : returnsArgument)(position);
  }
  return leaks;
}

/** The leaks that a function may not have, to stand in for one with this summary. */
export const forbiddenBy = (summary: Summary): Leaks =>
  ~leaksOf(summary, summary.uses.length) & (returnsArgument(summary.uses.length) - 1);
