import { modelErrors } from "../errors/model";
import type { Members } from "../transport/transport";
import { badArgument } from "./arguments";
import type { Procs } from "./grid";
import { hashInteger } from "../hash";
import { checkUnshifted } from "./location";
import type { Location } from "./location";
import type { Dimension } from "./ranges";
import { world } from "./world";

/** Marks a dimension along which a group has every coordinate. */
export const FREE = -1;

/** A grid of processes, or the slice of one that has some coordinates fixed. Ranks count its members row-major. */
export class Group implements Members {
  readonly grid: Procs;
  /** Per dimension of the grid, the one coordinate that members have, or FREE. */
  readonly fixed: readonly number[];
  private readonly slices: Map<number, Group>[] = [];
  private readonly containing = new WeakMap<Group, boolean>();
  private knownKey: number | undefined;
  private knownRank: number | undefined;

  /** A grid passes no `grid`: it is its own. */
  constructor(grid: Procs | undefined, fixed: readonly number[]) {
    this.grid = grid ?? (this as Group as Procs);
    this.fixed = fixed;
  }

  size(): number {
    let size = 1;
    for (let d = 0; d < this.fixed.length; d++) if (this.fixed[d] === FREE) size *= this.grid.shape[d];
    return size;
  }

  member(): boolean {
    return this.ownRank >= 0;
  }

  restrict(location: Location): Group {
    const { range, index } = checkUnshifted("The argument of restrict()", location).scope;
    return range.dimension === undefined ? this : this.slice(range.dimension, range.owner(index));
  }

  /** This process's rank, or -1. */
  get ownRank(): number {
    return (this.knownRank ??= this.rankOf(world.transport.id));
  }

  get membersKey(): number {
    if (this.knownKey === undefined) {
      let key = 0;
      for (let rank = this.size() - 1; rank >= 0; rank--) key = (key + hashInteger(this.processAt(rank))) | 0;
      this.knownKey = key;
    }
    return this.knownKey;
  }

  /** Equal on all processes for the same members in the same arrangement. */
  get signature(): string {
    return `${this.grid.gridHash}/${this.fixed.join()}`;
  }

  processAt(rank: number): number {
    const { shape, strides, members } = this.grid;
    let position = 0;
    for (let d = shape.length - 1; d >= 0; d--) {
      if (this.fixed[d] === FREE) {
        position += (rank % shape[d]) * strides[d];
        rank = Math.floor(rank / shape[d]);
      } else position += this.fixed[d] * strides[d];
    }
    return members[position];
  }

  rankOf(process: number): number {
    const coordinates = this.grid.coordinatesOf(process);
    if (coordinates === undefined) return -1;
    let rank = 0;
    for (let d = 0; d < coordinates.length; d++) {
      if (this.fixed[d] === FREE) rank = rank * this.grid.shape[d] + coordinates[d];
      else if (this.fixed[d] !== coordinates[d]) return -1;
    }
    return rank;
  }

  /** The members at one coordinate of `dimension`. The same arguments give the same object. */
  slice(dimension: Dimension, coordinate: number): Group {
    const { axis } = dimension;
    if (dimension.grid !== this.grid)
      throw modelErrors.WRONG_GRID({
        what: dimension,
        actual: dimension.grid,
        expected: `another grid, ${this.grid},`,
      });
    if (this.fixed[axis] === coordinate) return this;
    if (this.fixed[axis] !== FREE)
      throw modelErrors.GROUP_NOT_ACTIVE({
        what: "The restriction",
        group: this.grid.slice(dimension, coordinate),
        active: this,
      });
    const slices = (this.slices[axis] ??= new Map());
    let slice = slices.get(coordinate);
    if (slice === undefined) slices.set(coordinate, (slice = new Group(this.grid, this.fixed.with(axis, coordinate))));
    return slice;
  }

  /** Whether every member of `other` is a member of this group. */
  contains(other: Group): boolean {
    if (other === this || this === world.all) return true;
    let answer = this.containing.get(other);
    if (answer === undefined) this.containing.set(other, (answer = this.hasMembersOf(other)));
    return answer;
  }

  private hasMembersOf(other: Group): boolean {
    if (this.size() === world.transport.count) return true;
    if (other.grid === this.grid)
      return this.fixed.every((own, d) => own === FREE || own === other.fixed[d] || this.grid.shape[d] === 1);
    for (let rank = other.size() - 1; rank >= 0; rank--) if (this.rankOf(other.processAt(rank)) < 0) return false;
    return true;
  }

  toString(): string {
    if (this === world.all) return `all ${this.size()} processes`;
    const { shape, members } = this.grid;
    const listed = `${members.slice(0, 8).join(", ")}${members.length > 8 ? ", …" : ""}`;
    const grid =
      shape.length === 0 ? `the grid of process ${listed}` : `the ${shape.join("×")} grid of processes ${listed}`;
    return this.fixed.every(own => own === FREE)
      ? grid
      : `slice [${this.fixed.map(own => (own === FREE ? ":" : own)).join(", ")}] of ${grid}`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Group(${this.toString()})`;
  }
}

/** Returns `group` if it is a group that lies within the active one. */
export function checkWithinActive(what: string, group: unknown): Group {
  if (!(group instanceof Group))
    throw badArgument(`The group of ${what}`, group, "a group, such as new Procs2() or a.grp()");
  if (!world.active.contains(group)) throw modelErrors.GROUP_NOT_ACTIVE({ what, group, active: world.active });
  return group;
}
