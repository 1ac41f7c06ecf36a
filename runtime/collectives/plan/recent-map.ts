/** Values that share a key are searched in turn, so only the latest few are kept. */
const MAX_COLLISIONS = 8;
/** Keys stay small integers, which a Map neither boxes nor hashes slowly. */
const KEY_MASK = 0x3fffffff;

/** A hash table that keeps the `capacity` values used last, and never more than twice as many. */
export class RecentMap<Value> {
  private young = new Map<number, Value[]>();
  private old = new Map<number, Value[]>();
  private added = 0;

  constructor(private readonly capacity: number) {}

  find<Query>(key: number, matches: (value: Value, query: Query) => boolean, query: Query): Value | undefined {
    const candidates = this.young.get(key & KEY_MASK);
    if (candidates !== undefined)
      for (let k = 0; k < candidates.length; k++) if (matches(candidates[k], query)) return candidates[k];
    for (const value of this.old.get(key & KEY_MASK) ?? []) if (matches(value, query)) return this.add(key, value);
    return undefined;
  }

  add(key: number, value: Value): Value {
    if (++this.added > this.capacity) [this.old, this.young, this.added] = [this.young, new Map(), 1];
    this.young.set(key & KEY_MASK, [value, ...(this.young.get(key & KEY_MASK)?.slice(0, MAX_COLLISIONS - 1) ?? [])]);
    return value;
  }
}
