import type { DType } from "../../memory/dtype";
import type { DistArray } from "../../model/array";
import type { Axis } from "../../model/axis";
import { FREE } from "../../model/group";
import type { Group } from "../../model/group";
import { hashInteger, hashText } from "../../hash";
import type { Range } from "../../model/range";
import { RecentMap } from "./recent-map";

/** Which processes hold which elements. */
export interface Placement {
  readonly ranges: readonly Range[];
  readonly group: Group;
}

let layoutCount = 0;

/** All that a plan needs to know of an array: everything but its storage and its offset there. */
export class Layout implements Placement {
  readonly id: number = (layoutCount = (layoutCount + 1) | 0);
  readonly ranges: readonly Range[];
  readonly shape: readonly number[];
  /** The dimensions of the grid along which the array has copies. */
  readonly replicated: readonly number[];
  /** Whether several processes hold each element. */
  readonly hasCopies: boolean;
  private knownHash: number | undefined;

  constructor(
    readonly dtype: DType,
    readonly group: Group,
    readonly axes: readonly Axis[],
  ) {
    this.ranges = axes.map(axis => axis.range);
    this.shape = axes.map(axis => axis.range.extent);
    const replicated: number[] = [];
    group.fixed.forEach((own, g) => {
      if (own === FREE && !this.ranges.some(range => range.dimension?.axis === g)) replicated.push(g);
    });
    this.replicated = replicated;
    this.hasCopies = replicated.some(g => group.grid.shape[g] > 1);
  }

  /** Equal on all processes for the same array. */
  get hash(): number {
    return (this.knownHash ??= this.ranges.reduce(
      hashRange,
      this.group.fixed.reduce(hashNumber, hashText(this.dtype, this.group.grid.gridHash)),
    ));
  }

  /** Whether this process holds part of the one copy that counts. */
  get holdsFirstCopy(): boolean {
    return this.group.member() && this.replicated.every(g => this.group.grid.dimensions[g].ownCoordinate === 0);
  }

  /** Grid coordinates in the copy that `process` reads: its own copy, if it has one. Distributed dimensions are left FREE. */
  copyFor(process: number): number[] {
    const { grid, fixed } = this.group;
    const coordinates = [...fixed];
    const own = this.replicated.length === 0 ? undefined : grid.coordinatesOf(process);
    for (const g of this.replicated) coordinates[g] = own?.[g] ?? Math.floor(process / grid.strides[g]) % grid.shape[g];
    return coordinates;
  }

  /** For a member: those that share its lines along `dim`, by coordinate. */
  lineGroup(dim: number): Group {
    return this.group.grid.dimensions.reduce(
      (line, dimension) =>
        dimension === this.ranges[dim].dimension ? line : line.slice(dimension, dimension.ownCoordinate),
      this.group,
    );
  }

  describes({ dtype, group, axes }: DistArray): boolean {
    if (dtype !== this.dtype || group !== this.group || axes.length !== this.axes.length) return false;
    for (let d = 0; d < axes.length; d++) if (!sameAxis(axes[d], this.axes[d])) return false;
    return true;
  }

  toString(): string {
    return `[${this.shape.join(", ")}] ${this.dtype}`;
  }
}

function sameAxis(a: Axis, b: Axis): boolean {
  return (
    a.stride === b.stride &&
    a.origin === b.origin &&
    a.spacing === b.spacing &&
    a.range.ghostLo === b.range.ghostLo &&
    a.range.ghostHi === b.range.ghostHi &&
    a.range.alignedWith(b.range)
  );
}

/** Chains an integer of up to 53 bits on a hash. */
export function hashNumber(seed: number, value: number): number {
  return hashInteger(value | 0, (value | 0) === value ? seed : hashInteger(Math.floor(value / 2 ** 32), seed));
}

function hashRange(seed: number, { format, dimension, extent, base, step }: Range): number {
  if (dimension === undefined) return hashNumber(seed, extent);
  return [format.extent, dimension.axis, extent, base, step].reduce(hashNumber, hashText(format.key, seed));
}

const layouts = new RecentMap<Layout>(1024);

/** The same object for arrays that are laid out alike, so that a fresh temporary finds the plans of the one before. */
export function layoutOf(array: DistArray): Layout {
  return (array.layout ??= findLayout(array)) as Layout;
}

function findLayout(array: DistArray): Layout {
  const { dtype, group, axes } = array;
  let key = hashInteger(group.membersKey, dtype.length);
  for (const { range, stride } of axes)
    key = mix(mix(mix(mix(mix(key, range.extent), range.base), range.step), stride), range.ghostLo);
  return layouts.find(key, describes, array) ?? layouts.add(key, new Layout(dtype, group, axes));
}

const describes = (layout: Layout, array: DistArray): boolean => layout.describes(array);

/** A quick hash for look-ups that check what they find. */
export const mix = (seed: number, value: number): number => (Math.imul(seed, 0x9e3779b1) + (value | 0)) | 0;
