// Values made from the source, in place of those that a run would have.
import type ts from "typescript";
import type { Trait } from "../../runtime/compiled/variant";
import type { Callable } from "../analyze/functions";
import { contains } from "../analyze/syntax";

export type Primitive = number | boolean | bigint | string | undefined | null;

export type Value = Primitive | StandIn | Guess;

/** Large enough not to be taken for the length of a short list, and an integer, as it may be a subscript. */
export const PLAUSIBLE_NUMBER = 100;

export interface Parts {
  /** Is asked once for each key. `ABSENT` where the object has no such field of its own. */
  readonly field?: (key: string) => Value | typeof ABSENT;
  readonly keys?: () => readonly string[];
  readonly prototype?: () => StandIn | undefined;
  /** For a function or class of the program's. */
  readonly closure?: Closure;
  /** For a function that is not known, its result. */
  readonly result?: { readonly value: Primitive };
  /** The class of an instance. */
  readonly type?: ts.ClassLikeDeclaration;
}

export interface Closure {
  readonly node: Callable;
  readonly environment: Environment;
}

export const ABSENT = Symbol("absent");

/** An object or function, whose fields are made when they are first read. */
export class StandIn {
  private readonly fields = new Map<string, Value | typeof ABSENT>();

  constructor(
    readonly trait: Trait,
    readonly parts: Parts = {},
  ) {}

  get(key: string): Value | typeof ABSENT {
    // The first entry ends a circular definition.
    if (!this.fields.has(key)) this.fields.set(key, ABSENT).set(key, this.parts.field ? this.parts.field(key) : ABSENT);
    const own = this.fields.get(key);
    const prototype = own === ABSENT ? this.parts.prototype?.() : undefined;
    return prototype === undefined ? own : prototype.get(key);
  }
}

/** A value that the source does not settle. `note` says what was chosen, if the answer may depend on it. */
export class Guess {
  constructor(
    readonly value: Primitive | StandIn,
    readonly note?: string,
  ) {}
}

export const plain = (value: Value): Primitive | StandIn => (value instanceof Guess ? value.value : value);

export const guessed = (value: Value, note?: string): Guess =>
  new Guess(plain(value), note ?? (value instanceof Guess ? value.note : undefined));

export const recordOf = (trait: Trait, fields: Readonly<Record<string, Value>>): StandIn =>
  new StandIn(trait, { field: key => (Object.hasOwn(fields, key) ? fields[key] : ABSENT) });

export function fieldOf(object: Value, key: string): Value | typeof ABSENT {
  const owner = plain(object);
  const value = owner instanceof StandIn ? owner.get(key) : ABSENT;
  return object instanceof Guess && object.note !== undefined && value !== ABSENT ? guessed(value, object.note) : value;
}

export const orUndefined = (value: Value | typeof ABSENT): Value => (value === ABSENT ? undefined : value);

/** `trait` is "list", or that of a typed array. */
export function listOf(trait: Trait, length: Value, item: (position: number) => Value): StandIn {
  const count = Number(plain(length));
  return new StandIn(trait, {
    field(key) {
      if (key === "length") return length;
      if (/^\d+$/.test(key)) return Number(key) < count ? item(Number(key)) : ABSENT;
      return key in Array.prototype || key === "set" ? new StandIn(`builtin Array.prototype.${key}`) : ABSENT;
    },
  });
}

/** The variables of one call of `scope`; without one, all the others. */
export class Environment {
  private readonly values = new Map<ts.Node, Value | typeof ABSENT>();
  readonly depth: number;

  constructor(
    readonly scope?: ts.Node,
    readonly outer?: Environment,
    /** Undefined where the call is not known. */
    readonly operands?: readonly (() => Value)[],
    readonly receiver?: () => Value,
    caller?: Environment,
  ) {
    this.depth = Math.max(outer?.depth ?? -1, caller?.depth ?? -1) + 1;
  }

  /** The environment that a declaration belongs to. */
  of(node: ts.Node): Environment {
    const isOwn = this.scope === undefined || (node !== this.scope && contains(this.scope, node));
    return isOwn ? this : this.outer!.of(node);
  }

  /** `ABSENT` while `make` runs, which ends a circular definition. */
  remember(node: ts.Node, make: () => Value): Value | typeof ABSENT {
    if (!this.values.has(node)) this.values.set(node, ABSENT).set(node, make());
    return this.values.get(node);
  }
}
