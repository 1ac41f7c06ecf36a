// What kind of thing a value is, and what its fields hold, found without running any of the program's code.
import { host } from "../host";
import { heapBuffer } from "../memory/heap";
import { DistArray } from "../model/array";
import { Group } from "../model/group";
import { Location } from "../model/location";
import { Header, Range } from "../model/range";
import { BUILTINS, TYPED_ARRAY_TYPES } from "./builtins";
import { Refusal } from "./refusal";
import type { Trait } from "./variant";

/** A value of the guard's own, which knows its trait. */
export class Marked {
  constructor(readonly trait: Trait) {}
}

export class Accessor extends Marked {
  constructor(
    readonly get: unknown,
    readonly set: unknown,
  ) {
    super("accessor");
  }
}

export const THROWS = new Marked("throws");
const PROXY = new Marked("opaque a Proxy");

/** Traits are compared on every entry to a nest, so they are made once. */
function interned(make: (key: string) => Trait): (key: string) => Trait {
  const known = new Map<string, Trait>();
  return key => known.get(key) ?? known.set(key, make(key)).get(key)!;
}

const ARRAY_TRAITS: ((dtype: string) => Trait)[] = [];
const [typedTrait, viewTrait] = ["typed", "view"].map(form =>
  interned(tag => (TYPED_ARRAY_TYPES.has(tag) ? `${form} ${TYPED_ARRAY_TYPES.get(tag)}` : `opaque a ${tag}`)),
);
const builtinTrait = interned(name => `builtin ${name}`);

export function traitOf(value: unknown): Trait {
  if (typeof value !== "object" && typeof value !== "function")
    return typeof value === "symbol" ? "opaque a symbol" : typeof value;
  if (value === null) return "null";
  if (DistArray.is(value)) {
    const rank = value.axes.length;
    return (ARRAY_TRAITS[rank] ??= interned(dtype => `array ${dtype} ${rank}`))(value.dtype);
  }
  if (BUILTINS.has(value)) return builtinTrait(BUILTINS.get(value)!);
  // Even `instanceof` would run a proxy's code.
  if (host.isProxy(value)) return PROXY.trait;
  if (typeof value === "function") return "function";
  if (value instanceof Marked) return value.trait;
  if (value instanceof Header) return "header";
  if (value instanceof Range) return "range";
  if (ArrayBuffer.isView(value))
    return (value.buffer === heapBuffer() ? viewTrait : typedTrait)((value as Int8Array)[Symbol.toStringTag]);
  if (Array.isArray(value))
    return Object.getPrototypeOf(value) === Array.prototype ? "list" : "opaque an instance of a subclass of Array";
  if (value instanceof Location) return "location";
  if (value instanceof Group) return "group";
  return value instanceof Promise ? "opaque a promise" : value === globalThis ? "opaque the global object" : "object";
}

/** `object[key]`, or its `Accessor`. The object itself is known not to be a proxy. */
export function fieldOf(object: object, key: PropertyKey): unknown {
  for (let owner: object | null = object; owner !== null; owner = Object.getPrototypeOf(owner) as object | null) {
    if (owner !== object && host.isProxy(owner)) return PROXY;
    const property = Object.getOwnPropertyDescriptor(owner, key);
    if (property !== undefined) return "value" in property ? property.value : new Accessor(property.get, property.set);
  }
  return undefined;
}

export const isWritable = (object: object, key: PropertyKey): boolean =>
  Object.getOwnPropertyDescriptor(object, key)?.writable === true;

/** `object[key]` if reading it runs no code; otherwise undefined. */
export function peek(object: unknown, key: PropertyKey): unknown {
  const isObject = (typeof object === "object" && object !== null) || typeof object === "function";
  const value = isObject && !host.isProxy(object) ? fieldOf(object, key) : undefined;
  return value instanceof Marked ? undefined : value;
}

/** For output of version 1. A getter or a proxy could give a new value on each read, so it cannot be read once for a whole nest. */
export function field(object: unknown, key: PropertyKey): unknown {
  const value = host.isProxy(object)
    ? PROXY
    : ArrayBuffer.isView(object)
      ? undefined
      : fieldOf(Object(object) as object, key);
  if (value instanceof Marked) throw new Refusal(`${String(key)} is a getter, or a field of a Proxy`);
  return (object as Record<PropertyKey, unknown>)[key];
}
