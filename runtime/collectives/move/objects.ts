// Object elements are cloned one by one, so that which of them share an object never depends on the layout.
import { collectiveErrors } from "../../errors/collectives";
import { host } from "../../host";
import { world } from "../../model/world";

const isPlain = (value: unknown): boolean =>
  value === null || (typeof value !== "object" && typeof value !== "function" && typeof value !== "symbol");

/** A primitive as it is, anything else as bytes. */
export function freeze(value: unknown): unknown {
  try {
    return isPlain(value) ? value : host.serialize(value);
  } catch (cause) {
    throw collectiveErrors.NOT_CLONEABLE(
      { process: world.transport.id, reason: cause instanceof Error ? cause.message : cause },
      { cause },
    );
  }
}

export function thaw(frozen: unknown): unknown {
  return isPlain(frozen) ? frozen : host.deserialize(frozen as Uint8Array);
}
