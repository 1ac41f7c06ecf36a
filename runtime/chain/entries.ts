// What a chain holds. Lists of numbers have one for each direction, and intervals include both ends.
import type { Storage } from "../memory/storage";
import type { Charge } from "../observe/observer";

/** The points of a loop, as cells of an array that it writes. */
export interface Extent {
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** Whether a point may depend on earlier ones. None of those lies further along in any direction. */
  readonly isOrdered: boolean;
}

/** The point `p` may use the cells from `p + low` to `p + high`. */
export interface Reach {
  readonly writes: boolean;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface LoopEntry {
  readonly kind: "loop";
  readonly extent: Extent;
  readonly storages: readonly Storage[];
  /** One for each of `storages`. */
  readonly reaches: readonly Reach[];
  readonly charge: Charge | undefined;
  /** See `Starter`. */
  readonly isLight?: boolean;
  /** Narrows the next `run`, in one direction, to the points in a part of its extent. False if there are none. */
  select(direction: number, low: number, high: number): boolean;
  run(): void;
  /** Called once it will not run again. */
  release(): void;
}

/** A side of an array that a halo exchange uses: it writes the cells beyond `edge`, and reads `width` from `edge` inward. */
export interface Border {
  readonly direction: number;
  readonly side: "low" | "high";
  readonly edge: number;
  readonly width: number;
}

export interface ExchangeEntry {
  readonly kind: "exchange";
  readonly storages: readonly [Storage];
  readonly borders: readonly Border[];
  readonly charge: Charge | undefined;
  /** Returns false if a neighbour made its side of the exchange outside any chain. */
  run(): boolean;
}

export type Entry = LoopEntry | ExchangeEntry;
