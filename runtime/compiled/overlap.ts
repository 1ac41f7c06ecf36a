// Whether a kernel's arrays overlap, so that it must keep the source's order.
import type { TypedArray } from "../memory/dtype";
import type { DistArray } from "../model/array";
import { membersOf } from "./plan";
import type { KernelReference } from "./variant";

export class Overlaps {
  /** Each written reference, followed by one that it must lie apart from. */
  private readonly pairs: readonly KernelReference[];

  constructor(references: readonly KernelReference[]) {
    const inHeap = references.filter(isInHeap);
    this.pairs = inHeap
      .filter(own => own.written)
      .flatMap(own =>
        inHeap.flatMap(other => (other.array !== own.array || own.form === "family" ? [own, other] : [])),
      );
  }

  areIn(inputs: readonly unknown[]): boolean {
    const { pairs } = this;
    for (let k = 0; k < pairs.length; k += 2) {
      const own = pairs[k];
      const other = pairs[k + 1];
      const a = inputs[own.array] as DistArray;
      const b = inputs[other.array] as DistArray;
      if (
        own.form === "array" && other.form === "array"
          ? a.storage === b.storage && mayOverlap(a, b)
          : othersOverlap(own, a, other, b)
      )
        return true;
    }
    return false;
  }
}

const isInHeap = ({ form }: KernelReference): boolean => form === "array" || form === "family" || form === "view";

function othersOverlap(first: KernelReference, a: unknown, second: KernelReference, b: unknown): boolean {
  if (first.form === "view" || second.form === "view") {
    const [own, others] = [bytesOf(first, a), bytesOf(second, b)];
    return own.some(([low, high]) => others.some(([otherLow, otherHigh]) => low < otherHigh && otherLow < high));
  }
  const byStorage = new Map<object, DistArray[]>();
  for (const array of membersOf(a))
    if (!byStorage.get(array.storage)?.push(array)) byStorage.set(array.storage, [array]);
  // Within a family, a kernel allows for one array being there twice.
  return membersOf(b).some(array =>
    byStorage.get(array.storage)?.some(other => (a !== b || other !== array) && mayOverlap(array, other)),
  );
}

function bytesOf({ form }: KernelReference, value: unknown): [number, number][] {
  const views =
    form === "view"
      ? [value as TypedArray]
      : membersOf(value).flatMap(({ storage }) => (storage.address < 0 ? [] : (storage.data as TypedArray)));
  return views.map(({ byteOffset, byteLength }) => [byteOffset, byteOffset + byteLength]);
}

/** Of two on one storage. */
function mayOverlap(a: DistArray, b: DistArray): boolean {
  const [lowA, highA] = offsetBounds(a);
  const [lowB, highB] = offsetBounds(b);
  return lowA <= highB && lowB <= highA;
}

/** The least and greatest offset that the array can reach, ghost cells included. */
function offsetBounds(array: DistArray): [number, number] {
  let low = array.offset;
  let high = array.offset;
  for (const axis of array.axes) {
    const runs = axis.range.localRuns();
    const last = runs.at(-1);
    if (last === undefined) return [Infinity, -Infinity];
    const from = axis.offsetOfSlot(runs[0].slot - axis.range.ghostLo);
    const to = axis.offsetOfSlot(last.slot + (last.count - 1) * last.slotStep + axis.range.ghostHi);
    low += Math.min(from, to);
    high += Math.max(from, to);
  }
  return [low, high];
}
