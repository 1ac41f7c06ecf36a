import type { Input, Level, Reference, Subscript } from "../../../runtime/compiled/site";
import type { DType } from "../../../runtime/memory/dtype";
import { levelCount } from "./construct";
import type { Construct } from "./construct";
import type { Invariant } from "./invariant";

/** Where a subscript comes from: a level, a location bound outside the nest, or, with neither, an integer. */
export type Origin = Pick<Subscript, "level" | "location">;

/** Collects what a tier needs its guard to prove, and the values it needs from above the nest. */
export class SignatureBuilder {
  readonly captured: Invariant[] = [];
  readonly levels: Level[] = [];
  readonly references: Reference[] = [];
  private readonly headerCount: number;

  /** Starts with the levels of the outermost construct, whose headers are the first inputs. */
  constructor(outermost: Construct) {
    this.headerCount = levelCount(outermost);
    for (let header = 0; header < this.headerCount; header++) this.fixedLevel(header, header - 1);
  }

  input(invariant: Invariant): Input {
    const known = this.captured.findIndex(other => other.key === invariant.key);
    return this.headerCount + (known >= 0 ? known : this.captured.push(invariant) - 1);
  }

  /** A level whose header is the same on every entry. */
  fixedLevel(header: Input, parent: number): number {
    return this.levels.push({ header, parent }) - 1;
  }

  movingLevel(range: Input, parent: number, direction: 1 | -1): number {
    return this.levels.push({ header: range, parent, moving: direction }) - 1;
  }

  /** Records an access in the body of level `within`. `shifts` has the shifts that are constant. */
  access(
    array: Invariant,
    dtypes: readonly DType[],
    origins: readonly Origin[],
    shifts: readonly (number | undefined)[],
    within: number,
    written: boolean,
  ): number {
    const input = this.input(array);
    const sameOrigin = (subscript: Subscript, d: number): boolean =>
      subscript.level === origins[d].level && subscript.location === origins[d].location;
    let position = this.references.findIndex(
      ({ array, subscripts, dtypes: known }) =>
        array === input &&
        subscripts.length === origins.length &&
        subscripts.every(sameOrigin) &&
        known.join() === dtypes.join(),
    );
    if (position < 0) {
      const subscripts = origins.map((origin, d): Subscript => ({
        ...origin,
        shifts: [shifts[d] ?? 0, shifts[d] ?? 0],
      }));
      position = this.references.push({ array: input, dtypes, subscripts, within: [], written }) - 1;
    }
    const reference = this.references[position];
    reference.written ||= written;
    if (!reference.within.includes(within)) reference.within.push(within);
    reference.subscripts.forEach((subscript, d) => {
      subscript.shifts = [Math.min(subscript.shifts[0], shifts[d] ?? 0), Math.max(subscript.shifts[1], shifts[d] ?? 0)];
    });
    return position;
  }
}
