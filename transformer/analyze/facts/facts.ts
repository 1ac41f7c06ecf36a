// What is known of a value before the program runs. A missing field, like a missing fact, means "not known".
import type ts from "typescript";

/** `offset`, or `unknown + offset`: enough to tell `n` from `n + 1` without knowing `n`. */
export interface NumberFact {
  readonly kind: "number";
  readonly offset: number;
  readonly unknown?: { readonly name: string };
}

export interface BooleanFact {
  readonly kind: "boolean";
  readonly value: boolean;
}

export interface ListFact {
  readonly kind: "list";
  readonly items: readonly (Fact | undefined)[];
}

/** How a message speaks of a value, and where it links to. */
export interface Named {
  readonly name: string;
  readonly node: ts.Node;
}

export interface GridFact extends Named {
  readonly kind: "grid";
  /** Whether its `new` was seen. Two such facts are two grids. */
  readonly constructed: boolean;
  readonly rank?: number;
  readonly dimensions: Map<number, RangeFact>;
}

/** A process dimension. One object stands for one dimension, though two objects may as well. */
export interface DimensionFact {
  readonly grid?: GridFact;
  readonly axis?: number;
}

/** The locations that a range is cut from. */
export interface Distribution {
  readonly format?: string;
  readonly dimension: DimensionFact;
  readonly extent?: NumberFact;
  /** The block size, or the sizes of an irregular range. */
  readonly blocks?: readonly (NumberFact | undefined)[];
}

export interface RangeFact extends Named {
  readonly kind: "range";
  readonly distribution: Distribution;
  readonly extent: NumberFact;
  /** Index k is the distribution's index `base + k * step`. */
  readonly base?: number;
  readonly step?: number;
  /** The most ghost cells that it can have below and above. */
  readonly ghostLo?: number;
  readonly ghostHi?: number;
  /** The range that a proper subrange was cut from. */
  readonly parent?: RangeFact;
}

/** `count` indices from `first`, `step` apart. */
export interface Indices {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

export interface HeaderFact {
  readonly kind: "header";
  readonly range: RangeFact;
  readonly indices?: Indices;
}

export interface LocationFact extends Omit<HeaderFact, "kind"> {
  readonly kind: "location";
  /** The parameter of the body that binds it. */
  readonly parameter: ts.ParameterDeclaration;
  readonly shift: number | undefined;
}

export interface ArrayFact extends Named {
  readonly kind: "array";
  readonly ranges: readonly RangeFact[];
}

export type Fact = NumberFact | BooleanFact | ListFact | GridFact | RangeFact | HeaderFact | LocationFact | ArrayFact;

/** `fact`, if it is of this kind. */
export const only = <Kind extends Fact["kind"]>(
  kind: Kind,
  fact: Fact | undefined,
): Extract<Fact, { kind: Kind }> | undefined =>
  fact?.kind === kind ? (fact as Extract<Fact, { kind: Kind }>) : undefined;
