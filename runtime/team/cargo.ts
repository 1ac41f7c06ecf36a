// Prepares values to cross between threads. Left alone, structured cloning copies the whole buffer behind a typed
// array, which may be a process's entire heap, and copies it again for each receiver.
import { teamErrors } from "../errors/team";
import { sharedBuffer } from "../transport/threads/mailboxes";

/** Smaller arrays are cheaper to clone than to share. */
const SHARED_FROM_BYTES = 64 << 10;

/** Copies each large typed array once, into memory that all processes read. */
export function packArguments(what: string, args: readonly unknown[]): { args: unknown[]; sharedBytes: number } {
  let sharedBytes = 0;
  const packed = replaceViews(what, args, view => {
    if (view.byteLength < SHARED_FROM_BYTES) return copyInto(new ArrayBuffer(view.byteLength), view);
    sharedBytes += view.byteLength;
    return copyInto(sharedBuffer(view.byteLength), view);
  });
  return { args: packed as unknown[], sharedBytes };
}

/** Copies each typed array once, into a buffer that can be transferred. */
export function packResult(what: string, result: unknown): { value: unknown; transfer: ArrayBuffer[] } {
  const transfer: ArrayBuffer[] = [];
  const value = replaceViews(what, result, view =>
    copyInto(transfer[transfer.push(new ArrayBuffer(view.byteLength)) - 1], view),
  );
  return { value, transfer };
}

/** Runs `send`, and explains a value that cannot be cloned. */
export function cloning<T>(what: string, send: () => T): T {
  try {
    return send();
  } catch (cause) {
    if ((cause as Error).name !== "DataCloneError") throw cause;
    throw teamErrors.NOT_CLONEABLE(
      { what, problem: (cause as Error).message.replace(/\s+/g, " ").replace(/\.$/, "").slice(-120) },
      { cause },
    );
  }
}

const ballast = new WeakMap<object, ArrayBuffer>();

/**
 * V8 leaves shared memory out of its count, so dropped buffers would pile up, and the application must not be stopped for
 * a full collection. An untouched plain buffer that lives as long as `holder` is counted in their stead, and costs nothing.
 */
export function weighDown(holder: object, sharedBytes: number): void {
  if (sharedBytes > 0) ballast.set(holder, new ArrayBuffer(Math.min(sharedBytes, 1 << 28)));
}

function copyInto(buffer: ArrayBufferLike, view: ArrayBufferView): ArrayBufferView {
  new Uint8Array(buffer).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
  // By its tag, as a subclass such as Buffer has another constructor and would not survive cloning anyway.
  return new globalThis[(view as Uint8Array)[Symbol.toStringTag]](buffer);
}

/** By tag, which holds for another realm's objects too. */
const is = <T extends object>(value: object, tag: string): value is T =>
  Object.prototype.toString.call(value) === `[object ${tag}]`;

/** By shape, since a page's own bundle has no arrays, and a team's module may bring another copy of hpts. */
const isDistributed = (value: object): boolean => "storage" in value && "rng" in value && "section" in value;

/** A copy of `root` with its views replaced. Views of memory that is already shared stay as they are. */
function replaceViews(what: string, root: unknown, replace: (view: ArrayBufferView) => ArrayBufferView): unknown {
  const copies = new Map<object, unknown>();
  const remember = <T>(value: object, copy: T): T => (copies.set(value, copy), copy);
  const visit = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (copies.has(value)) return copies.get(value);
    if (isDistributed(value))
      throw teamErrors.NOT_CLONEABLE({
        what,
        problem: `it holds a ${value}, whose elements are spread over the processes`,
      });
    if (ArrayBuffer.isView(value))
      return is(value.buffer, "SharedArrayBuffer") ? value : remember(value, replace(value));
    if (Array.isArray(value)) {
      const copy = remember(value, value.slice());
      for (let k = 0; k < copy.length; k++) if (typeof copy[k] === "object") copy[k] = visit(copy[k]);
      return copy;
    }
    if (is<Map<unknown, unknown>>(value, "Map")) {
      const copy = remember(value, new Map());
      for (const [key, item] of value) copy.set(visit(key), visit(item));
      return copy;
    }
    if (is<Set<unknown>>(value, "Set")) {
      const copy = remember(value, new Set());
      for (const item of value) copy.add(visit(item));
      return copy;
    }
    if (!is(value, "Object")) return value;
    const copy: Record<string, unknown> = remember(value, { ...value });
    for (const key of Object.keys(copy)) copy[key] = visit(copy[key]);
    return copy;
  };
  return visit(root);
}
