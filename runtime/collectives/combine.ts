import { badArgument } from "../model/arguments";

export const OPERATIONS = ["sum", "product", "min", "max"] as const;
export type Operation = (typeof OPERATIONS)[number];

/** The place of `operation` in OPERATIONS. */
export function checkOperation(what: string, operation: unknown): number {
  const index = OPERATIONS.indexOf(operation as Operation);
  if (index < 0) throw badArgument(what, operation, '"sum", "product", "min" or "max"');
  return index;
}

/** Joins two numbers or, whatever the types say, two bigints. */
export function combine(operation: Operation, a: number, b: number): number {
  if (operation === "sum") return a + b;
  if (operation === "product") return a * b;
  if (typeof a === "number") return operation === "min" ? Math.min(a, b) : Math.max(a, b);
  return a < b === (operation === "min") ? a : b;
}
