// Subscripts as sums of multiples, for addresses and dependence tests.
import { numberIn } from "./build";
import { boundsOf } from "./bounds";
import type { Expr, Variable } from "./nodes";
import { keyOf, replaceReads } from "./walk";

export interface Term {
  readonly atom: Expr;
  readonly coefficient: number;
}

export interface Linear {
  readonly constant: number;
  /** In the order of their keys. */
  readonly terms: readonly Term[];
}

export function linearOf(expr: Expr): Linear {
  const terms = new Map<string, Term>();
  let constant = 0;
  const add = (part: Expr, scale: number): void => {
    const parts = splits(part);
    if (part.kind === "constant" && Number.isSafeInteger(part.value)) constant += scale * (part.value as number);
    else if (parts !== undefined) for (const { atom, coefficient } of parts) add(atom, scale * coefficient);
    else terms.set(keyOf(part), { atom: part, coefficient: scale + (terms.get(keyOf(part))?.coefficient ?? 0) });
  };
  add(expr, 1);
  return {
    constant,
    terms: [...terms.keys()]
      .sort()
      .map(key => terms.get(key)!)
      .filter(term => term.coefficient !== 0),
  };
}

/** The multiples that an exact integer expression adds up. */
function splits(expr: Expr): Term[] | undefined {
  if (!boundsOf(expr).integer) return undefined;
  if (expr.kind === "read") return expr.variable.definition && splits(expr.variable.definition);
  if (expr.kind === "unary" && expr.operator === "negate") return [{ atom: expr.operand, coefficient: -1 }];
  if (expr.kind !== "binary") return undefined;
  const { operator, left, right } = expr;
  if (operator === "+" || operator === "-")
    return [
      { atom: left, coefficient: 1 },
      { atom: right, coefficient: operator === "+" ? 1 : -1 },
    ];
  const [factor, other] = numberIn(left) === undefined ? [numberIn(right), left] : [numberIn(left), right];
  return operator === "*" && factor !== undefined ? [{ atom: other, coefficient: factor }] : undefined;
}

export const keyOfTerms = ({ terms }: Linear): string =>
  terms.map(term => `${term.coefficient}*${keyOf(term.atom)}`).join("+");
export const keyOfLinear = (linear: Linear): string => `${keyOfTerms(linear)}+${linear.constant}`;

/** `expr` with the temporaries that pass `test` replaced by what they stand for. */
export function expand(expr: Expr, test: (variable: Variable) => boolean): Expr {
  return replaceReads(expr, old =>
    old.variable.definition !== undefined && test(old.variable) ? expand(old.variable.definition, test) : old,
  );
}
