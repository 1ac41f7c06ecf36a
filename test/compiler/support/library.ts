// Ordinary code in a file of its own, which knows nothing of hpts, for loops to reach.
export const GAMMA = 1.4;
export const WEIGHTS = [0.25, 0.5, 0.25];
export enum Kind {
  Rock,
  Water,
  Air,
}

export let calls = 0;
export function counted(value: number): number {
  calls++;
  return value;
}
export const resetCalls = () => (calls = 0);

export function minmod(a: number, b: number): number {
  if (a * b <= 0) return 0;
  return Math.abs(a) < Math.abs(b) ? a : b;
}

/** Gives undefined for any other kind. */
export function speed(kind: Kind): number | undefined {
  switch (kind) {
    case Kind.Rock:
      return 5;
    case Kind.Water:
      return 7;
  }
}

export const scale = (value: number, by?: number, { offset = 0 }: { offset?: number } = {}) =>
  (by === undefined ? value : value * by) + offset;
export const total = (...values: number[]) => values.reduce((sum, value) => sum + value, 0);
export const power = (base: number, times: number): number => (times <= 0 ? 1 : base * power(base, times - 1));
export const compose = (f: (v: number) => number, g: (v: number) => number) => (v: number) => f(g(v));

export function ensure(holds: boolean, message: string): void {
  if (!holds) throw new RangeError(message);
}

export function firstAbove(values: ArrayLike<number>, limit: number): { at: number; value: number } | null {
  for (let at = 0; at < values.length; at++) if (values[at] > limit) return { at, value: values[at] };
  return null;
}

export class Vec {
  static readonly ZERO = new Vec(0, 0);
  static of = ({ x, y }: { x: number; y: number }) => new Vec(x, y);

  constructor(
    public x: number,
    public y = 1,
  ) {}

  get norm(): number {
    return Math.sqrt(this.x * this.x + this.y * this.y);
  }

  set norm(value: number) {
    this.x = value;
    this.y = 0;
  }

  plus(other: { x: number; y: number }): Vec {
    return new Vec(this.x + other.x, this.y + other.y);
  }

  static dot(a: { x: number; y: number }, b: { x: number; y: number }): number {
    return a.x * b.x + a.y * b.y;
  }
}

export class Heavy extends Vec {
  #mass = 2;

  override plus(other: { x: number; y: number }): Vec {
    this.#mass += 1;
    return super.plus({ x: other.x * this.#mass, y: other.y });
  }
}

export abstract class Law {
  abstract flux(u: number): number;

  twice(u: number): number {
    return this.flux(this.flux(u));
  }
}

export class Linear extends Law {
  constructor(public rate: number) {
    super();
  }

  flux(u: number): number {
    return this.rate * u;
  }
}

export class Burgers extends Law {
  flux(u: number): number {
    return 0.5 * u * u;
  }
}

export class Lcg {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  #advance(): number {
    return (this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0);
  }

  next(): number {
    return this.#advance() / 2 ** 32;
  }

  get state(): number {
    return this.#state;
  }
}

export class SplitMix {
  constructor(public state: bigint) {}

  next(): number {
    let z = (this.state = BigInt.asUintN(64, this.state + 0x9e3779b97f4a7c15n));
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    return Number(z >> 11n) / 2 ** 53;
  }
}

/** Two closures that share one variable. */
export function makeCounter(count: number) {
  return { next: () => (count += 2), peek: () => count };
}
