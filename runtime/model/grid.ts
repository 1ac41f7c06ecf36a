import { show } from "../errors/catalogue";
import { modelErrors } from "../errors/model";
import type { Transport } from "../transport/transport";
import { badArgument, checkDimension, checkInteger, checkOptions } from "./arguments";
import { rowMajorStrides, squarestFactors, volume } from "./arithmetic";
import { FREE, Group } from "./group";
import { hashInteger, hashText } from "../hash";
import { MAX_RANK } from "./limits";
import { Dimension } from "./ranges";
import { world } from "./world";

export interface GridOptions {
  readonly members?: readonly number[];
}

type Extent = number | undefined;

/** A row-major grid of processes. */
export class Procs extends Group {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** The process at each position. */
  readonly members: readonly number[];
  readonly dimensions: readonly Dimension[];
  /** Equal on all processes for grids of the same shape and members. */
  readonly gridHash: number;
  /** The group that was active when the grid was made. */
  readonly parent: Group | undefined = world.active;
  /** Absent when each process sits at its own number. */
  private readonly positions: Map<number, number> | undefined;

  constructor(extents: readonly Extent[], options?: GridOptions) {
    super(
      undefined,
      checkExtents(extents).map(() => FREE),
    );
    checkOptions("a grid", options, ["members"]);
    const chosen = options?.members === undefined ? undefined : checkMembers(options.members);
    this.shape = Object.freeze(completeShape(extents, chosen?.length ?? world.active?.size() ?? world.transport.count));
    this.strides = rowMajorStrides(this.shape);
    this.members = chosen === undefined ? firstProcesses(this.shape) : fitMembers(chosen, this.shape);
    this.gridHash = this.members.reduce((hash, process) => hashInteger(process, hash), hashText(this.shape.join()));
    if (this.members.some((process, position) => process !== position)) {
      this.positions = new Map(this.members.map((process, position) => [process, position]));
    }
    const own = this.coordinatesOf(world.transport.id);
    this.dimensions = this.shape.map((_, axis) => new Dimension(this, axis, own?.[axis] ?? -1));
  }

  dim(axis: number): Dimension {
    return this.dimensions[checkDimension("The argument of dim()", axis, this.shape.length)];
  }

  /** Undefined for a process outside the grid. */
  coordinatesOf(process: number): number[] | undefined {
    const position = this.positions === undefined ? process : this.positions.get(process);
    if (position === undefined || position >= this.members.length) return undefined;
    return this.shape.map((extent, d) => Math.floor(position / this.strides[d]) % extent);
  }

  processAtCoordinates(coordinates: readonly number[]): number {
    return this.members[coordinates.reduce((position, coordinate, d) => position + coordinate * this.strides[d], 0)];
  }
}

type GridArguments = readonly (Extent | GridOptions)[];

/** `(2, { members })` for a grid of rank 2 → `([2, undefined], { members })` */
function splitArguments(rank: number, given: GridArguments): [Extent[], GridOptions | undefined] {
  const last = given.at(-1);
  const options = typeof last === "object" && !Array.isArray(last) ? last : undefined;
  const extents = options === undefined ? given : given.slice(0, -1);
  if (extents.slice(rank).some(extent => extent !== undefined))
    throw badArgument(`The list of sizes of Procs${rank}`, extents, `at most ${rank}`);
  return [Array.from({ length: rank }, (_, d) => extents[d] as Extent), options];
}

export class Procs0 extends Procs {
  constructor(...given: GridArguments) {
    super(...splitArguments(0, given));
  }
}

export class Procs1 extends Procs {
  constructor(...given: GridArguments) {
    super(...splitArguments(1, given));
  }
}

export class Procs2 extends Procs {
  constructor(...given: GridArguments) {
    super(...splitArguments(2, given));
  }
}

export class Procs3 extends Procs {
  constructor(...given: GridArguments) {
    super(...splitArguments(3, given));
  }
}

function checkExtents(extents: readonly Extent[]): readonly Extent[] {
  if (!Array.isArray(extents) || extents.length > MAX_RANK)
    throw badArgument("The shape of a grid", extents, `an array of at most ${MAX_RANK} sizes`);
  for (const extent of extents) if (extent !== undefined) checkInteger("A size of a grid", extent, 1);
  return extents;
}

/** Shares the processes that the given extents leave among those that were left out. */
function completeShape(extents: readonly Extent[], available: number): number[] {
  const given = extents.filter(extent => extent !== undefined);
  const open = squarestFactors(Math.max(1, Math.floor(available / volume(given))), extents.length - given.length) ?? [];
  return Array.from(extents, extent => extent ?? open.shift()!);
}

function firstProcesses(shape: readonly number[]): number[] {
  const needed = volume(shape);
  const parent: Group | undefined = world.active;
  if (parent !== undefined && needed > parent.size())
    throw modelErrors.TOO_FEW_PROCESSES({ shape: shape.join("×"), needed, available: parent.size() });
  return Array.from({ length: needed }, (_, rank) => parent?.processAt(rank) ?? rank);
}

function checkMembers(members: readonly number[]): number[] {
  if (!Array.isArray(members)) throw badArgument("The members option", members, "an array of process numbers");
  const refuse = (problem: string): Error => modelErrors.BAD_MEMBERS({ members: show(members), problem });
  for (const process of members) {
    checkInteger("A member of a grid", process, 0);
    if (process >= world.transport.count)
      throw refuse(
        `process ${process} needs a run of ${process + 1}, as with \`hpts run -n ${process + 1}\`, and this one has ${world.transport.count}`,
      );
    if (world.active.rankOf(process) < 0)
      throw refuse(`process ${process} is not in the active group, ${world.active}`);
  }
  if (new Set(members).size < members.length) throw refuse("a process is listed twice");
  return [...members];
}

function fitMembers(members: number[], shape: readonly number[]): number[] {
  if (members.length === volume(shape)) return members;
  throw modelErrors.BAD_MEMBERS({
    members: show(members),
    problem: `a grid of shape ${show(shape)} has ${volume(shape)} processes`,
  });
}

/** Makes this process part of the run that `transport` connects, with all its processes active. */
export function joinWorld(transport: Transport): void {
  world.transport = transport;
  world.active = undefined!;
  world.all = world.active = new Procs([transport.count]);
  world.atLocation = false;
}
