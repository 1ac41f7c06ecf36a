// Accesses whose lanes are a few elements apart come in groups: together they use the elements of one cell after another.
import { numberIn } from "../ir/build";
import { keyOfLinear, keyOfTerms, linearOf } from "../ir/linear";
import type { Access, LanePlan, Spread, Statement } from "../ir/nodes";
import type { Program } from "../ir/program";
import { readsAny } from "../ir/walk";

export type Use = Statement & { kind: "load" | "store" };
export type Store = Statement & { kind: "store" };

/** The elements of a cell that may be touched, as constants in the last subscript. */
export interface Cell {
  readonly first: number;
  readonly length: number;
}

export const shiftOf = ({ offsets }: Access): number => linearOf(offsets.at(-1)!).constant;

/** Equal for accesses that differ only by their shifts. */
export function rowOf({ reference, offsets }: Access): string {
  const linears = offsets.map(linearOf);
  return `${reference} ${keyOfTerms(linears.pop()!)} ${linears.map(keyOfLinear)}`;
}

export const spreadIn = (spreads: LanePlan["spreads"], use: Use): Spread =>
  spreads.get(use.kind === "load" ? use.variable : use.access)!;

/** Whether it is the same element wherever it stands in an iteration. */
export const isSteady = ({ offsets }: Access): boolean =>
  offsets.every(offset => !readsAny(offset, variable => variable.mutable));

/** How many elements each lane lies after the one before, if that is known. */
export const gapOf = (spread: Spread): number | undefined =>
  spread === "adjacent" ? 1 : typeof spread === "number" ? spread : undefined;

/** Whether the lanes are at least two elements apart, and close enough to share vectors. */
export const isSpaced = (spread: Spread | undefined): spread is number => typeof spread === "number" && spread !== -1;

/** Undefined unless the access picks one component of a cell by a constant. */
export function wholeCellOf({ references }: Program, { reference, offsets }: Access): Cell | undefined {
  const { cellLength: length = 0, subscripts } = references[reference];
  const component = length > 0 && subscripts.at(-1)!.level === undefined ? numberIn(offsets.at(-1)!) : undefined;
  return component !== undefined && component >= 0 && component < length ? { first: 0, length } : undefined;
}

/** The part of a cell that holds `access`, and what `others` in its row show to exist. */
export function cellAround(program: Program, access: Access, gap: number, others: readonly Access[]): Cell {
  const whole = wholeCellOf(program, access);
  if (whole !== undefined) return whole;
  const row = rowOf(access);
  const shifts = [access, ...others.filter(other => rowOf(other) === row && isSteady(other))].map(shiftOf);
  const cellOf = (shift: number): number => Math.floor((shift - Math.min(...shifts)) / Math.abs(gap));
  const own = shifts.filter(shift => cellOf(shift) === cellOf(shifts[0]));
  return { first: Math.min(...own), length: Math.max(...own) - Math.min(...own) + 1 };
}

/**
 * The stores from `start` on that can be made together, in whole vectors. They fill their cells, unless the rest of each may
 * be masked. Undefined if the first must be made lane by lane.
 */
export function storedTogether(
  program: Program,
  statements: readonly Statement[],
  start: number,
  { spreads, shape }: Omit<LanePlan, "varying">,
): Store[] | undefined {
  const stores: Store[] = [];
  for (const statement of statements.slice(start)) {
    if (statement.kind !== "store" || !isSpaced(spreads.get(statement.access)) || !isSteady(statement.access)) break;
    const { access } = statement;
    if (stores.some(store => rowOf(store.access) !== rowOf(access) || shiftOf(store.access) === shiftOf(access))) break;
    stores.push(statement);
  }
  if (stores.length === 0) return undefined;
  const [{ access }] = stores;
  const length = Math.abs(spreads.get(access) as number);
  const shifts = stores.map(store => shiftOf(store.access));
  if (stores.length === length && Math.max(...shifts) - Math.min(...shifts) === length - 1) return stores;
  return shape !== "f64" && wholeCellOf(program, access) !== undefined ? stores : undefined;
}
