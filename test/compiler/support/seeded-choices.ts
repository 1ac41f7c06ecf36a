/** The random choices of a generator, from a seed. */
export class Choices {
  constructor(private state: number) {}

  random(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  chance = (share: number) => this.random() < share;
  below = (limit: number) => Math.floor(this.random() * limit);
  pick = <T>(items: readonly T[]) => items[this.below(items.length)];
  /** The result of one of the functions. */
  either = <T>(...ways: (() => T)[]) => this.pick(ways)();
}
