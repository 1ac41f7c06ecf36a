// Arrays that take turns, as in `[u, v] = [v, u]`, keep their ranges if they all start with the same.
import type ts from "typescript";
import type { Context } from "../context";
import { symbolOf } from "../recognize";
import { isAssignment, isWritten, referencesTo } from "../syntax";
import { only } from "./facts";
import type { ArrayFact, RangeFact } from "./facts";
import type { Frame } from "./frame";
import { difference } from "./numbers";
import { isSequential } from "./ranges";

export function swappedArray(frame: Frame, variable: ts.VariableDeclaration): ArrayFact | undefined {
  const partners = swapPartners(frame.context, variable);
  const own = partners && only("array", frame.factOf(variable.initializer!));
  if (own === undefined) return undefined;
  // By induction: one partner is often made from another, with zerosLike.
  const assumed = partners!.map((partner): [ts.Node, ArrayFact] => [partner, own]);
  const startsAlike = (partner: ts.VariableDeclaration): boolean => {
    const ranges = only("array", frame.assuming(partner, assumed).factOf(partner.initializer!))?.ranges;
    return ranges?.length === own.ranges.length && ranges.every((range, d) => isSame(range, own.ranges[d]));
  };
  return partners!.every(partner => partner === variable || startsAlike(partner)) ? own : undefined;
}

const isWholeSequence = (range: RangeFact): boolean =>
  isSequential(range) && range.step === 1 && difference(range.extent, range.distribution.extent) === 0;

const isSame = (a: RangeFact, b: RangeFact): boolean =>
  a === b || (isWholeSequence(a) && isWholeSequence(b) && difference(a.extent, b.extent) === 0);

/** The variables whose first values `variable` may come to hold, if it is assigned nothing else. */
function swapPartners(context: Context, variable: ts.VariableDeclaration): ts.VariableDeclaration[] | undefined {
  const { ts } = context;
  const partners = new Set<ts.Node | undefined>([variable]);
  for (const partner of partners) {
    if (
      partner === undefined ||
      !ts.isVariableDeclaration(partner) ||
      !ts.isIdentifier(partner.name) ||
      partner.initializer === undefined
    )
      return undefined;
    for (const write of referencesTo(context, partner.name).filter(use => isWritten(context, use))) {
      const { parent: pattern } = write;
      const { parent: swap } = pattern;
      if (
        !ts.isArrayLiteralExpression(pattern) ||
        !isAssignment(context, swap) ||
        !ts.isArrayLiteralExpression(swap.right)
      )
        return undefined;
      for (const source of swap.right.elements) partners.add(symbolOf(context, source)?.valueDeclaration);
    }
  }
  return [...partners] as ts.VariableDeclaration[];
}
