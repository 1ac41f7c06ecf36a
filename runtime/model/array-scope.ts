// Frees arrays without waiting for the collector. The compiler sees to it that an array which a scope owns can be
// reached only through the variables that `sweep` is given. Emitted code calls these methods, so they must not change.
import { host } from "../host";
import type { Storage } from "../memory/storage";
import { DistArray } from "./array";

/** The arrays that one call of a function has made. Values are arrays, or literals that have arrays as members. */
export class ArrayScope {
  private readonly owned = new Map<Storage, DistArray>();
  /** What a helper may hand back, but others can reach too. */
  private foreign: WeakSet<object> | undefined = undefined;
  private members: WeakMap<object, DistArray[]> | undefined = undefined;

  constructor(private readonly frees: boolean) {}

  /** Takes over a call's result, in which each array is new or was lent. */
  adopt<T>(result: T): T {
    if (!this.frees || this.foreign?.has(result as object)) return result;
    if (!(result instanceof DistArray)) this.bundle(result);
    for (const array of this.arraysIn(result))
      if (!this.owned.has(array.storage) && !this.foreign?.has(array.storage)) this.owned.set(array.storage, array);
    return result;
  }

  /** An argument that the helper may return. */
  lend<T>(value: T): T {
    return value instanceof DistArray && !this.owned.has(value.storage) ? this.keep(value) : value;
  }

  /** Notes a literal's arrays, so that a variable which holds it holds them. */
  bundle<T>(literal: T): T {
    if (typeof literal === "object" && literal !== null) {
      const arrays = Object.values(literal).filter(member => member instanceof DistArray);
      (this.members ??= new WeakMap()).set(literal, arrays);
    }
    return literal;
  }

  /** A value that goes where the compiler cannot follow it is left to the collector. */
  keep<T>(value: T): T {
    if (Object(value) !== value) return value;
    const foreign = (this.foreign ??= new WeakSet()).add(value as object);
    for (const { storage } of this.arraysIn(value)) {
      this.owned.delete(storage);
      foreign.add(storage);
    }
    return value;
  }

  keepAll(): void {
    for (const array of this.owned.values()) this.keep(array);
  }

  /** Frees all but what these values hold. */
  sweep(...live: unknown[]): void {
    for (const [storage, array] of this.owned) {
      if (live.some(value => this.arraysIn(value).some(held => held.storage === storage))) continue;
      this.owned.delete(storage);
      array[Symbol.dispose]();
    }
  }

  private arraysIn(value: unknown): readonly DistArray[] {
    return value instanceof DistArray ? [value] : (this.members?.get(value as object) ?? []);
  }
}

let frees: boolean | undefined;

/** Whether to act on the compiler's proofs that memory is dead. */
export const freesEarly = (): boolean => (frees ??= host.setting("HPTS_TIER") !== "library");

/** One whose proofs do not hold frees nothing. */
export const arrayScope = (isProved = true): ArrayScope => new ArrayScope(isProved && freesEarly());
