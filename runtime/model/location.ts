import { modelErrors } from "../errors/model";
import { badArgument, checkInteger } from "./arguments";
import type { Range } from "./range";

/** Where one running `at` or `overall` is. A location is alive while its scope is at its index. */
export class Scope {
  index = -1;
  slot = 0;

  constructor(readonly range: Range) {}

  /** Moves on to a location, which ends the life of the one before. */
  bind(index: number, slot: number): Location {
    this.index = index;
    this.slot = slot;
    return new Location(this, index, 0);
  }

  close(): void {
    this.index = -1;
  }
}

export class Location {
  constructor(
    readonly scope: Scope,
    readonly position: number,
    readonly shift: number,
  ) {}

  get index(): number {
    if (this.position !== this.scope.index) throw this.dead();
    return this.position + this.shift;
  }

  plus(distance: number): Location {
    return new Location(this.scope, this.position, this.shift + checkShift(distance));
  }

  minus(distance: number): Location {
    return new Location(this.scope, this.position, this.shift - checkShift(distance));
  }

  get alive(): boolean {
    return this.position === this.scope.index;
  }

  dead(): Error {
    return modelErrors.DEAD_LOCATION({ index: this.position, range: this.scope.range });
  }

  toString(): string {
    return `location ${this.position}${this.shift === 0 ? "" : ` shifted by ${this.shift}`} of ${this.scope.range}`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

export const checkShift = (distance: number): number =>
  (distance | 0) === distance ? distance : checkInteger("A shift", distance);

/** Returns `value` if it is a live location without a shift. */
export function checkUnshifted(what: string, value: unknown): Location {
  if (!(value instanceof Location)) throw badArgument(what, value, "a location that at or overall has bound");
  if (!value.alive) throw value.dead();
  if (value.shift !== 0) throw modelErrors.SHIFTED_LOCATION({ what, shift: value.shift });
  return value;
}
