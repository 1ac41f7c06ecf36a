/** Why a guard sends a nest to a slower tier. It never reaches the program, so it carries no stack. */
export class Refusal {
  constructor(readonly message: string) {}
}

/** A field of a captured object. A getter could give a new value on each read, so it cannot be read once for a whole nest. */
export function field(object: unknown, key: PropertyKey): unknown {
  if (typeof key !== "number") {
    for (let owner = object; owner !== null; owner = Object.getPrototypeOf(owner)) {
      const property = Object.getOwnPropertyDescriptor(owner, key);
      if (property === undefined) continue;
      if ("value" in property || ArrayBuffer.isView(object)) break;
      throw new Refusal(`${String(key)} is a getter`);
    }
  }
  return (object as Record<PropertyKey, unknown>)[key];
}
