// What the specialiser knows of a JavaScript value. The expressions in a value read only immutable variables.
import type { Code, Source } from "../../runtime/compiled/description";
import type { Slot, Trait } from "../../runtime/compiled/variant";
import { constant, select } from "../ir/build";
import type { Expr } from "../ir/nodes";
import type { Home } from "./home";

/** A number, boolean or bigint. Where `nan` holds it is NaN instead, which lets `expr` stay an integer. */
export interface Scalar {
  readonly kind: "scalar";
  readonly expr: Expr;
  readonly nan?: Expr;
}

export interface Known {
  readonly kind: "known";
  readonly value: string | undefined | null;
}

/** An object or function from outside the nest. */
export interface Outer {
  readonly kind: "outer";
  readonly slot: Slot;
  readonly trait: Trait;
  readonly name: string;
}

/** An object or array from outside that is picked as the kernel runs: the one at `position` in a column. */
export interface Item {
  readonly kind: "item";
  readonly column: Slot;
  readonly trait: Trait;
  readonly position: Expr;
  readonly name: string;
  /** The array that the column was gathered from. */
  readonly root: Slot;
}

/** An object or short array made in the nest, whose fields are variables. An array has a field `length`. */
export interface Made {
  readonly kind: "made";
  readonly birth: number;
  /** "object", "list", or a typed array's type. */
  readonly type: string;
  readonly prototype?: Outer;
  readonly cells: Map<string, Cell>;
  /** Where it was made, if it could have been `Scratch` instead. */
  readonly site?: object;
  /** Set once it has been copied field by field, after which neither it nor the copy may change or be compared. */
  copied?: boolean;
}

/** An array of numbers made in the nest, which lies in memory. */
export interface Scratch {
  readonly kind: "scratch";
  readonly birth: number;
  readonly type: string;
  readonly site: object;
  readonly slot: Slot;
  readonly length: Expr;
  /** False while a plain array still has holes. */
  readonly filled: Cell;
}

/** The source of an outermost function, and the step that has its links. */
export interface Unit {
  readonly source: Source;
  readonly described: Slot;
}

export interface Scope {
  readonly cells: Map<number, Cell>;
  readonly parent: Scope | undefined;
}

export interface Closure {
  readonly kind: "closure";
  readonly birth: number;
  readonly code: Code;
  readonly unit: Unit;
  readonly scope: Scope | undefined;
}

/** What binds a location: one of the kernel's levels, or a construct around the nest. */
export interface Binder {
  readonly level?: number;
  readonly location?: Slot;
  index(): Expr;
}

export interface Shifted {
  readonly kind: "location";
  readonly birth: number;
  readonly binder: Binder;
  readonly shift: Expr;
}

/** An `x.for(…)` whose bounds change within the nest. They have been checked. */
export interface Moving {
  readonly kind: "moving";
  readonly birth: number;
  readonly range: Outer;
  readonly first: Expr;
  readonly last: Expr;
  readonly step: Expr;
  readonly direction: 1 | -1;
}

/** In a turn, a section whose subscripts move. They have been checked, and are as in an `Operand`. Only a collective can take it. */
export interface Section {
  readonly kind: "section";
  readonly birth: number;
  readonly array: Outer;
  readonly subscripts: readonly (readonly Expr[])[];
}

export interface Builtin {
  readonly kind: "builtin";
  readonly name: string;
  readonly slot?: Slot;
}

/** A string with parts that vary. It can only be handed on, to end in an error's message. */
export interface Text {
  readonly kind: "text";
  readonly birth: number;
  readonly parts: readonly Value[];
}

/** `missing` is a field that an object does not have; `unknown` is what came of something that met an obstacle. */
export type Single =
  | Scalar
  | Known
  | Outer
  | Item
  | Made
  | Scratch
  | Closure
  | Shifted
  | Moving
  | Section
  | Builtin
  | Text
  | { readonly kind: "missing" | "unknown" };

export interface Option {
  readonly when: Expr;
  readonly value: Single;
}

/** Exactly one of its conditions holds. */
export interface Choice {
  readonly kind: "choice";
  readonly options: readonly Option[];
}

export type Value = Single | Choice;

/** A variable or field. The flow has its value, once that is no longer `initial`. */
export interface Cell {
  readonly name: string;
  readonly birth: number;
  readonly initial: Value;
  /** For one that outlasts the kernel, the variables that always have its value. */
  readonly home?: Home;
  writes: number;
}

export const known = (value: string | undefined | null): Known => ({ kind: "known", value });
export const UNDEFINED = known(undefined);
export const MISSING: Single = { kind: "missing" };
export const UNKNOWN: Single = { kind: "unknown" };

export const scalar = (expr: Expr, nan?: Expr): Scalar =>
  nan === undefined || (nan.kind === "constant" && !nan.value)
    ? { kind: "scalar", expr }
    : { kind: "scalar", expr, nan };
export const exprOf = ({ expr, nan }: Scalar): Expr => (nan === undefined ? expr : select(nan, constant(NaN), expr));

export function primitive(value: unknown): Scalar | Known {
  return typeof value === "string" || value === undefined || value === null
    ? known(value)
    : scalar(constant(value as number));
}

/** A primitive that is known now, in a box. */
export function constantIn(value: Value): { readonly value: unknown } | undefined {
  if (value.kind === "known") return value;
  return value.kind === "scalar" && value.nan === undefined && value.expr.kind === "constant" ? value.expr : undefined;
}

export const isNullish = (value: Value): boolean => value.kind === "known" && typeof value.value !== "string";
export const isString = (value: Value): boolean =>
  value.kind === "text" || (value.kind === "known" && typeof value.value === "string");

/** "list" or a typed array's type, for an array of any origin. */
export function listTypeOf(value: Value): string | undefined {
  if (value.kind === "made" || value.kind === "scratch") return value.type === "object" ? undefined : value.type;
  if (value.kind !== "outer" && value.kind !== "item") return undefined;
  return value.trait === "list" ? "list" : /^(?:typed|view|rows) (\w+)/.exec(value.trait)?.[1];
}

/** The expression in a value that may differ among values that are `alike`. */
export const partOf = (value: Single): Expr | undefined =>
  value.kind === "scalar"
    ? exprOf(value)
    : value.kind === "item"
      ? value.position
      : value.kind === "location"
        ? value.shift
        : undefined;

export const withPart = (value: Single, part: Expr): Single =>
  value.kind === "item"
    ? { ...value, position: part }
    : value.kind === "location"
      ? { ...value, shift: part }
      : scalar(part);

export function alike(a: Single, b: Single): boolean {
  if (a.kind === "scalar") return b.kind === a.kind && a.expr.type === b.expr.type;
  if (a.kind === "known") return b.kind === a.kind && a.value === b.value;
  if (a.kind === "outer") return b.kind === a.kind && a.slot === b.slot;
  if (a.kind === "builtin") return b.kind === a.kind && a.name === b.name;
  if (a.kind === "item") return b.kind === a.kind && a.column === b.column;
  return a.kind === "location" ? b.kind === a.kind && a.binder === b.binder : a === b;
}
