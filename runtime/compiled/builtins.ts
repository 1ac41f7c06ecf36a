// The functions that the specialiser knows by identity, with the names that it knows them by.
import { TYPED_ARRAYS } from "../memory/dtype";
import { at } from "../model/control";
import { overall } from "../model/overall";
import { processCount, processId } from "../model/world";
import { random, randomNormal } from "../random/random";

const DISTINCT_TYPES = Object.fromEntries(Object.entries(TYPED_ARRAYS).filter(([dtype]) => dtype !== "bool"));

/** By constructor's name. */
export const TYPED_ARRAY_TYPES: ReadonlyMap<string, string> = new Map([
  ...Object.entries(DISTINCT_TYPES).map(([type, { name }]) => [name, type] as const),
  [Uint8ClampedArray.name, "clamped"],
]);

/** The functions among these keys that are still the engine's: one that a program has put in their place has another name. */
function membersOf(owner: object, prefix: string, keys = Object.getOwnPropertyNames(owner)): [unknown, string][] {
  return keys.flatMap((key): [unknown, string][] => {
    const value: unknown = Object.getOwnPropertyDescriptor(owner, key)?.value;
    return typeof value === "function" && value.name === key && !Object.hasOwn(value, "prototype")
      ? [[value, `${prefix}.${key}`]]
      : [];
  });
}

const TypedArray = Object.getPrototypeOf(Int8Array) as { prototype: object };

export const BUILTINS: ReadonlyMap<unknown, string> = new Map([
  ...Object.entries({
    overall,
    at,
    processId,
    processCount,
    random,
    randomNormal,
    Number,
    Boolean,
    BigInt,
    Array,
    isNaN,
    isFinite,
  }).map(([name, value]): [unknown, string] => [value, name]),
  ...[...TYPED_ARRAY_TYPES].map(([name, type]): [unknown, string] => [
    globalThis[name as "Int8Array"],
    `typed:${type}`,
  ]),
  ...membersOf(Math, "Math"),
  ...membersOf(Number, "Number", ["isNaN", "isFinite", "isInteger", "isSafeInteger"]),
  ...membersOf(BigInt, "BigInt", ["asIntN", "asUintN"]),
  ...membersOf(Object, "Object", ["keys", "values", "entries"]),
  ...membersOf(Array, "Array", ["from", "of", "isArray"]),
  ...membersOf(TypedArray, "typed", ["from", "of"]),
  ...membersOf(Array.prototype, "Array.prototype"),
  ...membersOf(TypedArray.prototype, "Array.prototype"),
]);
