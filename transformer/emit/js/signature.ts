import type { Input, Level, Reference, Subscript } from "../../../runtime/compiled/site";
import type { DType } from "../../../runtime/memory/dtype";
import type { Invariant } from "../../analyze/invariant";
import type { Construct } from "../../analyze/syntax";

/** Where a subscript comes from: a level, a location bound outside the nest, or, with neither, an integer. */
export type Origin = Pick<Subscript, "level" | "location">;

export interface Access {
  readonly array: Invariant;
  readonly guessed: boolean;
  readonly dtypes: readonly DType[];
  readonly origins: readonly Origin[];
  /** Those that are constant. */
  readonly shifts: readonly (number | undefined)[];
  /** The level whose body has it. */
  readonly within: number;
  readonly written: boolean;
}

/** Collects what a tier needs its guard to prove, and the values it needs from above the nest. */
export class SignatureBuilder {
  readonly captured: Invariant[] = [];
  readonly levels: Level[] = [];
  readonly references: Reference[] = [];
  private readonly headerCount: number;

  /** Starts with the levels of the outermost construct, whose headers are the first inputs. */
  constructor(outermost: Construct) {
    this.headerCount = outermost.headers.length;
    for (let header = 0; header < this.headerCount; header++) this.fixedLevel(header, header - 1);
  }

  capturedAt(input: Input): Invariant {
    return this.captured[input - this.headerCount];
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

  /** Records an access, and returns the number of its reference. */
  access({ array, guessed, dtypes, origins, shifts, within, written }: Access): number {
    const input = this.input(array);
    const sameOrigin = (subscript: Subscript, d: number): boolean =>
      subscript.level === origins[d].level && subscript.location === origins[d].location;
    let position = this.references.findIndex(
      ({ array, subscripts, dtypes: known, guessed: wasGuessed }) =>
        array === input &&
        subscripts.length === origins.length &&
        subscripts.every(sameOrigin) &&
        known.join() === dtypes.join() &&
        Boolean(wasGuessed) === guessed,
    );
    if (position < 0) {
      const subscripts = origins.map((origin, d): Subscript => ({
        ...origin,
        shifts: [shifts[d] ?? 0, shifts[d] ?? 0],
      }));
      position =
        this.references.push({ array: input, dtypes, subscripts, within: [], written, guessed: guessed || undefined }) -
        1;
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
