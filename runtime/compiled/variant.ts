// What the specialiser is asked, and what it answers. A variant is plain data: it is cached on disk, and runs without the compiler.
import type { BinaryDType } from "../memory/dtype";
import type { Details, LoopReport, Obstacle, Place } from "../observe/observer";
import type { Literal } from "./description";
import type { Input, Level, Reference } from "./site";
import type { CollectiveCall, TurnInterface } from "./turn";

export type { LoopReport, Obstacle, Place };

/** The position of a step, and of the value that it gives. A kernel's inputs are these values. */
export type Slot = Input;

/** What a step does with the values of its operands `a`, `b`, …. None has an effect that the program can see. */
export type Operation =
  /** One of the nest's headers, or after them the `Described` of its body (the body itself, if that is not written in the call). */
  | "given"
  /** The value is `pinned`. */
  | "constant"
  /** The `Described` of the function `a`. */
  | "description"
  /** `a.links(detail, b)` */
  | "link"
  /** `a[b]`; or, where that has a getter or setter, an object with the fields `get` and `set`. */
  | "field"
  /** Whether assigning `a[b]` only changes a field that `a` has; without `b`, whether that holds of all of the column `a`. */
  | "writable"
  /** `b in a` */
  | "has"
  | "prototype"
  /** Whether the object `a` inherits nothing but what all objects do, and all its fields are enumerable. */
  | "plain"
  /** Whether the array `a`, or one in the column `a`, has holes. */
  | "holes"
  /** The sequential range that the integer `a` stands for as a header. */
  | "sequential"
  /** `Object.keys(a)`, in JSON. */
  | "keys"
  /** `a[detail]`, of an array, typed array, column or object of hpts's own. */
  | "own"
  /** `a[detail](b, …)`, where that is an inquiry of hpts's own, such as `rng`; without `detail`, `a(b, …)`. */
  | "inquiry"
  /** The header that `at(a, b, …)` amounts to. */
  | "singleton"
  /** What paces.ts says of the array `a` and the header `b`. */
  | ("pace" | "cellLength")
  /** The operator or function of numbers that `detail` names in operators.ts. */
  | "operator"
  /** An array of all the operands. */
  | "list"
  /** Whether assigning through link `detail` of `a` changes the value of step `b`. `c` is the step that reads that variable. */
  | "aliased"
  /** Whether nothing that the kernel writes lies in anything else that it uses. `detail` has the `Claim`s. */
  | "apart"
  /** Room for `a` numbers. */
  | "scratch"
  /** The column of all the items of the array `a`, or of the arrays in the column `a`. With `detail`, its numbers may be changed. */
  | "items"
  /** The column of the field `b` of each object in the column `a`. `detail` is as for `items`. */
  | "pluck"
  /** The column of where each array of the column `a` starts among their items, and where the last ends. */
  | "starts"
  /** The column of which category each value of the column `a` has, by its position in the trait. */
  | "tags"
  /** The column `a`, with only its values of the category at position `detail`. */
  | "only"
  /** The first value of the column `a`. */
  | "first"
  /** The column of how many elements each distributed array of the column `a` lies past the first. */
  | "distances";

/**
 * What kind of value a step gives:
 *   number, boolean, bigint, string, undefined, null
 *   function, builtin Math.sqrt, described <id>, undescribed (the last two from `description`), accessor
 *   object, list (a plain array), typed float64, view float64 (of the heap); `typed clamped` is a Uint8ClampedArray
 *   array float64 2 (dtype and rank), range, header, location, group
 *   scratch, throws, opaque <a phrase, such as "a Proxy">
 *   column <categories>, joined by "|". A category is a trait, or `integer` for numbers that all fit 32 bits, or `same` for
 *   one function, accessor or string, which `first` gives. A column of a typed array's items has the category `typed …`,
 *   and a column of typed arrays `rows …`.
 */
export type Trait = string;

