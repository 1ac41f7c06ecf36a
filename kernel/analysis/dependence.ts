// Whether the iterations of a loop touch separate elements, so that they may run in any order.
// Different arrays are apart: the guard sends overlapping ones to the general kernel, which keeps the order.
import { FALSE, TRUE, binary, booleanIn, constant, numberIn, or, plus } from "../ir/build";
import { keyOfLinear, keyOfTerms, linearOf } from "../ir/linear";
import type { Access, Expr } from "../ir/nodes";
import type { Program } from "../ir/program";
import type { Use } from "./cells";
import { paceRatioOf, stepOf } from "./counting";
import type { Region } from "./region";
import { accessesIn, iterates, keyOf } from "../ir/walk";

interface Leeway {
  readonly isExcused?: (a: Access, b: Access) => boolean;
  /** A step that the loop is known to have, between any iterations that may change places. */
  readonly step?: number;
  /** Whether neighbouring iterations keep in step, statement by statement, so that one may read what a later one writes. */
  readonly inLanes?: boolean;
}

/** The conditions for independence, to be tested on entry; or the store that ties the iterations together. */
export function independenceOf(
  region: Region,
  { isExcused, step, inLanes }: Leeway = {},
): { conditions: Expr[] } | { conflict: Access } {
  const { references } = region.program;
  const all = accessesIn(region.loop.body);
  const accesses = isExcused
    ? all
    : [...new Map(all.map(each => [each.kind + keyOfAccess(each.access), each])).values()];
  const conditions = new Map<string, Expr>();
  for (const store of accesses.filter(statement => statement.kind === "store")) {
    for (const other of accesses) {
      if (references[other.access.reference].array !== references[store.access.reference].array) continue;
      const proofs = store.access.offsets.map((_, d) => separates(region, store.access, other.access, d, step));
      if (proofs.includes(true) || isExcused?.(store.access, other.access)) continue;
      const apart = proofs.find(proof => typeof proof === "object") ?? FALSE;
      const condition = inLanes ? or(apart, readsAhead(region, other, store, all)) : apart;
      if (booleanIn(condition) === false) return { conflict: store.access };
      if (!booleanIn(condition)) conditions.set(keyOf(condition), condition);
    }
  }
  return { conditions: [...conditions.values()] };
}

/** When a load comes before a store in the body, and meets it only in its own iteration or a later one. */
function readsAhead(region: Region, load: Use, store: Use, all: readonly Use[]): Expr {
  const positionsOf = ({ kind, access }: Use): number[] =>
    all.flatMap((use, position) =>
      use.kind === kind && keyOfAccess(use.access) === keyOfAccess(access) ? position : [],
    );
  const { reference } = store.access;
  const d = store.access.offsets.length - 1;
  const { level, location } = region.program.references[reference].subscripts[d];
  const isInOrder = load.kind === "load" && positionsOf(load).at(-1)! < positionsOf(store)[0];
  if (!isInOrder || load.access.reference !== reference || region.statements.some(iterates)) return FALSE;

  const isOwn = region.dimensionsOn(reference).includes(d);
  const isCounted = region.loop.kind === "count" && level === undefined && location === undefined;
  const [from, to] = [store, load].map(({ access: { offsets } }) => {
    if (isOwn) return numberIn(offsets[d]) === undefined ? undefined : offsets[d];
    return isCounted ? region.offsetFromCounter(offsets[d]) : undefined;
  });
  const step = stepOf(region.program, region.loop) * (isOwn ? paceRatioOf(region.program, reference, d) : 1);
  if (from === undefined || to === undefined || Number.isNaN(step)) return FALSE;
  return step > 0 ? less(from, plus(to, constant(1))) : less(to, plus(from, constant(1)));
}

