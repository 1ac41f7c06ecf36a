// Random numbers that are pure functions of their arguments.
import { badArgument } from "../model/arguments";
import { normalOf } from "./normal";
import { NORMAL, UNIFORM, fractionAt } from "./philox";

export function random(seed: number, n: number, stream = 0): number {
  checkPlace("random()", seed, n, stream);
  return fractionAt(seed, n, stream, UNIFORM);
}

export function randomNormal(seed: number, n: number, stream = 0): number {
  checkPlace("randomNormal()", seed, n, stream);
  return normalOf(fractionAt(seed, n, stream, NORMAL));
}

const COUNT = "an integer from 0 to 2^53 - 1";

export function checkPlace(operation: string, seed: number, n: number, stream: number): void {
  if (!Number.isSafeInteger(seed) || seed < 0) throw badArgument(`The seed of ${operation}`, seed, COUNT);
  if (!Number.isSafeInteger(n) || n < 0) throw badArgument(`The position given to ${operation}`, n, COUNT);
  if (typeof stream !== "number" || stream >>> 0 !== stream)
    throw badArgument(`The stream of ${operation}`, stream, "an integer from 0 to 2^32 - 1");
}
