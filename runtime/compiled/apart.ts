// Whether what a kernel writes lies apart from all else that it uses. It keeps fields in variables and works on copies of
// arrays, so it would not see a change made under another name.
import { DistArray } from "../model/array";
import { Column } from "./columns";
import type { Claim } from "./variant";

/** Part of an object: of a buffer by bytes, of an array by indices. */
interface Extent {
  readonly low: number;
  readonly high: number;
  readonly written: boolean;
}

class Extents {
  private readonly byOwner = new Map<unknown, Extent[]>();
  private readonly names = new Map<string, number>();

  add(owner: unknown, key: string | undefined, written: boolean): void {
    if (typeof owner === "symbol") return;
    const index = key === undefined || /^\d+$/.test(key) ? Number(key ?? 0) : this.placeOf(key);
    if (!ArrayBuffer.isView(owner) || index < 0)
      return this.push(owner, { low: index, high: key === undefined ? Infinity : index + 1, written });
    const size = (owner as Int8Array).BYTES_PER_ELEMENT;
    const low = owner.byteOffset + index * size;
    this.push(owner.buffer, { low, high: low + (key === undefined ? owner.byteLength : size), written });
  }

  private placeOf(name: string): number {
    if (!this.names.has(name)) this.names.set(name, -1 - this.names.size);
    return this.names.get(name)!;
  }

  private push(owner: unknown, extent: Extent): void {
    if (extent.low < extent.high && !this.byOwner.get(owner)?.push(extent)) this.byOwner.set(owner, [extent]);
  }

  areApart(): boolean {
    for (const extents of this.byOwner.values()) {
      let used = -Infinity;
      let changed = -Infinity;
      for (const { low, high, written } of extents.length > 1 ? extents.sort((a, b) => a.low - b.low) : []) {
        if (low < (written ? used : changed)) return false;
        used = Math.max(used, high);
        if (written) changed = Math.max(changed, high);
      }
    }
    return true;
  }
}

export function areApart(claims: readonly Claim[], values: readonly unknown[]): boolean {
  // Distributed arrays that only overlap get a general kernel; one that is there twice deserves a dense one of its own.
  let onlyArrays = true;
  let hasOutsider = false;
  let writesOthers = false;
  for (let k = 0; k < claims.length; k++) {
    const { slot, written } = claims[k];
    const value = values[slot];
    if (!(value instanceof DistArray)) {
      onlyArrays = false;
      writesOthers ||= written;
      continue;
    }
    hasOutsider ||= value.storage.start < 0;
    for (let other = 0; written && other < claims.length; other++)
      if (other !== k && values[claims[other].slot] === value) return false;
  }
  if (onlyArrays || (!writesOthers && !hasOutsider)) return true;

  const extents = new Extents();
  const storages = new Map<unknown, boolean>();
  for (const { slot, key, written } of claims) {
    const value = values[slot];
    if (value instanceof Column)
      for (const owner of value.provenance.owners) extents.add(owner, value.provenance.key, written);
    else if (!(value instanceof DistArray)) extents.add(value, key, written);
    else if (value.storage.start < 0)
      storages.set(value.storage.data, written || storages.get(value.storage.data) === true);
  }
  for (const [data, written] of storages) extents.add(data, undefined, written);
  return extents.areApart();
}
