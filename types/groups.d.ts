// @hpts-intrinsics
import type { traits } from "./phantoms";
import type { Dimension, Location } from "./ranges";

/** A grid of processes, or a slice of one. */
export declare abstract class Group {
  readonly [traits]: "group";
  /** The number of processes in the group. */
  size(): number;
  /** Whether this process is in the group. */
  member(): boolean;
  /** The slice of the group that holds `location` (HPJava's `p / i`). */
  restrict(location: Location<any, any, "unshifted">): Group;
}

export interface GridOptions {
  /** The grid's processes in row-major order, by `processId()`. The default is the active group's first processes. */
  readonly members?: readonly number[] | undefined;
}

/** A row-major grid of the active group's first processes, of any rank. Two grids never share a dimension. */
export declare class Procs extends Group {
  /** An `undefined` size takes its share of the processes that the other sizes leave. */
  constructor(shape: readonly (number | undefined)[], options?: GridOptions);
  /** The number of processes along each dimension. */
  readonly shape: readonly number[];
  /** One dimension of the grid, counted from 0, to distribute a range over. */
  dim<Axis extends number>(axis: Axis): Dimension<number extends Axis ? any : Axis>;
}

/** A grid of one process, for example to control input and output. */
export declare class Procs0 extends Procs {
  constructor(options?: GridOptions);
}

/** A row of `size` processes; all of the active group if no size is given. */
export declare class Procs1 extends Procs {
  constructor(size?: number, options?: GridOptions);
  constructor(options: GridOptions);
}

/**
 * A two-dimensional grid. Without sizes it takes the whole active group, as square as possible: 6 processes give 3×2.
 * @example
 * const p = new Procs2();
 * const x = new BlockRange(n, p.dim(0)), y = new BlockRange(n, p.dim(1));
 */
export declare class Procs2 extends Procs {
  constructor(rows?: number, columns?: number, options?: GridOptions);
  constructor(rows: number, options: GridOptions);
  constructor(options: GridOptions);
}

/** A three-dimensional grid. Without sizes it takes the whole active group, as near a cube as possible. */
export declare class Procs3 extends Procs {
  constructor(a?: number, b?: number, c?: number, options?: GridOptions);
  constructor(a: number, b: number, options: GridOptions);
  constructor(a: number, options: GridOptions);
  constructor(options: GridOptions);
}

/** The processes that run this code together. `on`, `at` and `overall` narrow it, and collectives span it. */
export declare function activeGroup(): Group;

/** This process's number in the whole program, from 0. */
export declare function processId(): number;

/** The number of processes in the whole program. */
export declare function processCount(): number;
