import { argumentErrors } from "../errors/arguments";
import { show } from "../errors/catalogue";
import { small } from "./arithmetic";

/** Returns `value` if it is an integer of at least `least`. */
export function checkInteger(what: string, value: unknown, least = -Infinity): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return small(value as number);
  throw badArgument(what, value, least === -Infinity ? "an integer" : `an integer of at least ${least}`);
}

/** Returns `value` if it numbers one of `count` dimensions. */
export function checkDimension(what: string, value: unknown, count: number): number {
  if (Number.isInteger(value) && (value as number) >= 0 && (value as number) < count) return value as number;
  throw badArgument(
    what,
    value,
    count === 0 ? "nothing: there are no dimensions" : `an integer from 0 to ${count - 1}`,
  );
}

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function checkOptions(what: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  const expected = `an object with any of ${known.join(", ")}`;
  if (typeof options !== "object" || options === null)
    throw badArgument(`The last argument of ${what}`, options, expected);
  for (const key in options) if (!known.includes(key)) throw badArgument(`An option of ${what}`, key, expected);
}

export function badArgument(what: string, value: unknown, expected: string): Error {
  return argumentErrors.BAD_ARGUMENT({ what, value: show(value), expected });
}
