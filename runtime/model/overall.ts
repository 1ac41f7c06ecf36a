import { checkInteger } from "./arguments";
import { overallOf } from "./control";
import { CollapsedRange } from "./ranges";

/** An integer among the headers stands for a sequential range. */
export function overall(...operands: unknown[]): void {
  for (let k = 0; k < operands.length - 1; k++)
    if (typeof operands[k] === "number")
      operands[k] = new CollapsedRange(checkInteger("A header of overall()", operands[k], 0));
  overallOf(operands);
}