/** Whether dimension `d` keeps `a` in one iteration apart from `b` in every other, or the condition under which it does. */
export function separates(region: Region, a: Access, b: Access, d: number, step = 1): boolean | Expr {
  const { references } = region.program;
  const [origin, otherOrigin] = [a, b].map(access => references[access.reference].subscripts[d]);
  if (otherOrigin === undefined || origin.level !== otherOrigin.level || origin.location !== otherOrigin.location)
    return false;
  if (region.binds(origin.level) && !region.dimensionsOn(a.reference).includes(d)) return false;

  const [first, second] = [a, b].map(access => linearOf(access.offsets[d]));
  const moving = first.terms.filter(term => !region.isInvariant(term.atom));
  const isInteger = origin.level === undefined && origin.location === undefined;
  const gap = first.constant - second.constant;
  const missesBy = (pace: number): boolean => gap === 0 || gap % pace !== 0;
  if (region.dimensionsOn(a.reference).includes(d)) {
    const pace = d === a.offsets.length - 1 ? step * paceRatioOf(region.program, a.reference, d) : 1;
    return moving.length === 0 && keyOfTerms(first) === keyOfTerms(second) && missesBy(pace);
  }
  if (keyOfTerms(first) === keyOfTerms(second)) {
    if (moving.length === 0) return first.constant !== second.constant;
    const [{ atom, coefficient }] = moving;
    const pace = coefficient * (region.loop.kind === "count" ? step : 1);
    return isInteger && moving.length === 1 && region.isCounter(atom) && missesBy(pace);
  }

  // As in elimination, where a row is updated from one of its own elements outside the part that changes.
  if (!region.isInvariant(a.offsets[d]) && !region.isInvariant(b.offsets[d])) return false;
  const [x, y] = [a, b].map(access => region.spanOf(access.offsets[d]));
  if (x === undefined || y === undefined) return false;
  const apart = or(less(x.high, y.low), less(y.high, x.low));
  return apart.kind === "constant" ? apart.value === true : apart;
}

/** `a < b` for integers, settled now where they differ by a constant. */
export function less(a: Expr, b: Expr): Expr {
  const [first, second] = [a, b].map(linearOf);
  // min(x, y) + c < b where either x + c < b or y + c < b, and likewise for a maximum on the right.
  for (const [{ terms, constant: rest }, operator] of [
    [first, "min"],
    [second, "max"],
  ] as const) {
    const atom = terms.length === 1 && terms[0].coefficient === 1 ? terms[0].atom : undefined;
    const extreme = atom?.kind === "read" ? atom.variable.definition : atom;
    if (extreme?.kind !== "binary" || extreme.operator !== operator) continue;
    const sides = [extreme.left, extreme.right].map(side => plus(side, constant(rest)));
    if (sides.some(side => booleanIn(operator === "min" ? less(side, b) : less(a, side)))) return TRUE;
  }
  return keyOfTerms(first) === keyOfTerms(second) ? constant(first.constant < second.constant) : binary("<", a, b);
}

/** Whether two accesses may touch one element, in the same iteration of a loop or, given its region, in any two. */
export function mayCoincide({ references }: Program, a: Access, b: Access, region?: Region): boolean {
  const [first, second] = [a, b].map(access => references[access.reference]);
  if (first.array !== second.array) return false;
  return a.offsets.every((offset, d) => {
    const [own, other] = [first.subscripts[d], second.subscripts[d]];
    if (own.level !== other.level || own.location !== other.location || region?.binds(own.level)) return true;
    const [x, y] = [offset, b.offsets[d]].map(expr => (region ? region.spanOf(expr) : { low: expr, high: expr }));
    return x === undefined || y === undefined || !booleanIn(or(less(x.high, y.low), less(y.high, x.low)));
  });
}

/** Equal for accesses that are written alike. */
export const keyOfAccess = ({ reference, offsets }: Access): string =>
  `${reference} ${offsets.map(offset => keyOfLinear(linearOf(offset)))}`;

/** Whether nothing in the nest stores to the array. */
export function isReadOnly({ references }: Program, access: Access): boolean {
  const { array, nest } = references[access.reference];
  return !references.some(other => other.written && other.array === array && other.nest === nest);
}
