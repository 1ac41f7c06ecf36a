import { fold } from "../constants";
import { only } from "./facts";
import type { Fact, NumberFact } from "./facts";

export const constant = (offset: number): NumberFact => ({ kind: "number", offset });

export const unknownNumber = (name: string): NumberFact => ({ kind: "number", offset: 0, unknown: { name } });

export const valueOf = (fact: Fact | undefined): number | undefined =>
  fact?.kind === "number" && fact.unknown === undefined ? fact.offset : undefined;

export const plus = (fact: NumberFact, amount: number): NumberFact => ({ ...fact, offset: fact.offset + amount });

/** `a - b`, where that is the same whatever the unknowns are. */
export const difference = (a: NumberFact | undefined, b: NumberFact | undefined): number | undefined =>
  a && b && a.unknown === b.unknown ? a.offset - b.offset : undefined;

export const differ = (a: NumberFact | undefined, b: NumberFact | undefined): boolean => Boolean(difference(a, b));

export function showNumber({ unknown, offset }: NumberFact): string {
  if (unknown === undefined) return String(offset);
  return offset === 0 ? unknown.name : `${unknown.name} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
}

/** By the difference of the operands. */
const COMPARISONS: Record<string, ((gap: number) => boolean) | undefined> = {
  "<": gap => gap < 0,
  "<=": gap => gap <= 0,
  ">": gap => gap > 0,
  ">=": gap => gap >= 0,
  "===": gap => gap === 0,
  "==": gap => gap === 0,
  "!==": gap => gap !== 0,
  "!=": gap => gap !== 0,
};

export const truth = (value: boolean | undefined): Fact | undefined =>
  value === undefined ? undefined : { kind: "boolean", value };

export function isTruthy(fact: Fact | undefined): boolean | undefined {
  const value = fact?.kind === "boolean" ? fact.value : valueOf(fact);
  return value === undefined ? undefined : Boolean(value);
}

export function applyOperator(operator: string, left: Fact | undefined, right: Fact | undefined): Fact | undefined {
  if (operator === "&&" || operator === "||")
    return isTruthy(left) === undefined ? undefined : isTruthy(left) === (operator === "||") ? left : right;
  const a = only("number", left);
  const b = only("number", right);
  if (a === undefined || b === undefined) return undefined;
  const x = valueOf(a);
  const y = valueOf(b);
  const gap = difference(a, b);
  if (operator === "+") return y !== undefined ? plus(a, y) : x !== undefined ? plus(b, x) : undefined;
  if (operator === "-") return y !== undefined ? plus(a, -y) : gap !== undefined ? constant(gap) : undefined;
  if (operator in COMPARISONS)
    return gap === undefined || Number.isNaN(gap) ? undefined : truth(COMPARISONS[operator]!(gap));
  const folded = fold(operator, x, y);
  return folded === undefined ? undefined : constant(folded);
}

const MATH: Record<string, ((...values: number[]) => number) | undefined> = {
  "Math.floor": Math.floor,
  "Math.ceil": Math.ceil,
  "Math.abs": Math.abs,
  "Math.min": Math.min,
  "Math.max": Math.max,
};

export function applyMath(name: string, operands: readonly (Fact | undefined)[]): Fact | undefined {
  const values = operands.map(valueOf);
  const apply = MATH[name];
  return apply === undefined || values.includes(undefined) ? undefined : constant(apply(...(values as number[])));
}
