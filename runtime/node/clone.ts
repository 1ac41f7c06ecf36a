// Structured clone to and from bytes.
import type * as v8 from "node:v8";

const engine = (): typeof v8 => process.getBuiltinModule("node:v8") as typeof v8;

export function serialize(value: unknown): Uint8Array {
  return engine().serialize(value);
}

export function deserialize(bytes: Uint8Array): unknown {
  const reader = new (engine().DefaultDeserializer)(bytes) as v8.Deserializer & { _readHostObject(): ArrayBufferView };
  const readView = reader._readHostObject.bind(reader);
  // Node's typed arrays would be windows on the message; each gets a buffer of its own instead.
  reader._readHostObject = () => {
    const view = readView();
    const { buffer } = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
    return Buffer.isBuffer(view)
      ? Buffer.from(buffer)
      : new (view.constructor as new (buffer: ArrayBuffer) => ArrayBufferView)(buffer);
  };
  reader.readHeader();
  return reader.readValue();
}
