// A function as plain data, which the transformer emits and the specialiser reads. Emitted JavaScript depends on
// these shapes: a change that is not a pure addition needs a new DESCRIPTION_VERSION, and support for the old one.

export const DESCRIPTION_VERSION = 1;

/** `globalThis[Symbol.for(REGISTRY)]` maps functions and classes to their `Described`, as a WeakMap does. Whoever comes first makes it. */
export const REGISTRY = "hpts.described";

export interface Described {
  /** The same function for all closures of one piece of source. */
  readonly describe: () => Description;
  /** Absent when the code has no links. */
  readonly links?: Links;
}

/**
 * Does what only code in the function's own scope can. A link is a number, and what it does is told by the term that has
 * it: read a captured variable, assign it `a`, read `a.#x`, assign that `b`, or throw with the values in the array `a`.
 */
export type Links = (link: number, a?: unknown, b?: unknown) => unknown;

export interface Description {
  readonly version: number;
  /** A hash of `text`. */
  readonly id: string;
  /** A `Source` in JSON, which is parsed only when a kernel has to be compiled. */
  readonly text: string;
}

export interface Source {
  /** Without its folder. */
  readonly file: string;
  /** By number, the variables that the function and those inside it declare. */
  readonly names: readonly string[];
  readonly code: Code;
}

export interface Code {
  /** For messages; empty if it has none. */
  readonly name: string;
  readonly line: number;
  /** A class is described by its constructor, written out even where the source has none, with `define` for its fields. */
  readonly form: "arrow" | "function" | "class" | "subclass";
  /** The last may be a `spread`. */
  readonly parameters: readonly Pattern[];
  /** The variables declared with `var`. */
  readonly hoisted: readonly number[];
  /** In this and every other list of commands, function declarations come first, as `let`s of `function` terms. */
  readonly body: readonly Command[];
}

/** Numbers and bigints are in digits, as JSON has no -0, NaN or Infinity. */
export type Literal =
  readonly ["number" | "bigint" | "string", string] | readonly ["boolean", boolean] | readonly ["undefined" | "null"];

export type Term =
  | Literal
  | Target
  /** Of the nearest function that has its own. In an outermost arrow function, `this` is an `outer` instead. */
  | readonly ["this"]
  /** The object of `super.x`, or the callee of `super(…)`. `link` gives the class that the code is written in. */
  | readonly ["super", link: number, isStatic: boolean]
  /** Around a whole optional chain, which ends at the first `optional` whose value is null or undefined. */
  | readonly ["chain", Term]
  | readonly ["optional", Term]
  | readonly ["call" | "new", line: number, callee: Term, operands: readonly Term[]]
  /** Among operands and items. */
  | readonly ["spread", Term]
  | readonly ["array", items: readonly Term[]]
  /** A null key spreads the value. A method is a `function`. */
  | readonly ["object", fields: readonly (readonly [key: Term | null, value: Term])[]]
  | readonly ["template", parts: readonly Term[]]
  | readonly ["function", Code]
  | readonly ["unary", operator: "-" | "+" | "!" | "~" | "typeof" | "void", Term]
  /** Any of JavaScript's that is no assignment, with `&&`, `||`, `??`, `,`, `in` and `instanceof`. */
  | readonly ["binary", operator: string, Term, Term]
  | readonly ["choose", condition: Term, yes: Term, no: Term]
  /** `operator` is what stands before the `=`, and may be empty. */
  | readonly ["assign", operator: string, Pattern, Term]
  | readonly ["update", operator: "++" | "--", isPrefix: boolean, Target]
  /** What has no description: `await`, `try`, a regular expression. `what` is a phrase such as "a try statement". */
  | readonly ["unknown", line: number, what: string];

/** How a captured value may vary. The guard checks it regardless. */
export type Stability =
  /** It has the same value in every run: an enum's member, or a constant with a literal type. It is compiled in. */
  | "literal"
  /** No code can assign it. */
  | "constant"
  | "variable";

export type Target =
  | readonly ["local", variable: number]
  /**
   * Anything from outside the outermost function: a variable, import or global, `this`, or a member of an enum, of a
   * namespace or of a standard object (`Math.sqrt`). `write` is -1 unless the code assigns it.
   */
  | readonly ["outer", name: string, read: number, write: number, Stability]
  | readonly ["get", line: number, object: Term, key: Term]
  /** `key` is `#name`, a space, and something that tells its class from others. `write` is -1 for a method. */
  | readonly ["private", line: number, object: Term, key: string, read: number, write: number];

export type Pattern =
  | Target
  /** Null is a gap. The last may be a `spread`. */
  | readonly ["items", readonly (Pattern | null)[]]
  /** A null key takes the rest. */
  | readonly ["fields", readonly (readonly [key: Term | null, Pattern])[]]
  | readonly ["default", Pattern, Term]
  | readonly ["spread", Pattern];

/** A statement. The second item of each is its line. */
export type Command =
  | readonly ["do", number, Term]
  /** `let` or `const`. A `var` is an assignment. */
  | readonly ["let", number, Pattern, Term]
  /** Gives `this` a field, without regard to setters. `key` is a name, or the key of a `private`. */
  | readonly ["define", number, key: string, Term]
  | readonly ["block", number, readonly Command[]]
  | readonly ["if", number, Term, yes: readonly Command[], no: readonly Command[]]
  /** `for`, `while` or `do`. */
  | readonly ["loop", number, Repetition]
  /** `for…of` */
  | readonly ["each", number, Pattern, declares: boolean, list: Term, body: readonly Command[]]
  /** A null test is `default`. */
  | readonly ["switch", number, Term, clauses: readonly (readonly [test: Term | null, readonly Command[]])[]]
  | readonly ["label", number, name: string, Command]
  /** Without a label, `label` is empty. */
  | readonly ["break" | "continue", number, label: string]
  | readonly ["return", number, Term]
  /** `link` runs the statement as written, given the values of `uses`: the `local`s, and any `this`, that it mentions. */
  | readonly ["throw", number, link: number, uses: readonly Term[]];

export interface Repetition {
  readonly start: readonly Command[];
  readonly test: Term | null;
  readonly next: Term | null;
  readonly testsLast: boolean;
  readonly body: readonly Command[];
}

export function literalOf(value: unknown): Literal {
  if (value === undefined || value === null) return [value === null ? "null" : "undefined"];
  if (typeof value === "boolean") return ["boolean", value];
  return [typeof value as "number" | "bigint" | "string", Object.is(value, -0) ? "-0" : String(value)];
}

export function valueOfLiteral([type, text]: Literal): unknown {
  return type === "number" ? Number(text) : type === "bigint" ? BigInt(text) : type === "null" ? null : text;
}
