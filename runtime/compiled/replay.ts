// Solvers enter the same nest again and again, on the same arrays or on new ones laid out alike. What the guard proved
// then still holds, so the kernel's arguments are kept, and only the addresses and scalars are written anew.
import { layoutOf, mix } from "../collectives/plan/layout";
import type { Layout } from "../collectives/plan/layout";
import { DistArray } from "../model/array";
import type { Group } from "../model/group";
import { Header, Range } from "../model/range";
import { world } from "../model/world";
import { fitsScalar } from "./assumptions";
import { isIdle } from "./frame";
import type { Frame } from "./frame";
import type { Kernel, Signature } from "./site";

/** A nest whose bounds differ on every entry fills the table, and then pays only for a look-up. */
const MOST_REPLAYS = 64;
const MISSES_BEFORE_FORGETTING = 4096;

export interface Replay {
  readonly active: Group;
  readonly atLocation: boolean;
  readonly headers: readonly (Range | Header)[];
  readonly layouts: readonly Layout[];
  /** Per reference, how far its base lies from the array's own offset. */
  readonly bases: readonly number[];
  /** The input that each store goes to, and the group that is active at it. */
  readonly writes: readonly { readonly input: number; readonly holders: Group }[];
  readonly cells: Float64Array;
  readonly sparse: string | undefined;
  readonly idle: boolean;
}

export class Replays {
  private readonly known = new Map<number, Replay>();
  private misses = 0;
  /** A table's contents and an outer location's position change between entries. */
  private readonly possible: boolean;

  constructor(
    private readonly signature: Signature,
    private readonly kernel: Kernel,
  ) {
    this.possible =
      kernel.tables.length === 0 &&
      signature.references.every(({ subscripts }) => subscripts.every(({ location }) => location === undefined));
  }

  find(inputs: readonly unknown[]): Replay | undefined {
    const key = this.possible ? this.keyOf(inputs) : undefined;
    const replay = key === undefined ? undefined : this.known.get(key);
    return replay !== undefined && this.matches(replay, inputs) ? replay : undefined;
  }

  /** `copyCells` gives the arguments that were written for `frame`, if they can be kept. */
  remember(frame: Frame, inputs: readonly unknown[], copyCells: () => Float64Array | undefined): void {
    if (!this.possible || (this.known.size >= MOST_REPLAYS && ++this.misses % MISSES_BEFORE_FORGETTING !== 0)) return;
    if (this.known.size >= MOST_REPLAYS) this.known.clear();
    const key = this.keyOf(inputs);
    const cells = key === undefined ? undefined : copyCells();
    if (key === undefined || cells === undefined) return;
    this.known.set(key, {
      active: world.active,
      atLocation: world.atLocation,
      headers: this.signature.levels.map(level => inputs[level.header] as Range | Header),
      layouts: frame.references.map(({ array }) => layoutOf(array)),
      bases: frame.references.map(({ array, base }) => base - array.offset),
      writes: this.signature.references.flatMap(({ array, written, within }) =>
        written ? within.map(level => ({ input: array, holders: frame.levels[level].holders })) : [],
      ),
      cells,
      sparse: frame.sparse,
      idle: isIdle(frame),
    });
  }

  /** Undefined for inputs that need the whole guard. */
  private keyOf(inputs: readonly unknown[]): number | undefined {
    const { levels, references } = this.signature;
    let key = 0;
    for (let l = 0; l < levels.length; l++) {
      const header = inputs[levels[l].header];
      if (header instanceof Header) key = mix(mix(key, header.first), header.count);
      else if (header instanceof Range) key = mix(key, header.extent);
      else return undefined;
    }
    for (let r = 0; r < references.length; r++) {
      const array = inputs[references[r].array];
      if (!(array instanceof DistArray) || !array.live || array.storage.address < 0) return undefined;
      for (let other = 0; other < r; other++) {
        const mayOverlap =
          references[other].array !== references[r].array && (references[other].written || references[r].written);
        if (mayOverlap && (inputs[references[other].array] as DistArray).storage === array.storage) return undefined;
      }
      key = mix(key, layoutOf(array).id);
    }
    return key >> 1;
  }

  private matches(replay: Replay, inputs: readonly unknown[]): boolean {
    const { levels, references } = this.signature;
    const { scalars } = this.kernel;
    if (replay.active !== world.active || replay.atLocation !== world.atLocation) return false;
    for (let l = 0; l < levels.length; l++)
      if (!sameHeader(inputs[levels[l].header] as Range | Header, replay.headers[l])) return false;
    for (let r = 0; r < references.length; r++)
      if ((inputs[references[r].array] as DistArray).layout !== replay.layouts[r]) return false;
    for (let s = 0; s < scalars.length; s++) if (!fitsScalar(scalars[s], inputs[scalars[s].input])) return false;
    return true;
  }
}

function sameHeader(a: Range | Header, b: Range | Header): boolean {
  if (a instanceof Header)
    return (
      b instanceof Header &&
      a.first === b.first &&
      a.count === b.count &&
      a.step === b.step &&
      sameHeader(a.range, b.range)
    );
  return (a === b || (b instanceof Range && a.alignedWith(b))) && a.dimension?.bound !== true;
}
