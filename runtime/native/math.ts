// The C library's sin, exp and pow do not give JavaScript's bits. Node exports V8's own, but which of them `Math` uses
// varies with the version, so each is tried before it is trusted.
import { MATH_CALLS, STOCK_MATH } from "../compiled/operators";
import { hashInteger } from "../hash";
import type { Koffi } from "../koffi";
import { MATH_POINTER } from "./math-pointer";

const SPECIAL = [0, -0, 1, -1, 0.5, -0.5, 2, 3, -3, 10, 710, -745, 5e-324, 1e22, 1e308, Infinity, -Infinity, NaN];
/** Two good implementations differ in the last bit for about one value in a hundred. */
const TRIALS = 2000;

const addresses = new Map<string, bigint | undefined>();

/** The functions of `Math` that a source calls. */
export function mathNamesIn(source: string): string[] {
  if (!source.includes(MATH_POINTER)) return [];
  return [...new Set(source.match(new RegExp(`(?<=${MATH_POINTER})\\w+`, "g")))];
}

/** The address of a function that gives the bits of `Math[name]`, if the process has one. */
export function findMath(koffi: Koffi, name: string): bigint | undefined {
  if (!addresses.has(name)) addresses.set(name, name in MATH_CALLS ? search(koffi, name) : undefined);
  return addresses.get(name);
}

function search(koffi: Koffi, name: string): bigint | undefined {
  const parameters = new Array<string>(MATH_CALLS[name][0]).fill("double");
  const executable = koffi.load(null);
  for (const [space, prefix] of [
    ["4base7ieee754", ""],
    ["4base7ieee754", "libm_"],
    ["4base7ieee754", "fdlibm_"],
    ["8internal4math", ""],
    ["4base7ieee7546legacy", ""],
  ]) {
    const symbol = `_ZN2v8${space}${(prefix + name).length}${prefix}${name}E${"d".repeat(parameters.length)}`;
    try {
      if (agrees(executable.func(symbol, "double", parameters), STOCK_MATH[name], parameters.length))
        return executable.symbol(symbol);
    } catch {
      // This version of V8 has no such function.
    }
  }
  return undefined;
}

type OfNumbers = (...operands: number[]) => number;

export function agrees(candidate: OfNumbers, original: OfNumbers, arity: number): boolean {
  const same = (x: number, y: number): boolean =>
    arity === 1 ? Object.is(candidate(x), original(x)) : Object.is(candidate(x, y), original(x, y));
  for (let trial = 0; trial < TRIALS; trial++) {
    const x = (hashInteger(trial) / (2 ** 31 - 1)) * (1 << (trial % 8));
    if (!same(x, trial % 4 === 0 ? SPECIAL[(trial >> 2) % SPECIAL.length] : hashInteger(trial, 1) / 3e8)) return false;
  }
  return SPECIAL.every(x => (arity === 1 ? same(x, 0) : SPECIAL.every(y => same(x, y))));
}
