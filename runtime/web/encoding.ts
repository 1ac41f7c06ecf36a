// Writes a value that has been cloned as bytes, and reads it back: JSON, a zero, then the contents of its buffers.
// Whatever JSON cannot hold is a list that starts with its type. Objects are numbered in the order in which they are met.

type Written = string | number | boolean | null | Written[];
type Constructors = Record<string, new (...parts: unknown[]) => object>;

/** Each is made from one primitive. */
const BOXES = ["Boolean", "Number", "String", "BigInt", "Date"];

export function encode(root: unknown): Uint8Array {
  const numbers = new Map<object, number>();
  const buffers: Uint8Array[] = [];

  function write(value: unknown): Written {
    if (Object.is(value, -0)) return ["number", "-0"];
    if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
      return value as Written;
    if (typeof value !== "object") return [typeof value, `${value}`];
    if (numbers.has(value)) return ["seen", numbers.get(value)!];
    numbers.set(value, numbers.size);
    const type = Object.prototype.toString.call(value).slice(8, -1);
    const written: Written[] = [type];
    if (Array.isArray(value))
      for (let k = 0; k < value.length; k++) written.push(k in value ? write(value[k]) : ["hole"]);
    else if (type === "ArrayBuffer")
      written.push(buffers[buffers.push(new Uint8Array(value as ArrayBuffer)) - 1].length);
    else for (const part of partsOf(value, type)) written.push(write(part));
    return written;
  }

  const pieces = [new TextEncoder().encode(`${JSON.stringify(write(root))}\0`), ...buffers];
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return bytes;
}

function partsOf(value: object, type: string): Iterable<unknown> {
  if (type === "Object") return Object.entries(value).flat();
  if (value instanceof Map) return [...value].flat();
  if (value instanceof Set) return value;
  if (value instanceof RegExp) return [value.source, value.flags];
  if (ArrayBuffer.isView(value))
    return [value.buffer, value.byteOffset, (value as Uint8Array).length ?? value.byteLength];
  if (BOXES.includes(type)) return [value.valueOf()];
  // Cloning has left only the standard classes of errors.
  if (type === "Error") {
    const { name, message, stack, cause } = value as Error;
    return [name, message, "stack", stack, ...("cause" in value ? ["cause", cause] : [])];
  }
  throw new Error(`a ${type} cannot be sent as bytes`);
}

export function decode(bytes: Uint8Array): unknown {
  const made: unknown[] = [];
  const classes = globalThis as unknown as Constructors;
  let at = bytes.indexOf(0) + 1;

  function read(written: Written): unknown {
    if (!Array.isArray(written)) return written;
    const [type, first, second] = written as [string, never, never];
    if (type === "undefined") return undefined;
    if (type === "number") return Number(first);
    if (type === "bigint") return BigInt(first);
    if (type === "seen") return made[first];
    // A container is known before its parts are read, as they may refer to it.
    const number = made.push(undefined) - 1;
    if (type === "ArrayBuffer") return (made[number] = bytes.slice(at, (at += first as number)).buffer);
    if (type === "Array") {
      const list = (made[number] = [] as unknown[]);
      for (let k = 1; k < written.length; k++)
        if (isHole(written[k])) list.length++;
        else list.push(read(written[k]));
      return list;
    }
    if (type === "Set") {
      const set = (made[number] = new Set());
      for (let k = 1; k < written.length; k++) set.add(read(written[k]));
      return set;
    }
    if (type === "Object" || type === "Map" || type === "Error") {
      const isError = type === "Error";
      const object = (made[number] = isError ? new classes[first](second) : new classes[type]());
      for (let k = isError ? 3 : 1; k < written.length; k += 2) {
        const key = read(written[k]) as string;
        const value = read(written[k + 1]);
        if (object instanceof Map) object.set(key, value);
        else if (!isError && key !== "__proto__") (object as Record<string, unknown>)[key] = value;
        else Object.defineProperty(object, key, { value, enumerable: !isError, writable: true, configurable: true });
      }
      return object;
    }
    const parts = written.slice(1).map(read);
    return (made[number] = type === "BigInt" ? Object(parts[0]) : new classes[type](...parts));
  }

  return read(JSON.parse(new TextDecoder().decode(bytes.subarray(0, at - 1))) as Written);
}

const isHole = (written: Written): boolean => Array.isArray(written) && written[0] === "hole";
