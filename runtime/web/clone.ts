// Structured clone to and from bytes, which a browser offers only asynchronously.
import { packResult } from "../team/cargo";
import { encode } from "./encoding";

/** The browser's own clone decides what may travel, and turns instances into plain objects. */
export function serialize(value: unknown): Uint8Array {
  const { value: packed, transfer } = packResult("A value", value);
  return encode(structuredClone(packed, { transfer }));
}

/** For cloned values. Maps and sets must be in the same order. */
export function equal(a: unknown, b: unknown, assumed = new Map<unknown, unknown>()): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return Object.is(a, b);
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (assumed.get(a) === b) return true;
  assumed.set(a, b);
  const [ours, theirs] = [a, b].map(contentsOf) as Record<string, unknown>[];
  const keys = Object.keys(ours);
  return (
    keys.length === Object.keys(theirs).length &&
    keys.every(key => Object.hasOwn(theirs, key) && equal(ours[key], theirs[key], assumed))
  );
}

function contentsOf(value: object): object {
  if (value instanceof Map || value instanceof Set) return [...value];
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (value instanceof RegExp || value instanceof Error) return [String(value)];
  const primitive: unknown = Object.getPrototypeOf(value)?.valueOf.call(value) ?? value;
  return primitive === value ? value : [primitive];
}
