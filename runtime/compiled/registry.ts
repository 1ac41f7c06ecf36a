// Where emitted code registers its functions. A time loop may make new callbacks in each step, and a WeakMap's entries are slow
// to add and to collect, so each function gets a private field instead, which no other code can see.
import { REGISTRY } from "./description";
import type { Described } from "./description";

interface Registry {
  has(target: object): boolean;
  get(target: object): Described | undefined;
  /** Once for each target. */
  set(target: object, entry: Described): unknown;
}

/** An engine may refuse to add a private field to these. */
const sealed = new WeakMap<object, Described>();

/** A subclass adds its fields to whatever this constructor returns. */
class Borrowed {
  constructor(target: object) {
    return target;
  }
}

class Stamped extends Borrowed {
  readonly #entry: Described;

  private constructor(target: object, entry: Described) {
    super(target);
    this.#entry = entry;
  }

  static readonly registry: Registry = {
    has: target => #entry in target || sealed.has(target),
    get: target => (#entry in target ? target.#entry : sealed.get(target)),
    set: (target, entry) => (Object.isExtensible(target) ? new Stamped(target, entry) : sealed.set(target, entry)),
  };
}

export const registry: Registry = ((globalThis as Record<symbol, Registry | undefined>)[Symbol.for(REGISTRY)] ??=
  Stamped.registry);