/** One step of a guard. It passes if its value has the trait, is any that is pinned, and is that of the step `same`. */
export interface Step {
  readonly operation: Operation;
  readonly operands: readonly Slot[];
  readonly detail?: string | number | readonly Claim[];
  trait: Trait;
  pinned?: Literal;
  same?: Slot;
  /** For a number, that it is an integer within these bounds. For a bigint, that it is in `[-2^a, 2^b)`, or for a = 0 in `[0, 2^b)`. */
  bounds?: readonly [number, number];
  /** For a number, that it is no integer within these bounds. One that is would have got faster code than this variant's. */
  outside?: readonly [number, number];
  /** For a number, that `Math.fround` leaves it as it is. */
  single?: boolean;
}

/** A use of all of an array, typed array or column, or of the field `key` of an object. */
export interface Claim {
  readonly slot: Slot;
  readonly key?: string;
  readonly written: boolean;
}

/**
 * dense:   arrays lie apart and advance at their levels' paces; all optimisations apply.
 * cautious: as dense, for where its one test of all subscripts, on entry, has failed. Each loop makes its own.
 * general: any strides and overlaps; the source's order is kept, and there is no SIMD.
 * remote:  as general, and typed arrays are not copied into the heap but reached by calls, an element at a time.
 */
export type Mode = "dense" | "cautious" | "general" | "remote";

export type Type = "number" | "boolean" | "bigint";

export interface KernelLevel extends Level {
  /** The elements per iteration that a dense kernel assumes where this level subscripts a last dimension; 0 for an `at`. */
  readonly pace: number;
}

export interface KernelReference extends Reference {
  readonly dtypes: readonly [BinaryDType];
  /** As the source names it. */
  readonly name: string;
  /**
   * array:  a distributed array.
   * family: a column of distributed arrays laid out alike. A first, integer subscript has one of its `distances`.
   * The rest are tables, with one integer subscript and a stride of one element:
   * typed:  a typed array outside the heap. view: one inside it. column: see `Operation`. scratch: the kernel's own.
   */
  readonly form: "array" | "family" | "typed" | "view" | "column" | "scratch";
  /** The elements per iteration along its last dimension, where those are not its level's `pace`. */
  readonly pace?: number;
  /** In a turn, which of its outermost loops has the accesses; 0 for those between them. */
  readonly nest?: number;
  /** How many components its cells have, if it picks them by constants and the cells lie end to end. */
  cellLength?: number;
}

/** How to make a value from what a kernel left in its results. */
export type Recipe =
  | Literal
  | readonly ["result", position: number, Type | "unsigned"]
  | readonly ["slot", Slot]
  | readonly ["item", column: Slot, position: Recipe]
  /** The first whose condition holds. */
  | readonly ["choice", readonly (readonly [when: Recipe, Recipe])[]]
  | readonly ["text", readonly Recipe[]]
  /** `type` is "list", or a typed array's as in its trait. */
  | readonly ["list", type: string, fields: readonly (readonly [string, Recipe])[]]
  | readonly ["object", prototype: Slot | null, readonly (readonly [string, Recipe])[]]
  | readonly ["location", level: number, index: Recipe]
  | readonly ["shifted", location: Recipe, shift: Recipe];

/** A captured variable or field that the kernel assigns: through link `key` of the step `target`, or as `target[key]`. */
export interface Output {
  readonly target: Slot;
  readonly key: number | string;
  /** For a private field. */
  readonly owner?: Slot;
  readonly value: Recipe;
}

/** A way in which a kernel ends early, and what is then done with `values` to get the library's error. */
export type Fault = Place & { readonly values: readonly Recipe[] } & (
    | { readonly kind: "index" | "shift"; readonly reference: number; readonly dimension: number }
    | { readonly kind: "triplet" | "at"; readonly range: Slot }
    /** `i.plus(a)`; `a[b]`, or with a third value `a[b] = c`; and `[...a]`. */
    | { readonly kind: "fraction" | "property" | "iterate" }
    /** A function of hpts's own that refuses its arguments. */
    | { readonly kind: "call"; readonly callee: Slot }
    /** `level` is the innermost that is open. */
    | { readonly kind: "throw"; readonly described: Slot; readonly link: number; readonly level: number }
    /** No error: the library goes on from the start of this iteration of the outermost construct; without values, from the very start. */
    | { readonly kind: "resume" }
    /** No error, and nothing has been done: the nest needs a cautious kernel. */
    | { readonly kind: "retry" }
    /** No error, in a turn: the time loop has ended; or nothing has been done, and JavaScript must take this turn. */
    | { readonly kind: "end" | "pass" }
    | CollectiveCall
  );

/** What a kernel takes and gives. */
export interface Interface {
  readonly levels: readonly KernelLevel[];
  readonly references: readonly KernelReference[];
  readonly scalars: readonly { readonly input: Slot; readonly type: Type }[];
  /** How many results there are: first the outputs', then the most that a fault has. */
  readonly results: number;
}

/** A load or store of a distributed array. Per subscript it has the shift or integer, or null if that is not a constant. */
export interface Touch {
  readonly reference: number;
  readonly writes: boolean;
  readonly offsets: readonly (number | null)[];
}

/** What it takes to run a kernel later, and in pieces. */
export interface Chaining {
  readonly touches: readonly Touch[];
  /** The levels that hold all the stores, and whose iterations pass nothing on but through distributed arrays. */
  readonly separable: readonly number[];
  /** Sets of levels whose indices have a sum of the same parity at every store. */
  readonly colours: readonly (readonly number[])[];
}

export interface Kernel extends Interface, NonNullable<Details["kernel"]> {
  readonly outputs: readonly Output[];
  readonly faults: readonly Fault[];
  /** Where the results of a fault start. */
  readonly outputCount: number;
  /** Whether a table is used in a loop whose length the outermost headers do not tell. */
  readonly loopsOverTables: boolean;
  /** Whether its native code does so little with each byte that it waits for any cache but a core's own. */
  readonly outrunsCache: boolean;
  /** A string says why it must run at once. Otherwise it can fail only before its first loop. */
  readonly chaining: Chaining | string;
  /** References through which it stores at every location of their levels, and loads nothing. If it fails, it has stored nothing. */
  readonly overwrites: readonly number[];
  /** A module in base64. Its export `run` returns 0, or one more than the number of a fault. Empty for `explain`, and for a turn. */
  readonly wasm: string;
  /** The same in C, if `vectorBytes` was asked for. */
  readonly c?: string;
  /** Names `c` in the cache of native code. In a new process, working it out would take longer than loading the code. */
  readonly digest?: string;
  readonly turn?: TurnInterface;
}

/** A nest, specialised for the values that pass the guard. */
export interface Variant extends Details {
  readonly mode: Mode;
  readonly guard: readonly Step[];
  readonly kernel?: Kernel;
  /** Set by a fault of the compiler's own, which may not happen again. */
  readonly failed?: boolean;
}

/** How the specialiser sees values: the real ones at run time, and stand-ins made from declarations for `explain`. */
export interface Inspector {
  /** Never throws. `values` has those of `steps`, which are the earlier ones. */
  perform(step: Step, values: readonly unknown[], steps: readonly Step[]): unknown;
  /** Numbers, booleans, bigints and strings are themselves; the value of a `described …` step is a `Described`. */
  traitOf(value: unknown): Trait;
}

export interface Request extends Place {
  readonly inspector: Inspector;
  /** The values of the `given` steps. */
  readonly given: readonly unknown[];
  /** Whether the construct is `at`. */
  readonly at?: boolean;
  /** Whether it is a time loop. `given` then has a range of one index, the loop's `Described`, and a map from collectives to their names. */
  readonly isTurn?: boolean;
  readonly mode: Mode;
  /** Set once a nest has several variants: booleans and lengths are then compiled in only where they must be. */
  readonly wary: boolean;
  /** Whether to make code, or only a report. */
  readonly emit: boolean;
  /** The width of the machine's vectors, if C is wanted too. */
  readonly vectorBytes?: number;
  /** Is given the program after each pass. */
  readonly dump?: (pass: string, text: string) => void;
}
